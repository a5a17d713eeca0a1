package suites

import (
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func hslErrorSpecs() {
	withoutReset := configured(func(c *lsl.Config) { c.EnHslErrAct, c.AssoMultWinSize = false, widestWindow })

	for _, c := range []struct {
		how, assumption string
		words           int
	}{{"withheld", "withheld-transfer", 0}, {"cut short", "cut-transfer", 100}} {
		It("flags each transfer that is "+c.how, Verifies("ERR-01"), Needs(Running), With(func(dfee *DFEE) {
			const seconds = 10
			// Each frame of a second is spoilt once, and then three in one second.
			spoilt := []int{0, 9, 18, 27, 36, 45, 54, 63, 73, 74, 77}
			dfee.Step("having the transfers of frames %v %s", spoilt, c.how)
			transfers := map[int]int{}
			for _, frame := range spoilt {
				transfers[frame] = c.words
			}
			seen := dfee.Acquire(Run{Config: withoutReset, Seconds: seconds, Transfers: transfers, Provokes: hslTrouble})

			flagged, failed := failedFrames(seen.Seconds), slices.Clone(spoilt)
			var lost Tally
			for frame, p := range seen.Packets[:seconds*frames] {
				if transfer := frame + 1; p == nil && !slices.Contains(spoilt, transfer) {
					lost.Unless(false, "frame %d", transfer)
					failed = append(failed, transfer)
				}
			}
			expectNoStrayFlag(failed, flagged)
			expectFlagged(spoilt, flagged, c.assumption)
			lost.Measure("other transfers that failed").Assuming("transfer-recovery").To(BeZero())
			Plot(errorChart("HSL errors by frame, with transfers "+c.how, seen.Seconds))
		}))
	}

	It("stays stalled after the P-PA event", Verifies("ERR-02", "ERR-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		const seconds, stall = 4, frames + 2
		const end = seconds * frames
		dfee.Step("sending the P-PA event in frame 3 of the second second, with no automatic reset")
		script := heartbeat(seconds)
		ppa(script, stall)
		seen := dfee.Acquire(Run{Config: withoutReset, Script: script, SummaryPeriod: 1, Provokes: stalling})

		// The transfer of the frame before may still be under way when the stall comes.
		const sound = stall - 1
		before := seen.Events(0, sound).Singles
		countSingles("events before the stall", before, beatsOf(0, sound)...).To(Equal(sound * beatsPerFrame))
		if flagged := failedFrames(seen.Seconds[:seconds]); expectStall(flagged) {
			lag, unflagged := flagged[0]-stall, end-flagged[0]-len(flagged)
			Measure("first frame flagged, after that of the event", lag).In("frames").
				Assuming("stall-frame").To(beThisFrameOrNext())
			Measure("later frames not flagged", unflagged).To(BeZero())
			Measure("events after the stall", beatsIn(seen, stall+1, end)).To(BeZero())
			alerts := seen.Status & machineTrouble
			Flag("an alert about the state machines", alerts != 0).Seen("%v", alerts).Assuming("stall-status").To(BeClear())
		}
		expectAlerts(seen, seconds, withoutReset)
		Plot(errorChart("HSL errors by frame, after the P-PA event", seen.Seconds))

		// By Table 7, the software takes the state machines out of reset as each run starts.
		dfee.Step("running again")
		seen = dfee.Acquire(Run{Config: withoutReset, Script: heartbeat(1)})
		countSingles("events in a new run", seen.All().Singles, beatsOf(0, frames)...).To(Equal(beatsPerSecond))
	}))
}

// expectAlerts holds AlrtHslErr against the unit's own WarnHslErr bits, so that it does not matter what the unit
// takes for an error. HK $00 must have been read after each second.
func expectAlerts(seen *Seen, seconds int, config lsl.Config) {
	for second, s := range seen.Seconds[:seconds] {
		conditionFlag(inSecond("AlrtHslErr", second), lsl.AlrtHslErr, seen.SummaryAfter(second).Status).For("ERR-03").
			Seen("HK $04 shows %d errors", hslErrors(s)).To(BeSetIf(hslErrors(s) >= int(config.NHslErrThrshold)))
	}
}

// expectStall tells whether the unit flagged a stall. The manual says what follows the P-PA event, but not what it is.
func expectStall(flagged []int) bool {
	Flag("the event stalled the HSL", len(flagged) > 0).Assuming("p-pa").To(BeSet())
	return len(flagged) > 0
}

// expectNoStrayFlag wants each WarnHslErr bit to follow a transfer that failed, whichever of those the unit counts.
func expectNoStrayFlag(failed, flagged []int) {
	const longestLag = 2 // The status lags a frame, and the unit may notice a failure only at the next transfer.
	var stray Tally
	for _, frame := range flagged {
		explains := func(transfer int) bool { return transfer <= frame && frame <= transfer+longestLag }
		stray.Unless(slices.ContainsFunc(failed, explains), "frame %d", frame)
	}
	stray.Measure("WarnHslErr bits that follow no failed transfer").To(BeZero())
}

// expectFlagged wants one WarnHslErr bit for each spoilt frame, all with the same lag.
func expectFlagged(spoilt, flagged []int, assumption string) {
	Measure("WarnHslErr bits", len(flagged)).Seen("in frames %v", flagged).Assuming(assumption).To(Equal(len(spoilt)))
	if len(flagged) != len(spoilt) {
		return
	}
	lags := make([]int, len(spoilt))
	for i := range lags {
		lags[i] = flagged[i] - spoilt[i]
	}
	Measure("lag of the bits", lags[0]).In("frames").Assuming(assumption).To(beThisFrameOrNext())
	lagSpread := slices.Max(lags) - slices.Min(lags)
	Measure("spread of the lag", lagSpread).In("frames").Seen("the lags are %v", lags).Assuming(assumption).To(BeZero())
}
