package report_test

import (
	"bytes"
	"encoding/csv"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/fixtures"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/report"
	"example.com/egse/lsl"
)

// spec sets out to verify one requirement, and has a measurement of HK-04 for each outcome in measured.
func spec(verifies string, outcome evidence.Outcome, measured ...evidence.Outcome) *evidence.Spec {
	s := &evidence.Spec{
		Suite: "own", Name: "counts", Requirements: []string{verifies}, Outcome: outcome, Frames: evidence.Span{First: 8, Last: 24},
	}
	for _, m := range measured {
		s.Measurements = append(s.Measurements, evidence.Measurement{Name: "tags", Requirement: "HK-04", Outcome: m, Margin: new(0.0)})
	}
	return s
}

func recordOf(specs ...*evidence.Spec) *evidence.Record {
	return &evidence.Record{
		Specs: specs, Verdict: evidence.Verdict(specs, ""), Safe: true,
		Setup:        evidence.Setup{Profile: lsl.DefaultProfile(), BaseConfig: evidence.SettingsOf(lsl.DefaultConfig())},
		Requirements: []fixtures.Requirement{{ID: "HK-04", Text: "It counts tags.", Source: "table 1"}},
	}
}

func TestARequirementIsMetOnlyWhenAllOfItsChecksPass(t *testing.T) {
	const passed, failed, doubted = evidence.Passed, evidence.Failed, evidence.Inconclusive
	sound := spec("HK-04", passed, passed)
	partial := recordOf(sound)
	partial.Omitted = []evidence.Omission{{Spec: "own: counts more", Requirements: []string{"HK-04"}}}
	for name, c := range map[string]struct {
		record *evidence.Record
		want   report.Compliance
	}{
		"all passed":                     {recordOf(sound, sound), report.Yes},
		"another requirement failed":     {recordOf(sound, spec("HK-05", failed)), report.Yes},
		"one measurement failed":         {recordOf(sound, spec("HK-04", failed, passed, failed)), report.No},
		"another spec found it broken":   {recordOf(sound, spec("HK-05", failed, failed)), report.No},
		"a plain assertion failed":       {recordOf(spec("HK-04", failed, passed)), report.No},
		"one spec did not run":           {recordOf(sound, spec("HK-04", evidence.NotRun)), report.Partial},
		"one spec was left out":          {partial, report.Partial},
		"another spec doubts it":         {recordOf(sound, spec("HK-05", doubted, doubted)), report.Partial},
		"it was only checked in passing": {recordOf(spec("HK-05", passed, passed)), report.Partial},
		"its spec did not measure it":    {recordOf(spec("HK-04", passed)), report.NotRun},
		"no spec":                        {recordOf(), report.NotRun},
	} {
		NewWithT(t).Expect(report.Matrix(c.record)[0].Compliance).To(Equal(c.want), name)
	}
}

func TestTheMatrixPointsToItsEvidenceAndLeavesTheClosingToAPerson(t *testing.T) {
	g, record := NewWithT(t), recordOf(spec("HK-04", evidence.Failed, evidence.Passed, evidence.Failed))
	record.Unit, record.Emulated = `=HYPERLINK("x","y")`, true
	var text bytes.Buffer
	g.Expect(report.WriteMatrix(&text, record)).To(Succeed())
	g.Expect(csv.NewReader(&text).ReadAll()).To(HaveExactElements(HaveLen(12), []string{
		"HK-04", "It counts tags.", "table 1", "test", "own: counts", "1 measurements passed, 1 failed; frames 8-24", "no", "",
		"'" + record.Unit, "emulator", "", "",
	}))
}

func TestNoCellIsAFormula(t *testing.T) {
	g := NewWithT(t)
	for _, formula := range []string{"=1", "+1", "-1", "@A1", "  =1", "\tx"} {
		g.Expect(report.AsText(formula)).To(Equal("'" + formula))
	}
	for _, plain := range []string{"", " ", "FM-2", "a=b"} {
		g.Expect(report.AsText(plain)).To(Equal(plain))
	}
}

func TestTheViewsSayWhatWasNotJudgedAndWhy(t *testing.T) {
	g, setAside := NewWithT(t), spec("HK-04", evidence.Recorded, evidence.Recorded)
	setAside.Measurements[0].Unjudged = []string{"gate"}
	const why = `1 measurement recorded, not judged: commissioning refuted the guess "gate"`
	for compliance, r := range map[report.Compliance]*evidence.Record{
		report.NotJudged: recordOf(setAside),
		report.Partial:   recordOf(setAside, spec("HK-04", evidence.Passed, evidence.Passed)),
		report.No:        recordOf(setAside, spec("HK-04", evidence.Failed, evidence.Failed)),
	} {
		g.Expect(report.Matrix(r)).To(ContainElement(
			And(HaveField("ID", "HK-04"), HaveField("Compliance", compliance), HaveField("Remark", why))))
		g.Expect(pageOf(t, r)).To(ContainSubstring("specs passed and 1 recorded without being judged"))
	}
}
