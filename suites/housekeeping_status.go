package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func statusSpecs() {
	orphan := tag(8).WithoutWord() // It raises NoteTimeOut.

	It("shows nothing abnormal with nothing to do, or with clean events", Verifies("STAT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("running for a second with no pulses, and one with sound events of each kind")
		var script stimulus.Script
		spread(&script, 1, 0, 50, tag(1), tag(2).After(ms), tag(3).After(ms), tag(4).After(2*ms), processedPSD(4).After(2*ms))
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		Measure("conditions in HK $04", len(seen.Status.Raised())).Seen("%v", seen.Status).To(BeZero())
		summary := seen.SummaryAfter(2)
		raised := summary.Status &^ lsl.ExecTcNinit
		Measure("conditions in HK $00", len(raised.Raised())).Seen("%v", raised).To(BeZero())
		Measure("mode in HK $00", summary.Mode).To(Equal(lsl.Oper))
	}))

	It("keeps conditions in HK $00 until it is read", Verifies("STAT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		const provoked = lsl.NoteTimeOut | lsl.NoteDrop | lsl.NoteItemOvf | lsl.NotePobjOvf | lsl.NoteDialPrtl | lsl.Note8HzProgr | lsl.WarnHslClkOp | lsl.AlrtHslErr
		dfee.Step("provoking six notes, a warning and an alert in one second, and reading HK $00 twice, 3 s later")
		var script stimulus.Script
		script.Add(At(1, 10*ms), orphan)
		script.Add(At(1, 50*ms), cascade(38)...)
		flood(&script, At(2, 10*ms), 400)
		// These wait for their words in turn, and hold the buffer swap back for a whole frame.
		for i := range 40 * 25 {
			script.Add(At(3, 100*ms)+time.Duration(i/25)*100*us+time.Duration(i%25)*500*ns, briefTag(nth(i), 0).WithoutWord())
		}
		config := configured(func(c *lsl.Config) {
			c.AssoMultWinSize, c.ToutValMissNrj, c.HslXferLength, c.NHslErrThrshold, c.EnHslErrAct = 30, 31, 140, 1, false
		})
		const first, second = 3*frames + 4, 3*frames + 6
		seen := dfee.Acquire(Run{Config: config, Script: &script, Seconds: 4, Transfers: map[int]int{5: 0}, Provokes: provoked | lsl.WarnHslErr,
			Polls: map[int][]lsl.BlockID{first: {lsl.SummaryBlock}, second: {lsl.SummaryBlock}}})
		for _, c := range provoked.Raised() {
			var assumes []string
			if c.Severity != lsl.Note {
				assumes = []string{"cut-transfer"}
			} else if c.Mask == lsl.Note8HzProgr {
				assumes = []string{"swap", "collection"}
			}
			Flag(c.Name+" in HK $04, two seconds later", seen.Seconds[3].Status&c.Mask != 0).For("STAT-03").To(BeClear())
			Flag(c.Name+" at the first read", seen.Summary(first).Status&c.Mask != 0).Assuming(assumes...).To(BeSet())
			Flag(c.Name+" at the second read", seen.Summary(second).Status&c.Mask != 0).To(BeClear())
		}
	}))

	It("reports a second's status in HK $04, one frame early", Verifies("STAT-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("letting a tag time out in frame 1 of one second, frame 7 of the third and frame 8 of the fifth")
		var script stimulus.Script
		for _, frame := range []int{0, 2*frames + 6, 4*frames + 7} {
			script.Add(At(frame, 60*ms), orphan)
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script, Seconds: 6})
		for second, expected := range []bool{true, false, true, false, false, true, false} {
			Flag(fmt.Sprint("NoteTimeOut in second ", second+1), seen.Seconds[second].Status&lsl.NoteTimeOut != 0).To(BeSetIf(expected))
		}
	}))

	It("notices that the 8 Hz clock is absent", Verifies("STAT-04"), Needs(hw.Clock8Hz), With(func(dfee *DFEE) {
		for _, mode := range []lsl.Mode{lsl.Conf, lsl.Oper} {
			dfee.Step("entering %v with the 8 Hz clock stopped", mode)
			dfee.SetClock(false)
			dfee.Wait(250 * ms)
			dfee.Configure(lsl.DefaultConfig())
			dfee.Enter(mode)
			dfee.Wait(2 * time.Second)
			Bit(lsl.Warn8HzAbsnt, dfee.Summary().Status).To(BeSet())

			dfee.Step("starting the clock in %v", mode)
			dfee.SetClock(true)
			dfee.Wait(2 * time.Second)
			dfee.Summary()
			dfee.Wait(time.Second)
			Bit(lsl.Warn8HzAbsnt, dfee.Summary().Status).To(BeClear())
		}
	}))

	It("notices that the HSL clock is absent", Verifies("STAT-05"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("stopping the HSL clock for two seconds, with no automatic reset")
		stopped := map[int]int{}
		for frame := range 2 * frames {
			stopped[frames+frame] = 0
		}
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.EnHslErrAct = false }), Seconds: 5, Transfers: stopped, Provokes: hslTrouble})
		Flag("WarnHslClkOp before", seen.Seconds[0].Status&lsl.WarnHslClkOp != 0).To(BeClear())
		Flag("WarnHslClkOp with no clock", seen.Seconds[2].Status&lsl.WarnHslClkOp != 0).To(BeSet())
		Flag("WarnHslClkOp after", seen.Seconds[4].Status&lsl.WarnHslClkOp != 0).Assuming("cut-transfer").To(BeClear())
	}))
}
