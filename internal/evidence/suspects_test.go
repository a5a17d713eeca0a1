package evidence_test

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/fixtures"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// commissionedRun is of unit FM, on the bench that EM-1 commissioned ten days before.
func commissionedRun() *evidence.Record {
	date := time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC)
	r := &evidence.Record{Unit: "FM", Station: "lab", Started: date.AddDate(0, 0, 10), Verdict: evidence.Passed}
	r.Profile, r.Bench.Boxes = lsl.DefaultProfile(), []hw.Info{{Model: "box", Serial: "7"}}
	r.Profile.Commissioning = &lsl.Commissioning{Unit: "EM-1", Date: date, Station: "lab", Boxes: "box 7"}
	return r
}

func TestOnlyThePartsOfTheBenchThatCouldExplainAFailureAreSuspects(t *testing.T) {
	type measurements = []evidence.Measurement
	failure := func(name, requirement, detail string) measurements {
		return measurements{{Name: name, Requirement: requirement, Detail: detail, Outcome: evidence.Failed}}
	}
	short := func(channels int) (all measurements) {
		for d := range lsl.Detector(channels) {
			all = append(all, evidence.Measurement{
				Name: "CntAfeeTT", Requirement: "HK-04", Channel: &d, Value: new(99.0), Low: new(100.0), Outcome: evidence.Failed,
			})
		}
		return all
	}
	exchange := func(cause error) measurements { return failure("failed LSL exchanges", "LSL-01", cause.Error()) }
	readBack, damaged := failure("read-back", "CFG-01", ""), failure("HSL packets that do not decode", "HSL-01", "")
	for name, c := range map[string]struct {
		plain, pulsed measurements
		want          string
	}{
		"a wrong read-back":         {plain: readBack},
		"and what follows from it":  {plain: readBack, pulsed: short(1)},
		"a read-back among pulses":  {pulsed: readBack},
		"a sound refusal":           {plain: exchange(&lsl.Refusal{Cause: lsl.ErrMode})},
		"a slow reply":              {plain: failure("slowest reply", "LSL-01", "")},
		"a damaged command":         {plain: exchange(&lsl.Refusal{Cause: lsl.ErrChecksum}), want: "LSL cable"},
		"no reply":                  {plain: exchange(lsl.ErrNoReply), want: "LSL cable"},
		"what a damaged link loses": {pulsed: append(short(19), damaged...), want: "HSL cable"},
		"the oscillator":            {plain: failure("oscillator drift", "HK-12", ""), want: "box's clock"},
		"one channel":               {pulsed: short(1), want: "pulse generator.*channel 0 is the only one"},
		"many channels":             {plain: readBack, pulsed: short(19), want: "pulse generator.*19 channels.*strong sign"},
		"a window":                  {pulsed: failure("window", "ASSO-02", ""), want: "pulse generator.*nothing else points"},
	} {
		g, r := NewWithT(t), commissionedRun()
		r.Verdict, r.Specs = evidence.Failed, []*evidence.Spec{{Measurements: c.plain}, {Needs: hw.Pulses, Measurements: c.pulsed}}
		if suspects := r.Suspects(); c.want == "" {
			g.Expect(suspects).To(BeEmpty(), name)
		} else {
			g.Expect(suspects).To(HaveLen(1), name)
			g.Expect(suspects[0].Part+" "+suspects[0].Why).To(MatchRegexp(c.want), name)
		}
		r.Emulated = true
		g.Expect(r.Suspects()).To(BeEmpty(), name)
	}
	NewWithT(t).Expect(commissionedRun().HowToClearTheBench()).To(MatchRegexp(`2026-03-01, 10 days before.*"EM-1" again`))
}

func TestARunIsWarnedOfAReferenceThatDoesNotFit(t *testing.T) {
	NewWithT(t).Expect(commissionedRun().Cautions()).To(BeEmpty())
	for title, change := range map[string]func(*evidence.Record){
		"The unit is its own reference":    func(r *evidence.Record) { r.Unit = " em-1 " },
		"Another station":                  func(r *evidence.Record) { r.Station = "hall" },
		"Other boxes":                      func(r *evidence.Record) { r.Bench.Boxes[0].Serial = "8" },
		"Rehearsal":                        func(r *evidence.Record) { r.Bench.Combined.Rehearsal = true },
		"Commissioning, not an acceptance": func(r *evidence.Record) { r.Commissioning, r.Unit = true, "EM-1" },
	} {
		r := commissionedRun()
		change(r)
		NewWithT(t).Expect(r.Cautions()).To(HaveExactElements(HaveField("Title", title)))
	}
}

func TestEachAssumptionSaysWhoSettledIt(t *testing.T) {
	g, r := NewWithT(t), commissionedRun()
	c := r.Profile.Commissioning
	c.Confirmed, c.Refuted, c.Readings = []string{"mode", "gate"}, []string{"swap", "reply-time"}, map[string]string{"drop": "x"}
	r.StatedLimits, r.Findings = []string{"reply-time"}, []evidence.Finding{{Assumption: "mode", Standing: evidence.Confirmed}}
	for id, want := range map[string]string{
		"mode": "confirmed by this run", "gate": "confirmed by commissioning", "swap": "refuted by commissioning",
		"drop": "another reading holds by commissioning", "reply-time": "confirmed by the bench file's stated limit",
		"queue": "confirmed by the user's word", "resets": "not confirmed by ",
	} {
		s := r.Settlement(evidence.Assumption{Assumption: fixtures.Assumption{ID: id}, Confirmed: id != "resets"})
		g.Expect(string(s.Standing) + " by " + s.By).To(Equal(want))
	}
}

func TestAMeasurementRemarksOnReadingsAndDoubt(t *testing.T) {
	for remark, m := range map[string]evidence.Measurement{
		`limits follow another reading of "gate": "long"`: {Reading: "long", Fits: map[string]bool{"long": true}, Margin: new(0.0)},
		`fits another known reading of "gate": "long"`: {
			Outcome: evidence.Inconclusive, Fits: map[string]bool{"long": true, "short": false}, Margin: new(-1.0),
		},
		"in doubt": {Outcome: evidence.Inconclusive, Margin: new(0.1), Doubt: 0.4},
	} {
		m.Assumes = []string{"gate"}
		NewWithT(t).Expect(m.Remarks()).To(HaveExactElements(ContainSubstring(remark)))
	}
}
