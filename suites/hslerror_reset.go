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

// resetting is the status that failed transfers and the automatic reset may raise.
const resetting = hslTrouble | lsl.AlrtHslErrAct

func autoResetSpecs() {
	It("resets a stalled ASIC and recovers in the documented frames",
		Verifies("ERR-05", "ERR-04", "ERR-06"), Needs(Pulsing), Assumes("p-pa"), With(func(dfee *DFEE) {
			const (
				seconds, stalledSecond = 4, 1
				stall, reset           = frames + 1, 2*frames - 1 // These are frames.
				otherPulses            = 20
			)
			dfee.Step("sending the P-PA event in frame 2 of the second second, with a reset at 4 errors")
			script := heartbeat(seconds)
			ppa(script, stall)
			spread(script, stalledSecond, 0, otherPulses, stimulus.Saturation(12), stimulus.Shield(400*ns))
			config := configured(func(c *lsl.Config) { c.AssoMultWinSize = 30 })
			seen := dfee.Acquire(Run{Config: config, Script: script, Provokes: resetting})

			for second, s := range seen.Seconds[:seconds] {
				resetFlag(second, s).For("ERR-04").To(BeSetIf(second == stalledSecond))
				expectHeartbeatCounted(second, s)
			}
			stalled := seen.Seconds[stalledSecond]
			Measure("CntAfeeTTSat in the stall", stalled.CntAfeeTTSat[12]).On(12).For("ERR-06").To(Equal(otherPulses))
			Measure("CntVetoGate in the stall", stalled.CntVetoGate).For("ERR-06").To(Equal(otherPulses))
			Measure("CntPsdTT in the stall", stalled.CntPsdTT).For("ERR-06").To(Equal(ppaPSDTags))

			during, after := seen.Events(stall+1, reset).Singles, seen.Events(reset+1, seconds*frames).Singles
			countSingles("events during the stall", during).To(BeZero())
			expectRecovery(seen, reset)
			countSingles("events in the two seconds after", after, beatsOf(reset+1, seconds*frames)...).
				Assuming("auto-reset").To(Equal(2 * beatsPerSecond))
			Measure("WarnHslErr bits two seconds after", hslErrors(seen.Seconds[stalledSecond+2])).To(BeZero())
			Plot(errorChart("HSL errors by frame, through a stall and its reset", seen.Seconds))
		}))

	It("resets when the errors reach NHslErrActThrshold",
		Verifies("ERR-04"), Needs(Running), Assumes("cut-transfer"), With(func(dfee *DFEE) {
			withhold := func(config lsl.Config, perSecond ...int) *Seen {
				return dfee.Acquire(Run{
					Config: config, Seconds: len(perSecond), Transfers: withholding(perSecond...), Provokes: resetting,
				})
			}
			for _, threshold := range []int{1, 2, 4, 7} {
				counts := errorsAround(threshold)
				dfee.Step("withholding %v transfers in four seconds, with NHslErrActThrshold %d", counts, threshold)
				config := lsl.DefaultConfig()
				config.NHslErrThrshold, config.NHslErrActThrshold = 15, uint8(threshold)
				seen := withhold(config, counts...)

				for second, count := range counts {
					name := inSecond(fmt.Sprintf("AlrtHslErrAct after %d errors", count), second)
					conditionFlag(name, lsl.AlrtHslErrAct, seen.Seconds[second].Status).To(BeSetIf(count >= threshold))
				}
			}
			for _, threshold := range []uint8{8, 9, 15} {
				dfee.Step("withholding every transfer, with NHslErrActThrshold %d", threshold)
				config := configured(func(c *lsl.Config) { c.NHslErrActThrshold = threshold })
				seen := withhold(config, frames, frames)
				expectDisabled(Bit(lsl.AlrtHslErrAct, seen.Status), threshold)
			}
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
					expectRecovery(seen, firstReset)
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

// expectRecovery judges the two transfers that follow the frame of a reset, which is the last of its second.
func expectRecovery(seen *Seen, reset int) {
	judge := func(m Measurement, due OmegaMatcher) { m.For("ERR-05").Assuming("auto-reset").To(due) }

	// Packets go by the frame of their events, so that of the reset's frame is transferred in the next.
	judge(Flag("a sound packet in the frame after the reset", seen.Packets[reset] != nil), BeSet())
	judge(countSingles("events in that packet", seen.Events(reset, reset+1).Singles), BeZero())

	next := reset + 1
	came, due := seen.Events(next, next+1).Singles, beatsOf(next, next+1)
	isStale := func(e hsl.Single) bool { return e.Energy != energy(next) }
	fresh := slices.DeleteFunc(slices.Clone(came), isStale)
	count := Measure("events of the right frame in the next packet", len(fresh))
	if len(fresh) != len(due) {
		count = count.Seen("%v", Trial{Singles: came}.Compare(due...))
	}
	judge(count, Equal(len(due)))
}
