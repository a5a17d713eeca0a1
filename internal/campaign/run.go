package campaign

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/fixtures"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
)

// Campaign is a run that is ready to start.
type Campaign struct {
	Suites []Suite
	Box    hw.Box
	// Record holds the set-up, and is filled as the run goes.
	Record *evidence.Record
	// Listeners hear of the run's progress. An error from one aborts the run.
	Listeners []Listener
	// Test, if set, runs under go test: with Ginkgo's flags and its own output.
	Test ginkgo.GinkgoTestingT
}

// Listener hears of a run's progress. The record does not change during a call.
type Listener interface {
	RunBegan(*evidence.Record) error
	// SpecChanged is called when a spec begins, and at its first troubles.
	SpecChanged(*evidence.Record, *evidence.Spec) error
	SpecEnded(*evidence.Record, *evidence.Spec) error
}

// Abort is a cause of cancellation that is no fault of the bench, such as a signal.
type Abort struct{ Reason string }

func (a Abort) Error() string { return a.Reason }

// grace is how long a cancelled spec may take to notice, before the unit is made safe without it.
const grace = time.Second

type quietT struct{}

func (quietT) Fail() {}

func (c *Campaign) configuration() (types.SuiteConfig, types.ReporterConfig) {
	if c.Test == nil {
		return configure(c.Record.Focus)
	}
	suite, reporter := ginkgo.GinkgoConfiguration()
	suite.Timeout, suite.FailOnEmpty = forEver, true
	return suite, reporter
}

func (c *Campaign) newDPE() *egse.DPE {
	dpe := egse.New(c.Box, c.Record.Profile)
	dpe.Consent = c.Record.Consent
	return dpe
}

// Prepare checks that the campaign can run, and fills the record with its plan. It sends nothing.
func (c *Campaign) Prepare() (err error) {
	config, _ := c.configuration()
	if c.Record.Specs, err = plan(c.Suites, config); err != nil {
		return err
	}
	return c.prepareRecord()
}

func (c *Campaign) prepareRecord() error {
	r, dpe := c.Record, c.newDPE()
	r.Format, r.Started, r.Emulated, r.Partial = evidence.Format, now(), dpe.Info().Emulated, len(r.Omitted) > 0
	r.Verdict, r.Profile, r.Requirements = evidence.Incomplete, dpe.Profile(), Requirements(c.Suites)
	r.Suites, r.Anomalies, r.Configurations = nil, []evidence.Anomaly{}, []evidence.Configuration{}
	for _, s := range c.Suites {
		r.Suites = append(r.Suites, s.Name)
	}
	for _, a := range fixtures.Assumptions() {
		r.Assumptions = append(r.Assumptions, evidence.Assumption{Assumption: a, Confirmed: r.Profile.Confirmed(a.ID)})
	}
	return CheckConsent(dpe)
}

// Run carries out the campaign and completes its record. It makes the unit safe on entry and on every way out.
// Its only errors are those of [Campaign.Prepare], which it calls if need be.
func (c *Campaign) Run(ctx context.Context) error {
	r := c.Record
	if r.Specs == nil {
		if err := c.Prepare(); err != nil {
			return err
		}
	}
	s := newSession(ctx, c)
	defer s.cancel(nil)
	s.tell(func(l Listener) error { return l.RunBegan(r) })

	done := make(chan struct{})
	go func() {
		defer close(done)
		defer s.recoverPanic()
		if s.start() {
			c.runSpecs(s)
		}
	}()
	select {
	case <-done:
	case <-s.ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
		}
	}
	s.finish()
	return nil
}

func (c *Campaign) runSpecs(s *Session) {
	suiteConfig, reporterConfig := c.configuration()
	current.Store(s)
	declare(c.Suites, s.hooks)
	gomega.RegisterFailHandler(ginkgo.Fail)
	t := c.Test
	if t == nil {
		t, formatter.ColorableStdOut = quietT{}, io.Discard
	}
	ginkgo.RunSpecs(t, title, suiteConfig, reporterConfig)
}

// CheckConsent refuses to go near a unit that may not be sent mode commands, since it could not be made safe.
func CheckConsent(dpe *egse.DPE) error {
	if err := dpe.Allow("mode"); err != nil {
		return fmt.Errorf("nothing was sent: %w. Check the entry and set confirmed = true, or pass --allow-unconfirmed", err)
	}
	return nil
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func (s *Session) recoverPanic() {
	if cause := recover(); cause != nil {
		s.cancel(Abort{fmt.Sprint("the harness panicked: ", cause)})
	}
}

func (s *Session) start() bool {
	err := s.DPE.Start(s.ctx, s.Setup.Bench.SwitchesItself())
	failure, answeredWrongly := errors.AsType[*egse.UnitError](err)
	switch {
	case err == nil:
		return true
	case answeredWrongly && failure.Assumption != "":
		s.cancel(doubt{FirstContactFailure(failure)})
	case answeredWrongly && len(failure.Reply) == 0:
		s.cancel(errors.New(FirstContactFailure(failure)))
	case answeredWrongly:
		return true // The specs will show what is wrong with it.
	default:
		s.cancel(err)
	}
	return false
}

// FirstContactFailure words a first exchange that failed although the box worked, with each cause that could explain it.
func FirstContactFailure(failure *egse.UnitError) string {
	text := fmt.Sprintf("first contact failed: %v. ", failure)
	if len(failure.Reply) == 0 {
		text += "The box works, but the unit does not answer: either the unit is dead, " +
			"or its supply or its Low Speed Link (LSL) cable is at fault"
	} else {
		text += "Either the unit is faulty, or its supply or its Low Speed Link (LSL) cable is"
	}
	if failure.Assumption != "" {
		text += fmt.Sprintf(". If all three are good, [%s] in the interface profile is likely wrong", failure.Assumption)
	}
	return text
}

// doubt ends a run on an assumption that is not confirmed.
type doubt struct{ reason string }

func (d doubt) Error() string { return d.reason }

// outcomeOf classes what stopped a run.
func outcomeOf(cause error) evidence.Outcome {
	if _, ok := errors.AsType[doubt](cause); ok {
		return evidence.Incomplete
	}
	if _, ok := errors.AsType[Abort](cause); ok || errors.Is(cause, context.Canceled) {
		return evidence.Aborted
	}
	return evidence.BenchFault
}

func (s *Session) finish() {
	cause := context.Cause(s.ctx)
	s.cancel(Abort{"the run is over"}) // This revokes the link from a spec that is still going.
	safing := s.DPE.Safe(s.ctx)

	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.record
	if _, unit := errors.AsType[*egse.UnitError](safing); cause == nil && safing != nil && (!unit || evidence.Tally(r.Specs)[evidence.Failed] == 0) {
		cause = fmt.Errorf("safing failed: %w", safing)
	}
	var stopped evidence.Outcome
	if cause != nil {
		stopped, r.Reason = outcomeOf(cause), cause.Error()
		s.noteLocked("the run stopped: " + r.Reason)
		s.endSpecLocked(stopped, r.Reason)
	}
	if r.Safe = safing == nil; !r.Safe {
		s.noteLocked("STDBY was not confirmed: " + safing.Error())
	}
	r.Ended, r.Frames, r.Verdict = now(), s.DPE.Frame(), evidence.Verdict(r.Specs, stopped)
	if r.Commissioning {
		r.Findings = r.TryAssumptions()
	}
	s.closed = true
}
