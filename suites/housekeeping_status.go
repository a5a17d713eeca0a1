package suites

import (
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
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
			for _, block := range []struct {
				name   string
				status lsl.Status
			}{{"HK $04", seen.Status}, {"HK $00", summary.Status &^ lsl.ExecTcNinit}} {
				abnormal := block.status &^ lsl.NoteDrop
				Measure("conditions in "+block.name, len(abnormal.Raised())).Seen("%v", abnormal).To(BeZero())
				conditionFlag("NoteDrop in "+block.name, lsl.NoteDrop, block.status).Assuming("note-drop").To(BeClear())
			}
			measureMode(summary, lsl.Oper)

			dfee.Step("resting in CONF")
			const atRest = lsl.WarnRunProgr | lsl.WarnHslClkOp | lsl.AlrtSmNRun
			dfee.Configure(lsl.DefaultConfig())
			dfee.Wait(4 * lsl.FramePeriod)
			dfee.Summary() // Reading clears what the run left.
			dfee.Wait(4 * lsl.FramePeriod)
			countConditions("conditions in HK $00 that differ from those of a stopped ASIC", dfee.Summary().Status^atRest).
				Assuming("conf-status").To(BeZero())
		}))

	It("keeps conditions in HK $00 until it is read", Verifies("STAT-02", "HK-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		const (
			certain  = lsl.NoteTimeOut | lsl.NoteDrop | lsl.NoteItemOvf | lsl.NotePobjOvf | lsl.NoteDialPrtl
			provoked = certain | lsl.Note8HzProgr | lsl.WarnHslClkOp | lsl.AlrtHslErr

			withheldFrame = 5
			// HK $00 integrates over intervals of more than a second.
			firstRead, secondRead = 3*frames + 4, 4*frames + 6
		)
		dfee.Step("provoking six notes, a warning and an alert in one second, and reading HK $00 twice, 3 and 4 s later")
		config, script := provokingNotes()
		config.NHslErrThrshold, config.EnHslErrAct = 1, false
		// With the cyclical ones, every other block is requested first. None may clear HK $00, or change HK $04.
		others := slices.Concat(lsl.ConfigBlocks(), lsl.DiagnosticBlocks(), []lsl.BlockID{lsl.StatusBlock})
		polls := spreadRequests(frames+4, others...)
		polls[firstRead], polls[secondRead] = []lsl.BlockID{lsl.SummaryBlock}, []lsl.BlockID{lsl.SummaryBlock}
		seen := dfee.Acquire(Run{
			Config: config, Script: script, Seconds: 4, Provokes: provoked | lsl.WarnHslErr,
			Transfers: map[int]int{withheldFrame: 0}, Polls: polls,
		})
		expectSameWhenReadAgain(seen)

		raised := seen.Seconds[0].Status | seen.Seconds[1].Status
		for _, c := range certain.Raised() {
			conditionFlag(c.Name+" in HK $04", c.Mask, raised).To(BeSet())
		}
		conditionFlag("Note8HzProgr in HK $04", lsl.Note8HzProgr, raised).Assuming("backlog-note").To(BeSet())

		// HK $00 is held against what HK $04 showed, whatever the unit made of the stimulus.
		if raised&lsl.WarnHslErr != 0 {
			raised |= lsl.AlrtHslErr
		}
		later, first, second := seen.Seconds[3].Status, seen.Summary(firstRead).Status, seen.Summary(secondRead).Status
		alwaysSet := seen.Settling[lsl.SettlingSeconds-1].Status & lsl.NoteDrop
		for _, c := range provoked.Raised() {
			if raised&c.Mask != 0 {
				conditionFlag(c.Name+" at the first read", c.Mask, first).To(BeSet())
			}
			if c.Mask != alwaysSet {
				conditionFlag(c.Name+" in HK $04, two seconds later", c.Mask, later).For("STAT-03").To(BeClear())
				conditionFlag(c.Name+" at the second read", c.Mask, second).To(BeClear())
			}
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
		conditionFlag("WarnHslClkOp with no clock", lsl.WarnHslClkOp, during).Assuming("hsl-clock-watch").To(BeSet())
		conditionFlag("WarnHslClkOp after", lsl.WarnHslClkOp, after).To(BeClear())

		dfee.Step("running with no HSL clock from the start")
		dfee.Configure(config)
		dfee.Enter(lsl.Oper)
		dfee.Wait(slowestStart + lsl.SettlingSeconds*time.Second)
		dfee.Summary() // This clears what the unit kept from CONF.
		dfee.Wait(1250 * ms)
		conditionFlag("WarnHslClkOp in HK $04", lsl.WarnHslClkOp, readSecond(dfee).Status).To(BeSet())
		conditionFlag("WarnHslClkOp in HK $00", lsl.WarnHslClkOp, dfee.Summary().Status).To(BeSet())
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
	// The tag times out, and its energy then finds no tag.
	script.Add(At(0, 10*ms), tag(8).WordAt(2*ms))
	// These are more than the packet holds.
	script.Repeat(At(0, 50*ms), 200*us, int(config.HslXferLength), tag(1))

	const joined, apart = 500 * ns, 3 * us
	wordless := func(start, spacing time.Duration, count int) {
		for i := range count {
			script.Add(start+time.Duration(i)*spacing, briefTag(nth(i), 0).WithoutWord())
		}
	}
	wordless(At(1, 50*ms), joined, hsl.MaxElements+7)
	// Each of these waits 206 µs, and Table 12 lets the queue hold no more than 64 such waits.
	wordless(At(2, 10*ms), apart, 400)
	// These wait for their words in turn, and hold the buffer swap back for a whole frame.
	const cascades, tagsEach = 40, 25
	for i := range cascades {
		wordless(At(3, 100*ms)+time.Duration(i)*100*us, joined, tagsEach)
	}
	return config, &script
}
