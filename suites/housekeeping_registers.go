package suites

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func registerSpecs() {
	It("shows its configuration registers in the diagnostic blocks",
		Verifies("HK-14"), Needs(Running), With(func(dfee *DFEE) {
			dfee.Step("running in DIAG with a pattern in the registers")
			config := registerPattern()
			seen := dfee.Acquire(Run{Config: config, Diagnostic: true, Seconds: 2})

			blocks, number := seen.Blocks[frames+1], seen.Seconds[0].NSecFromStart
			Measure("diagnostic blocks read", len(blocks)).To(Equal(len(lsl.DiagnosticBlocks())))
			for _, b := range blocks {
				for _, f := range lsl.Layout(b.ID()) {
					if !f.Register {
						// A unit that is slow to reply may be into the next second by the last of these blocks.
						shown := Measure(fmt.Sprintf("NSecFromStart in HK %v", b.ID()), b.Value(f))
						shown.To(And(BeAtLeast(number), BeAtMost(number+1)))
						shown.Assuming("reply-time").To(Equal(number))
					}
				}
			}
			earlier := []registerCopy{copyIn(dfee, config, blocks)}
			earlier[0].expectLayout()
			compare := func(config lsl.Config) {
				next := copyIn(dfee, config, readRegisterBlocks(dfee))
				next.expectLayout()
				next.expectChangesFrom(earlier)
				earlier = append(earlier, next)
			}

			// Between them, these give every bit both values. Their resets would spoil an acquisition.
			config.EnHslErrAct = false // No HSL clock runs, and the automatic reset writes AR1.
			for _, value := range []uint32{0, 16, math.MaxUint32} {
				dfee.Step("running in DIAG with every parameter of the ASIC as near to %d as it goes", value)
				for _, p := range lsl.Parameters() {
					if ofASIC := p.Packet > 1; ofASIC {
						p.Set(&config, nearestInRange(p, value))
					}
				}
				config.RstFrontTFrame = false
				runForASecond(dfee, config)
				compare(config)
			}

			dfee.Step("running in DIAG with RstFrontTFrame too")
			config.RstFrontTFrame = true
			runForASecond(dfee, config)
			before := readSecond(dfee).NSecFromStart
			dfee.Wait(time.Second)
			// With no time frames in the ASIC, the software need not renew its blocks.
			if renewed := readSecond(dfee).NSecFromStart != before; renewed {
				compare(config)
			}
		}))
}

// slowestStart is how long a unit may take over starting a run and renewing its blocks.
const slowestStart = 1250 * ms

// runForASecond enters DIAG, and waits until the blocks are those of this run.
func runForASecond(dfee *DFEE, config lsl.Config) {
	dfee.Configure(config)
	dfee.Enter(lsl.Diag)
	dfee.Wait(slowestStart + time.Second)
}

// readSecond gives what HK $04 holds of the last second.
func readSecond(dfee *DFEE) lsl.Second {
	var h lsl.Housekeeping
	h.Read(dfee.Read(lsl.StatusBlock))
	return h.Second
}

func readRegisterBlocks(dfee *DFEE) (blocks []lsl.Block) {
	for id := lsl.LastBlock - 2; id <= lsl.LastBlock; id++ {
		blocks = append(blocks, dfee.Read(id))
	}
	return blocks
}

// registerPattern is a configuration in which neighbouring channels differ, and with which the unit still runs.
func registerPattern() lsl.Config {
	config := lsl.DefaultConfig()
	for d := range detectors {
		config.DelayAfeeTT[d] = uint8(d) % 16
		config.DelayAfeeSat[d] = uint8(3*d) % 16
		config.RstCountAfee[d] = d%2 == 0
		config.AssoEnableAfee[d] = d/2%2 == 0
	}
	config.XtndGateAbove, config.XtndGateBelow, config.XtndThresh = 0xA5, 0x3C, 0x69
	return config
}

// registerCopy is the configuration registers as they were sent, in the layout that we assume, and as they were read.
type registerCopy struct{ sent, read map[string][]byte }

func copyIn(dfee *DFEE, config lsl.Config, blocks []lsl.Block) registerCopy {
	two, three := dfee.Encode(cfg(2, config)), dfee.Encode(cfg(3, config))
	c := registerCopy{
		sent: map[string][]byte{"AR1": two[2:8], "AR5": two[8:18], "AR3": three[2:14], "AR4": three[14:27]},
		read: map[string][]byte{},
	}
	for _, b := range blocks {
		for _, f := range lsl.Layout(b.ID()) {
			if _, known := c.sent[f.Name]; known {
				c.read[f.Name] = b.Bytes(f)
			}
		}
	}
	return c
}

func (c registerCopy) expectLayout() {
	for _, name := range slices.Sorted(maps.Keys(c.read)) {
		Flag(name+" holds the configuration", bytes.Equal(c.read[name], c.sent[name])).
			Assuming("registers").Seen("sent % X, read % X", c.sent[name], c.read[name]).To(BeSet())
	}
}

// expectChangesFrom needs no layout: however the registers order a packet's bits, as many must change as were changed.
func (c registerCopy) expectChangesFrom(earlier []registerCopy) {
	for i, before := range earlier {
		if len(before.read) < len(before.sent) {
			continue // A block was lost, which has been recorded.
		}
		for _, pair := range [][]string{{"AR1", "AR5"}, {"AR3", "AR4"}} {
			var sent, read int
			for _, register := range pair {
				sent += differingBits(before.sent[register], c.sent[register])
				read += differingBits(before.read[register], c.read[register])
			}
			Measure(fmt.Sprintf("bits of %s and %s that differ from run %d", pair[0], pair[1], i+1), read).To(Equal(sent))
		}
	}
}

func differingBits(a, b []byte) (count int) {
	for i := range a {
		count += bits.OnesCount8(a[i] ^ b[i])
	}
	return count
}
