package evidence_test

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// restingOn is a measurement of a commissioning that is within its limits, or not.
func restingOn(within bool, assumptions ...string) evidence.Measurement {
	m := evidence.Measurement{Name: "errors", Value: new(0.0), High: new(0.0), Assumes: assumptions}
	if !within {
		m.Value, m.Unjudged = new(1.0), assumptions
	}
	m.Judge()
	return m
}

func commissioningOf(measurements ...evidence.Measurement) *evidence.Record {
	r := &evidence.Record{
		Verdict: evidence.Passed, Unit: "EM-1", Started: time.Now(),
		Specs: []*evidence.Spec{{Outcome: evidence.Passed, Measurements: measurements}},
		Setup: evidence.Setup{Commissioning: true, Profile: lsl.DefaultProfile()},
	}
	r.Findings = r.TryAssumptions()
	return r
}

func TestWhatMeasurementsSayOfTheirAssumptions(t *testing.T) {
	inDoubt := restingOn(false, "gate", "hsl")
	inDoubt.Outcome = evidence.Inconclusive
	for name, c := range map[string]struct {
		measurements []evidence.Measurement
		gate, queue  evidence.Standing
	}{
		"all hold": {
			[]evidence.Measurement{restingOn(true, "gate")}, evidence.Confirmed, evidence.NotObservable},
		"one of many fails": {
			[]evidence.Measurement{restingOn(true, "gate"), restingOn(false, "gate")}, evidence.Refuted, evidence.NotObservable},
		"either could be wrong": {
			[]evidence.Measurement{restingOn(false, "gate", "queue"), restingOn(true, "queue")}, evidence.Refuted, evidence.Refuted},
		"one is known to be wrong": {
			[]evidence.Measurement{restingOn(false, "queue", "gate"), restingOn(false, "gate"), restingOn(true, "queue")},
			evidence.Refuted, evidence.Confirmed},
		"only beside a wrong one": {
			[]evidence.Measurement{restingOn(true, "queue", "gate"), restingOn(false, "gate")}, evidence.Refuted, evidence.NotObservable},
		"the packets did not decode": {
			[]evidence.Measurement{inDoubt}, evidence.NotObservable, evidence.NotObservable},
	} {
		r := commissioningOf(c.measurements...)
		gate, _ := r.Finding("gate")
		queue, _ := r.Finding("queue")
		NewWithT(t).Expect([]evidence.Standing{gate.Standing, queue.Standing}).To(HaveExactElements(c.gate, c.queue), name)
	}
}

func TestOnlyASoundCommissioningEarnsAProfile(t *testing.T) {
	g, r := NewWithT(t), commissioningOf(restingOn(true, "gate"), restingOn(false, "queue"))
	g.Expect(*r.CommissionedProfile().Commissioning).To(And(HaveField("Unit", "EM-1"), HaveField("Emulated", false),
		HaveField("Confirmed", ConsistOf("gate")), HaveField("Refuted", ConsistOf("queue"))))

	r.Emulated, r.Profile = true, r.Profile.ForEmulator()
	onEmulator := r.CommissionedProfile()
	g.Expect(onEmulator.Commissioning.Emulated).To(BeTrue())
	onEmulator.Commissioning = nil
	for _, f := range r.Findings {
		g.Expect(onEmulator.Confirmed(f.Assumption)).To(BeFalse(), f.Assumption)
	}

	r.Verdict = evidence.Failed
	g.Expect(r.CommissionedProfile()).To(BeNil())
}
