package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// beats is the heartbeat's tags in each frame.
const beats = 5

// heartbeat is a few single events in every frame, on channel 11, so that a gap in the data shows.
func heartbeat(seconds int) *stimulus.Script {
	var script stimulus.Script
	for frame := range seconds * frames {
		script.Repeat(At(frame, 50*ms), 10*ms, beats, stimulus.Tag(11, energy(frame)))
	}
	return &script
}

// expectRecovery judges the frames after a reset in the last frame of a second.
func expectRecovery(seen *Seen, second int, assumptions ...string) {
	// Packets go by the frame of their events, so that of the reset's frame is transferred in the next.
	reset := second*frames + frames - 1
	Flag("a sound packet in the frame after the reset", seen.Packets[reset] != nil).For("ERR-05").Assuming(assumptions...).To(BeSet())
	Measure("events in that packet", len(seen.Events(reset, reset+1).Singles)).For("ERR-05").Assuming(assumptions...).To(BeZero())
	fresh := slices.DeleteFunc(seen.Events(reset+1, reset+2).Singles, func(e hsl.Single) bool { return e.Energy != energy(reset+1) })
	Measure("events of the right frame in the next packet", len(fresh)).For("ERR-05").Assuming(assumptions...).To(Equal(beats))
}

func autoResetSpecs() {
	const resetting = hslTrouble | lsl.AlrtHslErrAct

	It("resets a stalled ASIC and recovers in the documented frames", Verifies("ERR-05", "ERR-04", "ERR-06"), Needs(Pulsing), Assumes("p-pa"), With(func(dfee *DFEE) {
		dfee.Step("sending the P-PA event in frame 2 of the second second, with a reset at 4 errors")
		script := heartbeat(4)
		ppa(script, frames+1)
		spread(script, 1, 0, 20, stimulus.Saturation(12), stimulus.Shield(400*ns))
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.AssoMultWinSize = 30 }), Script: script, Provokes: resetting})
		for second, s := range seen.Seconds[:4] {
			Flag(fmt.Sprint("AlrtHslErrAct in second ", second+1), s.Status&lsl.AlrtHslErrAct != 0).For("ERR-04").To(BeSetIf(second == 1))
			Measure(fmt.Sprint("CntAfeeTT in second ", second+1), s.CntAfeeTT[11]).On(11).For("ERR-06").To(Equal(frames * beats))
		}
		stalled := seen.Seconds[1]
		Measure("CntAfeeTTSat in the stall", stalled.CntAfeeTTSat[12]).On(12).For("ERR-06").To(Equal(20))
		Measure("CntVetoGate in the stall", stalled.CntVetoGate).For("ERR-06").To(Equal(20))
		Measure("CntPsdTT in the stall", stalled.CntPsdTT).For("ERR-06").To(Equal(120))
		Measure("events during the stall", len(seen.Events(frames+2, 2*frames-1).Singles)).To(BeZero())
		expectRecovery(seen, 1, "auto-reset")
		Measure("events in the two seconds after", len(seen.Events(2*frames, 4*frames).Singles)).Assuming("auto-reset").To(Equal(2 * frames * beats))
		Measure("WarnHslErr bits two seconds after", hslErrors(seen.Seconds[3])).To(BeZero())
		Plot(errorChart("HSL errors by frame, through a stall and its reset", seen.Seconds))
	}))

	It("resets when the errors reach NHslErrActThrshold", Verifies("ERR-04"), Needs(Running), Assumes("cut-transfer"), With(func(dfee *DFEE) {
		for _, threshold := range []int{1, 2, 4, 7} {
			counts := []int{threshold - 1, threshold - 1, threshold, 0}
			dfee.Step("withholding %v transfers in four seconds, with NHslErrActThrshold %d", counts, threshold)
			config := configured(func(c *lsl.Config) { c.NHslErrThrshold, c.NHslErrActThrshold = 15, uint8(threshold) })
			seen := dfee.Acquire(Run{Config: config, Seconds: len(counts), Transfers: withholding(counts...), Provokes: resetting})
			for second, count := range counts {
				Flag(fmt.Sprintf("AlrtHslErrAct after %d errors in second %d", count, second+1), seen.Seconds[second].Status&lsl.AlrtHslErrAct != 0).
					To(BeSetIf(count >= threshold))
			}
		}
		for _, threshold := range []uint8{8, 9, 15} {
			dfee.Step("withholding every transfer, with NHslErrActThrshold %d", threshold)
			config := configured(func(c *lsl.Config) { c.NHslErrActThrshold = threshold })
			seen := dfee.Acquire(Run{Config: config, Seconds: 2, Transfers: withholding(8, 8), Provokes: resetting})
			if reset := Bit(lsl.AlrtHslErrAct, seen.Status); threshold == 8 {
				reset.Seen("the manual disagrees with itself at 8").Record()
			} else {
				reset.To(BeClear())
			}
		}
	}))

	It("resets every second at threshold 0, and only with EnHslErrAct", Verifies("ERR-04", "ERR-05", "ERR-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, enabled := range []bool{true, false} {
			dfee.Step("running with no errors, NHslErrActThrshold 0 and EnHslErrAct %t", enabled)
			config := configured(func(c *lsl.Config) { c.EnHslErrAct, c.NHslErrActThrshold = enabled, 0 })
			seen := dfee.Acquire(Run{Config: config, Script: heartbeat(2), Provokes: resetting})
			for second, s := range seen.Seconds[:2] {
				Flag(fmt.Sprint("AlrtHslErrAct in second ", second+1), s.Status&lsl.AlrtHslErrAct != 0).To(BeSetIf(enabled))
				Measure(fmt.Sprint("CntAfeeTT in second ", second+1), s.CntAfeeTT[11]).On(11).For("ERR-06").To(Equal(frames * beats))
			}
			if enabled {
				expectRecovery(seen, 0, "auto-reset")
			} else {
				Measure("events", len(seen.All().Singles)).To(Equal(2 * frames * beats))
			}
		}
	}))
}
