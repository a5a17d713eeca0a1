package campaign_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// suiteOf has a spec for each procedure. Each begins by putting the unit in OPER, so that the safing has work to do.
func suiteOf(bodies ...func(*DFEE)) Suite {
	return Suite{Name: "own", Specs: func() {
		for i, body := range bodies {
			ginkgo.It(fmt.Sprint("spec ", i+1), Verifies("MODE-01"), With(func(dfee *DFEE) {
				dfee.Configure(lsl.DefaultConfig())
				dfee.Enter(lsl.Oper)
				body(dfee)
			}))
		}
	}}
}

func passes(*DFEE)  { Measure("right", 0).To(BeZero()) }
func fails(*DFEE)   { Measure("wrong", 1).To(BeZero()) }
func guesses(*DFEE) { Measure("guess", 1).Assuming("p-pa").To(BeZero()) }

func outcomes(r *evidence.Record) (all []evidence.Outcome) {
	for _, s := range r.Specs {
		all = append(all, s.Outcome)
	}
	return all
}

func TestASpecsOutcomeAndWhatItMeansForTheRun(t *testing.T) {
	// What becomes of the spec, of a sound one after it, and of the run.
	var (
		pass    = []evidence.Outcome{evidence.Passed, evidence.Passed, evidence.Passed}
		failure = []evidence.Outcome{evidence.Failed, evidence.Passed, evidence.Failed}
		doubt   = []evidence.Outcome{evidence.Inconclusive, evidence.Passed, evidence.Incomplete}
		notRun  = []evidence.Outcome{evidence.NotRun, evidence.Passed, evidence.Incomplete}
		abort   = []evidence.Outcome{evidence.Aborted, evidence.NotRun, evidence.Aborted}
	)
	for name, c := range map[string]struct {
		body func(*DFEE)
		want []evidence.Outcome
	}{
		"within limits":           {passes, pass},
		"out of limits":           {fails, failure},
		"a plain assertion":       {func(*DFEE) { Expect(1).To(Equal(2)) }, failure},
		"a guessed code refused":  {func(d *DFEE) { d.Enter(lsl.Diag) }, doubt},
		"a failure, then a guess": {func(d *DFEE) { fails(d); guesses(d) }, failure},
		"a guess":                 {guesses, doubt},
		"a guess, then a failure": {func(d *DFEE) { guesses(d); fails(d) }, failure},
		"a step on a guess":       {func(d *DFEE) { d.Step("guessing"); d.Assuming("p-pa"); fails(d) }, doubt},
		"the step after it":       {func(d *DFEE) { d.Assuming("p-pa"); d.Step("knowing"); fails(d) }, failure},
		"no measurement":          {func(*DFEE) {}, doubt},
		"no limits":               {func(*DFEE) { Measure("noted", 1).Record() }, doubt},
		"another requirement":     {func(*DFEE) { Measure("tags", 0).For("HK-04").To(BeZero()) }, doubt},
		"given up half way":       {func(d *DFEE) { passes(d); d.CannotJudge("no cable") }, doubt},
		"given up at once":        {func(d *DFEE) { d.CannotJudge("no cable") }, notRun},
		"a panic":                 {func(*DFEE) { panic("oops") }, abort},
		"an unknown requirement":  {func(*DFEE) { Measure("tags", 0).For("ZZZ-01").To(BeZero()) }, abort},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			record := campaigntest.Run(t, onHardware(emulated(t, emulator.Options{}), suiteOf(c.body, passes)))
			g.Expect(append(outcomes(record), record.Verdict)).To(Equal(c.want))
			g.Expect(record.Safe).To(BeTrue())
		})
	}
}

func TestAConfirmedAssumptionExcusesNothing(t *testing.T) {
	c := onHardware(emulated(t, emulator.Options{}), suiteOf(guesses))
	c.Record.Profile.Behaviour.Confirmed = []string{"p-pa"}
	NewWithT(t).Expect(campaigntest.Run(t, c).Verdict).To(Equal(evidence.Failed))
}

