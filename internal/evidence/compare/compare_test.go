package compare_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/compare"
)

type reading struct {
	step  string
	value float64
}

// runOf is a run of one spec, which measures a delay of 0 to 100 in each step.
func runOf(commit string, readings ...reading) *evidence.Record {
	spec := &evidence.Spec{Suite: "timing", Name: "delays", Outcome: evidence.Passed}
	for i, r := range readings {
		m := evidence.Measurement{Name: "delay", Value: &r.value, Low: new(0.0), High: new(100.0), Step: i}
		if m.Judge(); m.Bad() {
			spec.Outcome = evidence.Failed
		}
		spec.Steps, spec.Measurements = append(spec.Steps, evidence.Step{Text: r.step}), append(spec.Measurements, m)
	}
	return &evidence.Record{Tool: evidence.Tool{Commit: commit}, Verdict: spec.Outcome, Specs: []*evidence.Spec{spec}}
}

func kinds(a, b *evidence.Record) (found []compare.Kind) {
	for _, change := range compare.Runs(a, b, 0.1) {
		found = append(found, change.Kind)
	}
	return found
}

func TestChangesWithinOneRelease(t *testing.T) {
	g, before := NewWithT(t), runOf("a", reading{"first", 10})
	g.Expect(kinds(before, runOf("a", reading{"first", 14}))).To(BeEmpty())
	g.Expect(kinds(before, runOf("a", reading{"first", 16}))).To(HaveExactElements(compare.Drifted))
	g.Expect(kinds(before, runOf("a", reading{"first", 101}))).To(HaveExactElements(compare.Regressed, compare.Regressed))
	g.Expect(kinds(runOf("a", reading{"first", 101}), before)).To(HaveExactElements(compare.Improved, compare.Improved))
}

func TestAnotherReleasesMeasurementsAreMatchedByTheirSteps(t *testing.T) {
	g, before := NewWithT(t), runOf("a", reading{"first", 10}, reading{"second", 90})
	g.Expect(kinds(before, runOf("b", reading{"first", 10}, reading{"second", 90}))).To(BeEmpty())
	withNewStep := runOf("b", reading{"new", 50}, reading{"first", 10}, reading{"second", 90})
	g.Expect(kinds(before, withNewStep)).To(HaveExactElements(compare.Revised))
	*withNewStep.Specs[0].Measurements[2].Value = 50
	g.Expect(kinds(before, withNewStep)).To(HaveExactElements(compare.Revised, compare.Drifted))
}

func TestASpecAddedSinceIsNoRegression(t *testing.T) {
	before, after := runOf("a", reading{"first", 10}), runOf("b", reading{"first", 10})
	after.Specs = append(after.Specs, &evidence.Spec{Suite: "random", Name: "new", Outcome: evidence.Passed})
	NewWithT(t).Expect(kinds(before, after)).To(HaveExactElements(compare.Added))
	NewWithT(t).Expect(kinds(after, before)).To(HaveExactElements(compare.Dropped))
}
