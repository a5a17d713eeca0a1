package evidence_test

import (
	"bytes"
	"encoding/xml"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
)

type counts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junit struct {
	counts
	Name  string `xml:"name,attr"`
	Cases []struct {
		Name    string  `xml:"name,attr"`
		Seconds float64 `xml:"time,attr"`
		Failure struct {
			Message string `xml:"message,attr"`
		} `xml:"failure"`
	} `xml:"testsuite>testcase"`
}

func junitOf(t *testing.T, r evidence.Record) (parsed junit) {
	t.Helper()
	var text bytes.Buffer
	NewWithT(t).Expect(r.WriteJUnit(&text)).To(Succeed())
	NewWithT(t).Expect(xml.Unmarshal(text.Bytes(), &parsed)).To(Succeed())
	return parsed
}

func TestJUnitIsGreenOnlyForAPassAndFailsOnlyTheUnit(t *testing.T) {
	for _, c := range []struct {
		spec, verdict evidence.Outcome
		want          counts
	}{
		{evidence.Passed, evidence.Passed, counts{Tests: 1}},
		{evidence.Failed, evidence.Failed, counts{Tests: 1, Failures: 1}},
		{evidence.NotRun, evidence.Incomplete, counts{Tests: 2, Skipped: 1, Errors: 1}},
		{evidence.Inconclusive, evidence.Incomplete, counts{Tests: 2, Skipped: 1, Errors: 1}},
		{evidence.Passed, evidence.Aborted, counts{Tests: 2, Errors: 1}},
		{evidence.BenchFault, evidence.BenchFault, counts{Tests: 2, Errors: 2}},
	} {
		parsed := junitOf(t, evidence.Record{Specs: specsThat(c.spec), Verdict: c.verdict})
		NewWithT(t).Expect(parsed.counts).To(Equal(c.want), "a spec %s in a run %s", c.spec, c.verdict)
	}
}

func TestJUnitCarriesTheMarksTheBenchTimeAndTheFirstFailure(t *testing.T) {
	g := NewWithT(t)
	spec := &evidence.Spec{
		Suite: "own", Name: `keeps <tags> & "words"`, Outcome: evidence.Failed, Frames: evidence.Span{First: 8, Last: 28},
		Measurements: []evidence.Measurement{{Outcome: evidence.Passed}, wrongTags()},
	}
	parsed := junitOf(t, evidence.Record{Specs: []*evidence.Spec{spec}, Verdict: evidence.Failed, Emulated: true, Partial: true})
	g.Expect(parsed.Name).To(HaveSuffix("(emulator, partial)"))
	g.Expect(parsed.Cases).To(HaveExactElements(And(
		HaveField("Name", spec.Name), HaveField("Seconds", 2.5), HaveField("Failure.Message", wrongTags().String()))))
}