func TestARefusedCommandFailsTheLinksRequirement(t *testing.T) {
	g := NewWithT(t)
	refused := suiteOf(func(d *DFEE) { d.Enter(lsl.Diag); passes(d) })
	record := campaigntest.Run(t, campaigntest.New(emulated(t, emulator.Options{}), refused))
	g.Expect(record).To(And(HaveField("Verdict", evidence.Failed), HaveField("Safe", true)))
	g.Expect(record.Specs[0].Measurements).To(HaveEach(HaveField("Requirement", "LSL-01")), "the procedure goes no further")
}

func TestHardwareIsNotTouchedWithoutConsent(t *testing.T) {
	c := onHardware(emulated(t, emulator.Options{}), suiteOf(passes))
	c.Record.Consent = false
	NewWithT(t).Expect(c.Run(t.Context())).To(MatchError(ContainSubstring("nothing was sent")))
}

// unpluggable is a box that fails once it has a cause.
type unpluggable struct {
	hw.Box
	cause error
}

func (u *unpluggable) Next(ctx context.Context) (hw.Report, error) {
	if u.cause != nil {
		return nil, u.cause
	}
	return u.Box.Next(ctx)
}

func TestABenchFaultNeverBlamesTheUnit(t *testing.T) {
	g, box := NewWithT(t), &unpluggable{Box: emulated(t, emulator.Options{})}
	record := campaigntest.Run(t, campaigntest.New(box, suiteOf(func(d *DFEE) {
		fails(d)
		box.cause = errors.New("unplugged")
		d.Summary()
	}, passes)))
	g.Expect(outcomes(record)).To(Equal([]evidence.Outcome{evidence.BenchFault, evidence.NotRun}))
	g.Expect(record.Specs[0].Measurements[0].Outcome).To(Equal(evidence.Inconclusive))
	g.Expect(record).To(And(
		HaveField("Verdict", evidence.BenchFault), HaveField("Reason", ContainSubstring("unplugged")), HaveField("Safe", false)))
}

func TestACancelledRunEndsSafely(t *testing.T) {
	g := NewWithT(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	interrupted := func(d *DFEE) { cancel(campaign.Abort{Reason: "stopped by hand"}); d.Summary() }
	c := campaigntest.New(emulated(t, emulator.Options{}), suiteOf(fails, interrupted, passes))
	g.Expect(c.Run(ctx)).To(Succeed())
	g.Expect(outcomes(c.Record)).To(Equal([]evidence.Outcome{evidence.Failed, evidence.Aborted, evidence.NotRun}))
	g.Expect(c.Record).To(And(
		HaveField("Verdict", evidence.Aborted), HaveField("Reason", "stopped by hand"), HaveField("Safe", true)))
}

// fullDisk is a listener that cannot keep a spec.
type fullDisk struct{}

func (fullDisk) RunBegan(*evidence.Record) error                    { return nil }
func (fullDisk) SpecChanged(*evidence.Record, *evidence.Spec) error { return nil }
func (fullDisk) SpecEnded(*evidence.Record, *evidence.Spec) error   { return errors.New("no room") }

func TestAListenersErrorAbortsTheRun(t *testing.T) {
	g, c := NewWithT(t), campaigntest.New(emulated(t, emulator.Options{}), suiteOf(passes, passes))
	c.Listeners = []campaign.Listener{fullDisk{}}
	g.Expect(outcomes(campaigntest.Run(t, c))).To(Equal([]evidence.Outcome{evidence.Passed, evidence.NotRun}))
	g.Expect(c.Record).To(And(HaveField("Verdict", evidence.Aborted), HaveField("Reason", "no room"), HaveField("Safe", true)))
}

func TestAMeasurementPointsToItsStepAndFrames(t *testing.T) {
	g := NewWithT(t)
	spec := campaigntest.Run(t, campaigntest.New(emulated(t, emulator.Options{}), suiteOf(func(d *DFEE) {
		d.Step("waiting")
		d.Wait(3 * lsl.FramePeriod)
		passes(d)
		Measure("overall", 0).Overall().To(BeZero())
	}))).Specs[0]
	local, overall := spec.Measurements[0], spec.Measurements[1]
	g.Expect(spec.StepOf(local)).To(Equal("waiting"))
	g.Expect(local.Frames.Duration()).To(Equal(3 * lsl.FramePeriod))
	g.Expect(local.Requirement).To(Equal("MODE-01"))
	g.Expect(overall.Frames).To(Equal(evidence.Span{First: spec.Frames.First, Last: local.Frames.Last}))
}
