package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func hslErrorSpecs() {
	withoutReset := configured(func(c *lsl.Config) { c.EnHslErrAct, c.AssoMultWinSize = false, 30 })

	for _, c := range []struct {
		how   string
		words int
	}{{"withheld", 0}, {"cut short", 100}} {
		It("flags each transfer that is "+c.how,
			Verifies("ERR-01"), Needs(Running), Assumes("cut-transfer"), With(func(dfee *DFEE) {
				const seconds = 10
				// Each frame of a second is spoilt once, and then three in one second.
				spoilt := []int{0, 9, 18, 27, 36, 45, 54, 63, 73, 74, 77}
				dfee.Step("having the transfers of frames %v %s", spoilt, c.how)
				transfers := map[int]int{}
				for _, frame := range spoilt {
					transfers[frame] = c.words
				}
				seen := dfee.Acquire(Run{
					Config: withoutReset, Seconds: seconds, Transfers: transfers, Provokes: hslTrouble,
				})

				expectFlagged(spoilt, failedFrames(seen.Seconds))
				var lost Tally
				for frame, p := range seen.Packets[:seconds*frames] {
					transfer := frame + 1
					lost.Unless(p != nil || slices.Contains(spoilt, transfer), "frame %d", transfer)
				}
				lost.Measure("other transfers that failed").To(BeZero())
				Plot(errorChart("HSL errors by frame, with transfers "+c.how, seen.Seconds))
			}))
	}

	It("stays stalled after the P-PA event",
		Verifies("ERR-02", "ERR-03"), Needs(Pulsing), Assumes("p-pa"), With(func(dfee *DFEE) {
			const seconds, stall = 4, frames + 2
			const end = seconds * frames
			dfee.Step("sending the P-PA event in frame 3 of the second second, with no automatic reset")
			script := heartbeat(seconds)
			ppa(script, stall)
			seen := dfee.Acquire(Run{Config: withoutReset, Script: script, SummaryPeriod: 1, Provokes: hslTrouble})

			flagged, first := failedFrames(seen.Seconds[:seconds]), end
			if len(flagged) > 0 {
				first = flagged[0]
			}
			lag, unflagged := first-stall, end-first-len(flagged)
			Measure("first frame flagged, after that of the event", lag).In("frames").To(beThisFrameOrNext())
			Measure("later frames not flagged", unflagged).To(BeZero())

			before, after := seen.Events(0, stall).Singles, seen.Events(stall+1, len(seen.Packets)).Singles
			countSingles("events before the stall", before, beatsOf(0, stall)...).To(Equal(stall * beatsPerFrame))
			countSingles("events after it", after).To(BeZero())
			Bit(lsl.AlrtHslErr, seen.SummaryAfter(2).Status).For("ERR-03").To(BeSet())
			Plot(errorChart("HSL errors by frame, after the P-PA event", seen.Seconds))

			dfee.Step("running again")
			seen = dfee.Acquire(Run{Config: withoutReset, Script: heartbeat(1)})
			countSingles("events in a new run", seen.All().Singles, beatsOf(0, frames)...).To(Equal(beatsPerSecond))
		}))

	It("raises the alert when the errors reach NHslErrThrshold",
		Verifies("ERR-03"), Needs(Running), Assumes("cut-transfer", "status-timing"), With(func(dfee *DFEE) {
			for _, threshold := range []int{1, 2, 4, 7} {
				counts := errorsAround(threshold)
				dfee.Step("withholding %v transfers in four seconds, with NHslErrThrshold %d", counts, threshold)
				seen := withholdWithAlertAt(dfee, uint8(threshold), counts...)

				for second, count := range counts {
					name := inSecond(fmt.Sprintf("AlrtHslErr after %d errors", count), second)
					conditionFlag(name, lsl.AlrtHslErr, seen.SummaryAfter(second).Status).
						Seen("HK $04 shows %d errors", hslErrors(seen.Seconds[second])).To(BeSetIf(count >= threshold))
				}
			}
		}))

	It("forces the alert at threshold 0, and disables it above 8",
		Verifies("ERR-03"), Needs(Running), With(func(dfee *DFEE) {
			dfee.Step("running with no errors and NHslErrThrshold 0")
			config := configured(func(c *lsl.Config) { c.NHslErrThrshold = 0 })
			seen := dfee.Acquire(Run{Config: config, Seconds: 2, SummaryPeriod: 1, Provokes: lsl.AlrtHslErr})
			Bit(lsl.AlrtHslErr, seen.SummaryAfter(1).Status).To(BeSet())
			Bit(lsl.AlrtHslErrAct, seen.Status).To(BeClear())

			for _, threshold := range []uint8{8, 9, 15} {
				dfee.Step("withholding every transfer, with NHslErrThrshold %d", threshold)
				seen := withholdWithAlertAt(dfee, threshold, frames, frames)
				Measure("WarnHslErr bits", hslErrors(seen.Seconds[1])).Assuming("cut-transfer").To(Equal(frames))
				expectDisabled(Bit(lsl.AlrtHslErr, seen.SummaryAfter(1).Status), threshold)
			}
		}))
}

// withholdWithAlertAt fails so many transfers in each second, with no automatic reset, and reads HK $00 after each.
func withholdWithAlertAt(dfee *DFEE, threshold uint8, perSecond ...int) *Seen {
	return dfee.Acquire(Run{
		Config:  configured(func(c *lsl.Config) { c.EnHslErrAct, c.NHslErrThrshold = false, threshold }),
		Seconds: len(perSecond), Transfers: withholding(perSecond...), SummaryPeriod: 1, Provokes: hslTrouble,
	})
}

// expectFlagged wants one WarnHslErr bit for each spoilt frame, all with the same lag.
func expectFlagged(spoilt, flagged []int) {
	Measure("WarnHslErr bits", len(flagged)).Seen("in frames %v", flagged).To(Equal(len(spoilt)))
	if len(flagged) == 0 {
		return
	}
	lags := make([]int, min(len(flagged), len(spoilt)))
	for i := range lags {
		lags[i] = flagged[i] - spoilt[i]
	}
	Measure("lag of the bits", lags[0]).In("frames").To(beThisFrameOrNext())
	lagSpread := slices.Max(lags) - slices.Min(lags)
	Measure("spread of the lag", lagSpread).In("frames").Seen("the lags are %v", lags).To(BeZero())
}
