package suites

import (
	"fmt"
	"math/bits"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// hslTrouble is the status that failed transfers may raise.
const hslTrouble = lsl.WarnHslErr | lsl.WarnHslClkOp | lsl.AlrtHslErr

func hslErrors(s lsl.Second) int { return bits.OnesCount8(s.Status.HslErrors()) }

// withholding fails the first few transfers of each second. With seven or fewer, the errors
// stay in their second whether or not the status lags a frame.
func withholding(perSecond ...int) map[int]int {
	withheld := map[int]int{}
	for second, count := range perSecond {
		for frame := range count {
			withheld[second*frames+frame] = 0
		}
	}
	return withheld
}

func errorChart(title string, seconds []lsl.Second) Chart {
	chart := Chart{Kind: Grid, Title: title, X: "WarnHslErr bit (TF)", Y: "second", Start: 1, Step: 1}
	for i, s := range seconds {
		row := Series{Name: fmt.Sprint(i + 1)}
		for frame := range frames {
			row.Values = append(row.Values, float64(s.Status.HslErrors()>>frame&1))
		}
		chart.Series = append(chart.Series, row)
	}
	return chart
}

// failedFrames lists the frames that the seconds flag, counted from the first second's start.
func failedFrames(seconds []lsl.Second) (flagged []int) {
	for frame := range len(seconds) * frames {
		if seconds[frame/frames].Status.HslErrors()>>(frame%frames)&1 != 0 {
			flagged = append(flagged, frame)
		}
	}
	return flagged
}

// ppa adds the P-PA event. Its AFEE tag must meet the second PSD tag in one clock, so it is tried many times.
func ppa(script *stimulus.Script, frame int) {
	script.Repeat(At(frame, 20*ms), 200*us+7*ns, 60, processedPSD(0).Lasting(400*ns), processedPSD(0).Lasting(400*ns).After(us), tag(0).After(us))
}

func withoutReset(c *lsl.Config) { c.EnHslErrAct, c.AssoMultWinSize = false, 30 }

func hslErrorSpecs() {
	for _, c := range []struct {
		how   string
		words int
	}{{"withheld", 0}, {"cut short", 100}} {
		It("flags each transfer that is "+c.how, Verifies("ERR-01"), Needs(Running), Assumes("cut-transfer"), With(func(dfee *DFEE) {
			spoilt := []int{0, 9, 18, 27, 36, 45, 54, 63, 73, 74, 77} // Each frame of a second once, and then a pattern.
			dfee.Step("having the transfers of frames %v %s", spoilt, c.how)
			transfers := map[int]int{}
			for _, frame := range spoilt {
				transfers[frame] = c.words
			}
			seen := dfee.Acquire(Run{Config: configured(withoutReset), Seconds: 10, Transfers: transfers, Provokes: hslTrouble})
			flagged := failedFrames(seen.Seconds)
			Measure("WarnHslErr bits", len(flagged)).Seen("in frames %v", flagged).To(Equal(len(spoilt)))
			var offsets []int
			for i := range min(len(flagged), len(spoilt)) {
				offsets = append(offsets, flagged[i]-spoilt[i])
			}
			if offsets != nil {
				Measure("lag of the bits", offsets[0]).In("frames").To(And(BeAtLeast(0), BeAtMost(1)))
				Measure("spread of the lag", slices.Max(offsets)-slices.Min(offsets)).In("frames").Seen("the lags are %v", offsets).To(BeZero())
			}
			var lost Tally
			for frame, p := range seen.Packets[:10*frames] {
				lost.Unless(p != nil || slices.Contains(spoilt, frame+1), "frame %d", frame+1)
			}
			lost.Measure("other transfers that failed").To(BeZero())
			Plot(errorChart("HSL errors by frame, with transfers "+c.how, seen.Seconds))
		}))
	}

	It("stays stalled after the P-PA event", Verifies("ERR-02", "ERR-03"), Needs(Pulsing), Assumes("p-pa"), With(func(dfee *DFEE) {
		const stall = frames + 2
		dfee.Step("sending the P-PA event in frame 3 of the second second, with no automatic reset")
		script := heartbeat(4)
		ppa(script, stall)
		seen := dfee.Acquire(Run{Config: configured(withoutReset), Script: script, SummaryPeriod: 1, Provokes: hslTrouble})
		flagged := append(failedFrames(seen.Seconds[:4]), 4*frames)
		Measure("first frame flagged, after that of the event", flagged[0]-stall).In("frames").To(And(BeAtLeast(0), BeAtMost(1)))
		Measure("later frames not flagged", 4*frames-flagged[0]-(len(flagged)-1)).To(BeZero())
		Measure("events before the stall", len(seen.Events(0, stall).Singles)).To(Equal(stall * beats))
		Measure("events after it", len(seen.Events(stall+1, len(seen.Packets)).Singles)).To(BeZero())
		Bit(lsl.AlrtHslErr, seen.SummaryAfter(2).Status).For("ERR-03").To(BeSet())
		Plot(errorChart("HSL errors by frame, after the P-PA event", seen.Seconds))

		dfee.Step("running again")
		seen = dfee.Acquire(Run{Config: configured(withoutReset), Script: heartbeat(1)})
		Measure("events in a new run", len(seen.All().Singles)).To(Equal(frames * beats))
	}))

	It("raises the alert when the errors reach NHslErrThrshold", Verifies("ERR-03"), Needs(Running), Assumes("cut-transfer", "status-timing"), With(func(dfee *DFEE) {
		for _, threshold := range []int{1, 2, 4, 7} {
			counts := []int{threshold - 1, threshold - 1, threshold, 0}
			dfee.Step("withholding %v transfers in four seconds, with NHslErrThrshold %d", counts, threshold)
			config := configured(func(c *lsl.Config) { c.EnHslErrAct, c.NHslErrThrshold = false, uint8(threshold) })
			seen := dfee.Acquire(Run{Config: config, Seconds: len(counts), Transfers: withholding(counts...), SummaryPeriod: 1, Provokes: hslTrouble})
			for second, count := range counts {
				Flag(fmt.Sprintf("AlrtHslErr after %d errors in second %d", count, second+1), seen.SummaryAfter(second).Status&lsl.AlrtHslErr != 0).
					Seen("HK $04 shows %d errors", hslErrors(seen.Seconds[second])).To(BeSetIf(count >= threshold))
			}
		}
	}))

	It("forces the alert at threshold 0, and disables it above 8", Verifies("ERR-03"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("running with no errors and NHslErrThrshold 0")
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.NHslErrThrshold = 0 }), Seconds: 2, SummaryPeriod: 1, Provokes: lsl.AlrtHslErr})
		Bit(lsl.AlrtHslErr, seen.SummaryAfter(1).Status).To(BeSet())
		Bit(lsl.AlrtHslErrAct, seen.Status).To(BeClear())
		for _, threshold := range []uint8{8, 9, 15} {
			dfee.Step("withholding every transfer, with NHslErrThrshold %d", threshold)
			config := configured(func(c *lsl.Config) { c.EnHslErrAct, c.NHslErrThrshold = false, threshold })
			seen := dfee.Acquire(Run{Config: config, Seconds: 2, Transfers: withholding(8, 8), SummaryPeriod: 1, Provokes: hslTrouble})
			Measure("WarnHslErr bits", hslErrors(seen.Seconds[1])).Assuming("cut-transfer").To(Equal(8))
			if alert := Bit(lsl.AlrtHslErr, seen.SummaryAfter(1).Status); threshold == 8 {
				alert.Seen("the manual disagrees with itself at 8").Record()
			} else {
				alert.To(BeClear())
			}
		}
	}))
}
