package suites

import (
	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func autoResetSpecs() {
	It("resets a stalled ASIC and recovers in the documented frames",
		Verifies("ERR-05", "ERR-04", "ERR-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const (
				seconds, stalledSecond = 4, 1
				stall, reset           = frames + 1, 2*frames - 1 // These are frames.
				otherPulses            = 20
			)
			dfee.Step("sending the P-PA event in frame 2 of the second second, with a reset at 4 errors")
			script := heartbeat(seconds)
			ppa(script, stall)
			spread(script, stalledSecond, 0, otherPulses, stimulus.Saturation(12), stimulus.Shield(400*ns))
			config := configured(wideWindow)
			seen := dfee.Acquire(Run{Config: config, Script: script, Provokes: resetting})

			expectResets(seen, seconds, config)
			for second, s := range seen.Seconds[:seconds] {
				expectHeartbeatCounted(second, s)
			}
			stalled := seen.Seconds[stalledSecond]
			Measure("CntAfeeTTSat in the stall", stalled.CntAfeeTTSat[12]).On(12).For("ERR-06").To(Equal(otherPulses))
			Measure("CntVetoGate in the stall", stalled.CntVetoGate).For("ERR-06").To(Equal(otherPulses))
			Measure("CntPsdTT in the stall", stalled.CntPsdTT).For("ERR-06").To(Equal(ppaPSDTags))

			if expectStall(failedFrames(seen.Seconds[:seconds])) {
				Measure("events during the stall", beatsIn(seen, stall+1, reset-1)).To(BeZero())
				expectRecovery(seen, reset, seconds*frames)
			}
			Measure("WarnHslErr bits two seconds after", hslErrors(seen.Seconds[stalledSecond+2])).To(BeZero())
			Plot(errorChart("HSL errors by frame, through a stall and its reset", seen.Seconds))
		}))

	// This tries both thresholds on a unit that takes no withheld transfer for an error.
	It("counts the errors of a stall towards both thresholds",
		Verifies("ERR-04", "ERR-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, threshold = 6, 4
			dfee.Step("sending the P-PA event 5, 4 and 3 frames before a second ends, with both thresholds at %d", threshold)
			var script stimulus.Script
			for i, framesLeft := range []int{threshold + 1, threshold, threshold - 1} {
				ppa(&script, (2*i+1)*frames-framesLeft)
			}
			config := configured(wideWindow)
			config.NHslErrThrshold, config.NHslErrActThrshold = threshold, threshold
			seen := dfee.Acquire(Run{Config: config, Script: &script, Seconds: seconds, SummaryPeriod: 1, Provokes: resetting})

			expectStall(failedFrames(seen.Seconds))
			expectAlerts(seen, seconds, config)
			expectResets(seen, seconds, config)
		}))

	It("resets every second at threshold 0, and only with EnHslErrAct",
		Verifies("ERR-04", "ERR-05", "ERR-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, firstReset = 2, frames - 1
			for _, enabled := range []bool{true, false} {
				dfee.Step("running with no errors, NHslErrActThrshold 0 and EnHslErrAct %t", enabled)
				config := configured(func(c *lsl.Config) { c.EnHslErrAct, c.NHslErrActThrshold = enabled, 0 })
				seen := dfee.Acquire(Run{Config: config, Script: heartbeat(seconds), Provokes: resetting})

				for second, s := range seen.Seconds[:seconds] {
					resetFlag(second, s).To(BeSetIf(enabled))
					expectHeartbeatCounted(second, s)
				}
				if enabled {
					expectLoss(seen, firstReset)
					expectRecovery(seen, firstReset, seconds*frames-1-resetReach)
				} else {
					due := beatsOf(0, seconds*frames)
					countSingles("events", seen.All().Singles, due...).To(Equal(len(due)))
				}
			}
		}))
}

func resetFlag(second int, s lsl.Second) Measurement {
	return conditionFlag(inSecond("AlrtHslErrAct", second), lsl.AlrtHslErrAct, s.Status)
}

func expectHeartbeatCounted(second int, s lsl.Second) {
	Measure(inSecond("CntAfeeTT", second), s.CntAfeeTT[heartbeatChannel]).
		On(heartbeatChannel).For("ERR-06").To(Equal(beatsPerSecond))
}

// expectResets holds AlrtHslErrAct against the unit's own WarnHslErr bits.
func expectResets(seen *Seen, seconds int, config lsl.Config) {
	for second, s := range seen.Seconds[:seconds] {
		resetFlag(second, s).For("ERR-04").Seen("HK $04 shows %d errors", hslErrors(s)).
			To(BeSetIf(hslErrors(s) >= int(config.NHslErrActThrshold)))
	}
}

// resetReach is how many frames either side of a second's last may lose their events to a reset. TF(7) may be
// the last frame or the one before, the transfer in it may break, and events return two frames after it.
const resetReach = 2

// expectLoss wants some events lost to the reset at a second's last frame, since a packet with none must follow it.
func expectLoss(seen *Seen, last int) {
	first, end := last-resetReach, last+resetReach
	lost := (end-first)*beatsPerFrame - beatsIn(seen, first, end)
	Measure("events lost around the reset", lost).For("ERR-05").To(BeAtLeast(beatsPerFrame))
}

// expectRecovery judges the frames from a reset to end - 1: first under any reading of TF(7), and then as a second's last frame.
func expectRecovery(seen *Seen, last, end int) {
	recovered := last + resetReach
	came, due := seen.Events(recovered, end).Singles, beatsOf(recovered, end)
	countSingles("events once the reset is over", came, due...).For("ERR-05").To(Equal(len(due)))

	judge := func(m Measurement, due OmegaMatcher) { m.For("ERR-05").Assuming("auto-reset").To(due) }
	// Packets go by the frame of their events, so that of the reset's frame is transferred in the next.
	judge(Flag("a sound packet in the frame after the reset", seen.Packets[last] != nil), BeSet())
	judge(countSingles("events in that packet", seen.Events(last, last+1).Singles), BeZero())
	judge(Measure("events of the right frame in the next packet", beatsIn(seen, last+1, last+2)), Equal(beatsPerFrame))
}
