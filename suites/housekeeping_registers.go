package suites

import (
	"bytes"
	"fmt"
	"math"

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
				expectImages(dfee, config, b)
				for _, f := range lsl.Layout(b.ID()) {
					if !f.Register {
						Measure(fmt.Sprintf("NSecFromStart in HK %v", b.ID()), b.Value(f)).To(Equal(number))
					}
				}
			}

			// Between them, these give every bit both values. Their resets would spoil an acquisition.
			for _, value := range []uint32{0, 16, math.MaxUint32} {
				dfee.Step("running in DIAG with every parameter of the ASIC as near to %d as it goes", value)
				for _, p := range lsl.Parameters() {
					if ofASIC := p.Packet > 1; ofASIC {
						p.Set(&config, nearestInRange(p, value))
					}
				}
				dfee.Configure(config)
				dfee.Enter(lsl.Diag)
				dfee.Wait(1250 * ms)
				for id := lsl.LastBlock - 2; id <= lsl.LastBlock; id++ {
					expectImages(dfee, config, dfee.Read(id))
				}
			}
		}))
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

// expectImages judges the configuration registers that a diagnostic block shows.
func expectImages(dfee *DFEE, config lsl.Config, b lsl.Block) {
	// AR1 and AR5 fill Cfg $02 from byte 3, and AR3 and AR4 fill Cfg $03.
	two, three := dfee.Encode(cfg(2, config)), dfee.Encode(cfg(3, config))
	images := map[string][]byte{"AR1": two[2:8], "AR5": two[8:18], "AR3": three[2:14], "AR4": three[14:27]}
	for _, f := range lsl.Layout(b.ID()) {
		if sent, known := images[f.Name]; known {
			read := b.Bytes(f)
			Flag(f.Name+" holds the configuration", bytes.Equal(read, sent)).
				Assuming("registers").Seen("sent % X, read % X", sent, read).To(BeSet())
		}
	}
}
