package procedures_test

import (
	"testing"
	"time"

	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// countEachFrame counts one tag from each frame of a second, which works only if the second's start is known.
func countEachFrame(t *testing.T, unit emulator.Options) *evidence.Record {
	t.Helper()
	unit.AsHardware = true
	box, err := emulator.New(unit)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	c := campaigntest.New(box, Suite{Name: "sample", Specs: func() {
		ginkgo.It("counts", Verifies("HK-04"), With(func(dfee *DFEE) {
			var script stimulus.Script
			script.Repeat(time.Millisecond, lsl.FramePeriod, lsl.FramesPerSecond, stimulus.Tag(3, 0x4123))
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Source: script.Play([stimulus.Lines]time.Duration{})})
			Measure("tags", seen.Seconds[0].CntAfeeTT[3]).To(Equal(lsl.FramesPerSecond))
			Measure("events", len(seen.All().Singles)).To(Equal(lsl.FramesPerSecond))
		}))
	}})
	c.Record.Consent = true
	return campaigntest.Run(t, c)
}

func confirmed(r *evidence.Record) (ids []string) {
	for _, f := range r.Findings {
		if f.Standing == evidence.Confirmed && f.Frames.Last > f.Frames.First {
			ids = append(ids, f.Assumption)
		}
	}
	return ids
}

func TestARunFindsWhenTheUnitsSecondsBegin(t *testing.T) {
	for _, variants := range [][]string{nil, {"hk-swap-late"}, {"hk-stale-across-runs"}} {
		for startFrames := range uint8(lsl.FramesPerSecond) {
			unit := emulator.Options{Powered: true, Profile: lsl.DefaultProfile(), Variants: variants}
			unit.Profile.Mode.StartFrames, unit.ReplyTime = startFrames+1, time.Duration(1+6*startFrames)*time.Millisecond
			record := countEachFrame(t, unit)
			NewWithT(t).Expect(record.Verdict).To(Equal(evidence.Passed), "%v, edge %d: %s", variants, startFrames+1, record.Specs[0].Explain(3))
		}
	}
}

func TestARunSettlesOnlyWhatItSees(t *testing.T) {
	g := NewWithT(t)
	broken := countEachFrame(t, emulator.Options{Powered: true, Faults: []string{"tag-counter-stuck:3"}})
	g.Expect(confirmed(broken)).To(ConsistOf("checksum", "reply", "mode", "run-start", "hsl"))

	otherMarkers := lsl.DefaultProfile()
	otherMarkers.HSL.SE++
	otherMarkers.HSL.ME++
	otherMarkers.HSL.PE++
	record := countEachFrame(t, emulator.Options{Powered: true, Profile: otherMarkers})
	g.Expect(confirmed(record)).NotTo(ContainElement("hsl"))
	g.Expect(record.Verdict).To(Equal(evidence.Incomplete))

	swapped := lsl.DefaultProfile()
	swapped.Mode.Oper, swapped.Mode.Diag = swapped.Mode.Diag, swapped.Mode.Oper
	g.Expect(confirmed(countEachFrame(t, emulator.Options{Powered: true, Profile: swapped}))).NotTo(ContainElement("mode"))
}

func TestABriefRunGivesItsEventsInTwoSeconds(t *testing.T) {
	g := NewWithT(t)
	box, err := emulator.New(emulator.Options{Powered: true, DriftPPM: 400})
	g.Expect(err).NotTo(HaveOccurred())
	record := campaigntest.Run(t, campaigntest.New(box, Suite{Name: "sample", Specs: func() {
		ginkgo.It("is brief", Verifies("ASSO-01"), With(func(dfee *DFEE) {
			for _, keeps := range []bool{true, false, true} {
				dfee.Step("sending a tag")
				config := lsl.DefaultConfig()
				config.EvtKeepSE, config.SpeStorageMode = keeps, lsl.SpeAll
				trials, seen := dfee.BriefTrials(config, [][]stimulus.Pulse{{stimulus.Tag(3, 0x4123)}})
				Flag("the event is kept", trials[0].Count() == 1).To(BeSetIf(keeps))
				Measure("energies", len(seen.All().Spectra[3].Energies)).To(Equal(1))
				Measure("clocks in a second", seen.Clocks(time.Second)).To(BeWithin(1, 20_008_000))
			}
		}))
	}}))
	g.Expect(record.Verdict).To(Equal(evidence.Passed), record.Specs[0].Explain(3))
	steps := record.Specs[0].Steps
	g.Expect(steps[len(steps)-1].Frame - steps[len(steps)-2].Frame).To(BeNumerically("<=", 2*lsl.FramesPerSecond))
}
