package suites

import (
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func statusSpecs() {
	It("shows nothing abnormal with nothing to do, or with clean events",
		Verifies("STAT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("running for a second with no pulses, and one with sound events of each kind")
			se := pattern(tag(1))
			me := pattern(tag(2).After(ms), tag(3).After(ms))
			pe := pattern(tag(4).After(2*ms), processedPSD(4).After(2*ms))
			var script stimulus.Script
			spread(&script, 1, 0, 50, slices.Concat(se, me, pe)...)
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

			summary := seen.SummaryAfter(2)
			abnormal := summary.Status &^ lsl.ExecTcNinit
			Measure("conditions in HK $04", len(seen.Status.Raised())).Seen("%v", seen.Status).To(BeZero())
			Measure("conditions in HK $00", len(abnormal.Raised())).Seen("%v", abnormal).To(BeZero())
			measureMode(summary, lsl.Oper)
		}))

	It("keeps conditions in HK $00 until it is read", Verifies("STAT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		const (
			notes = lsl.NoteTimeOut | lsl.NoteDrop | lsl.NoteItemOvf | lsl.NotePobjOvf | lsl.NoteDialPrtl |
				lsl.Note8HzProgr
			provoked = notes | lsl.WarnHslClkOp | lsl.AlrtHslErr

			withheldFrame         = 5
			firstRead, secondRead = 3*frames + 4, 3*frames + 6
		)
		dfee.Step("provoking six notes, a warning and an alert in one second, and reading HK $00 twice, 3 s later")
		config, script := provokingNotes()
		config.NHslErrThrshold, config.EnHslErrAct = 1, false
		seen := dfee.Acquire(Run{
			Config: config, Script: script, Seconds: 4, Provokes: provoked | lsl.WarnHslErr,
			Transfers: map[int]int{withheldFrame: 0},
			Polls:     map[int][]lsl.BlockID{firstRead: {lsl.SummaryBlock}, secondRead: {lsl.SummaryBlock}},
		})

		later, first, second := seen.Seconds[3].Status, seen.Summary(firstRead).Status, seen.Summary(secondRead).Status
		for _, c := range provoked.Raised() {
			var assumes []string
			if c.Severity != lsl.Note {
				assumes = []string{"cut-transfer"}
			} else if c.Mask == lsl.Note8HzProgr {
				assumes = []string{"swap", "collection"}
			}
			conditionFlag(c.Name+" in HK $04, two seconds later", c.Mask, later).For("STAT-03").To(BeClear())
			conditionFlag(c.Name+" at the first read", c.Mask, first).Assuming(assumes...).To(BeSet())
			conditionFlag(c.Name+" at the second read", c.Mask, second).To(BeClear())
		}
	}))

	It("reports a second's status in HK $04, one frame early",
		Verifies("STAT-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("letting a tag time out in frame 1 of one second, frame 7 of the third and frame 8 of the fifth")
			var script stimulus.Script
			for _, frame := range []int{0, 2*frames + 6, 4*frames + 7} {
				script.Add(At(frame, 60*ms), tagThatTimesOut())
			}
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script, Seconds: 6})

			// What happens in frame 8 is reported with the next second.
			for second, due := range []bool{true, false, true, false, false, true, false} {
				status := seen.Seconds[second].Status
				conditionFlag(inSecond("NoteTimeOut", second), lsl.NoteTimeOut, status).To(BeSetIf(due))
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
			dfee.Summary() // This clears the warning that the unit has kept.
			dfee.Wait(time.Second)
			Bit(lsl.Warn8HzAbsnt, dfee.Summary().Status).To(BeClear())
		}
	}))

	It("notices that the HSL clock is absent", Verifies("STAT-05"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("stopping the HSL clock for two seconds, with no automatic reset")
		config := configured(func(c *lsl.Config) { c.EnHslErrAct = false })
		stopped := withholding(0, frames, frames)
		seen := dfee.Acquire(Run{Config: config, Seconds: 5, Transfers: stopped, Provokes: hslTrouble})

		before, during, after := seen.Seconds[0].Status, seen.Seconds[2].Status, seen.Seconds[4].Status
		conditionFlag("WarnHslClkOp before", lsl.WarnHslClkOp, before).To(BeClear())
		conditionFlag("WarnHslClkOp with no clock", lsl.WarnHslClkOp, during).To(BeSet())
		conditionFlag("WarnHslClkOp after", lsl.WarnHslClkOp, after).Assuming("cut-transfer").To(BeClear())
	}))
}

func tagThatTimesOut() stimulus.Pulse { return tag(8).WithoutWord() }

// provokingNotes gives a configuration and pulses that raise all six notes in the first second.
func provokingNotes() (lsl.Config, *stimulus.Script) {
	config := lsl.DefaultConfig()
	config.AssoMultWinSize = 30
	config.ToutValMissNrj = 31
	config.HslXferLength = 140

	var script stimulus.Script
	script.Add(At(1, 10*ms), tagThatTimesOut())
	script.Add(At(1, 50*ms), cascade(38)...)
	flood(&script, At(2, 10*ms), 400)
	// These wait for their words in turn, and hold the buffer swap back for a whole frame.
	const cascades, tagsEach = 40, 25
	for i := range cascades * tagsEach {
		start := At(3, 100*ms) + time.Duration(i/tagsEach)*100*us
		script.Add(start+time.Duration(i%tagsEach)*500*ns, briefTag(nth(i), 0).WithoutWord())
	}
	return config, &script
}
