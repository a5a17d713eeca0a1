package campaign

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
)

// hooks ties each Ginkgo spec to its place in the record.
func (s *Session) hooks() {
	ginkgo.BeforeEach(s.beforeSpec)
	ginkgo.AfterEach(s.afterSpec)
	ginkgo.ReportAfterEach(s.reportSpec)
}

func (s *Session) beforeSpec() {
	title := describe(ginkgo.CurrentSpecReport()).Title()
	if s.tape != nil && !s.cue(s.tape.Spec(title)) {
		ginkgo.Skip("it was not recorded")
	}
	if s.ctx.Err() != nil {
		ginkgo.Skip("the run has stopped")
	}
	spec := s.beginSpec(title)
	if spec == nil {
		ginkgo.Skip("the run has stopped")
	}
	err := s.DPE.Require(spec.Needs)
	if err == nil && s.DPE.Info().Functions.Has(hw.Clock8Hz) {
		err = s.DPE.SetClock(s.ctx, true)
	}
	if err != nil {
		s.Halt(err)
		ginkgo.Skip(err.Error())
	}
}

func (s *Session) beginSpec(title string) *evidence.Spec {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.record.Specs, func(spec *evidence.Spec) bool { return spec.Title() == title })
	if s.closed || i < 0 {
		return nil
	}
	s.spec, s.state = s.record.Specs[i], specState{}
	s.spec.Outcome, s.spec.Reason, s.spec.Frames = evidence.Running, "", evidence.Span{First: s.DPE.Frame(), Last: s.DPE.Frame()}
	s.changedLocked()
	return s.spec
}

// afterSpec makes the unit safe, and tells Ginkgo of the failures that the spec measured and went on from.
func (s *Session) afterSpec() {
	var commanded bool
	s.edit(func(spec *evidence.Spec) { commanded = s.DPE.Frame() != spec.Frames.First })
	if s.ctx.Err() == nil && commanded {
		s.Step("returning to STDBY")
		if err := s.DPE.Safe(s.ctx); err != nil {
			s.Halt(err)
			if _, unit := errors.AsType[*egse.UnitError](err); unit {
				s.Note("STDBY was not confirmed: " + err.Error())
			}
		}
	}
	var failures string
	s.edit(func(spec *evidence.Spec) {
		if slices.ContainsFunc(spec.Measurements, evidence.Measurement.Bad) {
			failures = spec.Explain(20)
		}
	})
	if failures != "" {
		ginkgo.Fail(failures)
	}
}

func (s *Session) reportSpec(report ginkgo.SpecReport) {
	failure := report.Failure
	switch report.State {
	case types.SpecStatePanicked:
		s.cancel(Abort{fmt.Sprintf("a spec panicked at %s: %s", failure.Location, failure.ForwardedPanic)})
	case types.SpecStateTimedout:
		s.cancel(Abort{"a spec timed out"})
	case types.SpecStateInterrupted, types.SpecStateAborted:
		s.cancel(Abort{"interrupted"})
	default:
	}
	var measured, clean bool
	s.edit(func(spec *evidence.Spec) {
		measured, clean = len(spec.Measurements) > 0, s.state.linkErrors == 0 && s.state.notRun == ""
	})
	if measured && clean && s.ctx.Err() == nil {
		s.measureLink(linkMeasurement(0), true)
	}
	s.edit(func(spec *evidence.Spec) {
		if cause := context.Cause(s.ctx); cause != nil {
			s.endSpecLocked(outcomeOf(cause), cause.Error())
		} else {
			s.endSpecLocked(s.judge(spec, report))
		}
	})
}

func (s *Session) judge(spec *evidence.Spec, report ginkgo.SpecReport) (evidence.Outcome, string) {
	has := func(outcome evidence.Outcome) int {
		return slices.IndexFunc(spec.Measurements, func(m evidence.Measurement) bool { return m.Outcome == outcome })
	}
	switch {
	case has(evidence.Failed) >= 0:
		return evidence.Failed, spec.Reason
	case has(evidence.Inconclusive) >= 0:
		return evidence.Inconclusive, s.whyInconclusive(spec, spec.Measurements[has(evidence.Inconclusive)])
	case s.state.notRun != "" && has(evidence.Passed) >= 0:
		return evidence.Inconclusive, s.state.notRun
	case s.state.notRun != "":
		return evidence.NotRun, s.state.notRun
	case report.State == types.SpecStateSkipped:
		return evidence.NotRun, report.Failure.Message
	case report.State != types.SpecStatePassed: // A plain Gomega assertion.
		return evidence.Failed, fmt.Sprintf("%s: %s", report.Failure.Location, report.Failure.Message)
	}
	var unjudged []string
	for _, m := range spec.Measurements {
		if !slices.Contains(spec.Requirements, m.Requirement) {
			continue
		}
		if m.Outcome == evidence.Passed {
			return evidence.Passed, ""
		}
		unjudged = union(unjudged, m.Unjudged)
	}
	if unjudged != nil {
		return evidence.Recorded, "its checks rest on guesses that do not hold for the reference unit: " + strings.Join(unjudged, ", ")
	}
	return evidence.Inconclusive, "the spec measured nothing against its requirements"
}

func (s *Session) endSpecLocked(outcome evidence.Outcome, reason string) {
	spec := s.spec
	if spec == nil {
		return
	}
	spec.End(outcome, reason, s.DPE.Frame())
	s.spec, s.record.Frames = nil, spec.Frames.Last
	s.tell(func(l Listener) error { return l.SpecEnded(s.record, spec) })
}
