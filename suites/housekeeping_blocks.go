package suites

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func blockSpecs() {
	It("serves every block in every mode, in time", Verifies("HK-01", "LSL-01"), With(func(dfee *DFEE) {
		for _, mode := range []lsl.Mode{lsl.Standby, lsl.Conf, lsl.Oper, lsl.Diag} {
			dfee.Step("requesting HK $00 to $12 in %v", mode)
			dfee.Configure(dfee.Base())
			slowest := dfee.Command(enter(mode)).Latency
			var total int
			for id := range lsl.LastBlock + 1 {
				reply := dfee.Command(lsl.Command{Action: lsl.Request, Block: id})
				total, slowest = total+len(reply.Bytes), max(slowest, reply.Latency)
			}
			Measure("length of the 19 blocks", total).In("bytes").To(Equal(6 + 30 + 20 + 28 + 28 + 6*30 + 34 + 4*36 + 3*26))
			if took := Measure("slowest reply", slowest.Seconds()*1000).In("ms").For("LSL-01"); dfee.Box().Bare {
				took.Seen("by the host's clock").Record()
			} else {
				took.To(BeAtMost(dfee.Limits().ReplyMillis))
			}
		}
	}))

	It("numbers the seconds of each run from 1", Verifies("HK-02"), Needs(Running), With(func(dfee *DFEE) {
		const last = frames - 1
		for _, mode := range []lsl.Mode{lsl.Oper, lsl.Diag} {
			dfee.Step("running in %v, and reading HK $04 early and late in a second", mode)
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Seconds: 2, Diagnostic: mode == lsl.Diag, Polls: map[int][]lsl.BlockID{last: {lsl.StatusBlock}}})
			for i, s := range slices.Concat(seen.Settling, seen.Seconds) {
				Measure(fmt.Sprint("NSecFromStart early in second ", i+2), s.NSecFromStart).Assuming("mode").To(Equal(i + 1))
			}
			var late lsl.Housekeeping
			for _, b := range seen.Blocks[last] {
				late.Read(b)
			}
			Measure("NSecFromStart in the last frame of second 3", late.Second.NSecFromStart).Assuming("mode").To(Equal(2))
		}
	}))

	It("counts its oscillator in every frame", Verifies("HK-12"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("running for 16 s with no pulses")
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Seconds: 16})
		var counts, drift, means []float64
		for _, s := range seen.Seconds {
			for _, count := range s.TimeClkMonTF {
				counts, drift = append(counts, float64(count)), append(drift, lsl.DriftPPM(lsl.Clocks(count), 1))
				means = append(means, lsl.DriftPPM(s.Clocks(), frames))
			}
		}
		Measure("oscillator drift", Mean(drift)).In("ppm").To(BeWithin(dfee.Limits().ClockPPM, 0))
		Measure("spread of TimeClkMonTF", slices.Max(counts)-slices.Min(counts)).In("clocks").To(BeAtMost(dfee.Limits().ClockSpread))
		Plot(Chart{Kind: Curve, Title: "Clock drift", X: "seconds", Y: "ppm", Step: 1.0 / frames, Series: []Series{{Name: "each frame", Values: drift}, {Name: "mean of its second", Values: means}}})
	}))

	It("shows its configuration registers in the diagnostic blocks", Verifies("HK-14"), Needs(Running), With(func(dfee *DFEE) {
		config := configured(func(c *lsl.Config) {
			for d := range detectors {
				c.DelayAfeeTT[d], c.DelayAfeeSat[d], c.RstCountAfee[d], c.AssoEnableAfee[d] = uint8(d)%16, uint8(3*d)%16, d%2 == 0, d/2%2 == 0
			}
			c.XtndGateAbove, c.XtndGateBelow, c.XtndThresh = 0xA5, 0x3C, 0x69
		})
		dfee.Step("running in DIAG with a pattern in the registers")
		seen := dfee.Acquire(Run{Config: config, Diagnostic: true, Seconds: 2})
		Measure("diagnostic blocks read", len(seen.Blocks[frames+1])).To(Equal(len(lsl.DiagnosticBlocks())))
		for _, b := range seen.Blocks[frames+1] {
			expectImages(dfee, config, b)
			for _, f := range lsl.Layout(b.ID()) {
				if !f.Register {
					Measure(fmt.Sprintf("NSecFromStart in HK %v", b.ID()), b.Value(f)).To(Equal(seen.Seconds[0].NSecFromStart))
				}
			}
		}
		// Between them, these give every bit both values. Their resets would spoil an acquisition.
		for _, value := range []uint32{0, 16, math.MaxUint32} {
			dfee.Step("running in DIAG with every parameter of the ASIC as near to %d as it goes", value)
			for _, p := range lsl.Parameters() {
				if p.Packet > 1 {
					p.Set(&config, min(max(value, p.Min), p.Max))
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

func expectImages(dfee *DFEE, config lsl.Config, b lsl.Block) {
	// AR1 and AR5 fill Cfg $02 from byte 3, and AR3 and AR4 fill Cfg $03.
	two, three := dfee.Encode(cfg(2, config)), dfee.Encode(cfg(3, config))
	images := map[string][]byte{"AR1": two[2:8], "AR5": two[8:18], "AR3": three[2:14], "AR4": three[14:27]}
	for _, f := range lsl.Layout(b.ID()) {
		if image, known := images[f.Name]; known {
			Flag(f.Name+" holds the configuration", bytes.Equal(b.Bytes(f), image)).Assuming("registers").Seen("sent % X, read % X", image, b.Bytes(f)).To(BeSet())
		}
	}
}
