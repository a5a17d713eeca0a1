package campaign

import (
	"fmt"
	"slices"

	"example.com/egse/internal/evidence"
)

func union(ids, more []string) []string {
	ids = slices.Clone(ids)
	for _, id := range more {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// Assume makes the rest of the running spec rest on assumptions.
func (s *Session) Assume(ids ...string) {
	s.edit(func(*evidence.Spec) { s.state.assumes = union(s.state.assumes, ids) })
}

// AssumeInStep makes the rest of the current step rest on assumptions.
func (s *Session) AssumeInStep(ids ...string) {
	s.edit(func(*evidence.Spec) { s.state.stepAssumes = union(s.state.stepAssumes, ids) })
}

// Find records what the unit has shown of an assumption. It allows no command that the profile does not.
func (s *Session) Find(f evidence.Finding) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, known := s.record.Finding(f.Assumption); !known && !s.closed {
		s.record.Findings = append(s.record.Findings, f)
	}
}

func (s *Session) settled(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.settledLocked(id)
}

func (s *Session) settledLocked(id string) bool {
	f, found := s.record.Finding(id)
	return found && f.Standing == evidence.Confirmed
}

// Reading names the other reading of an assumption that the checks follow, or is "" for the assumed one.
func (s *Session) Reading(id string) string {
	if c := s.DPE.Profile().Commissioning; c != nil && !s.Setup.Commissioning {
		return c.Readings[id]
	}
	return ""
}

// open tells whether an assumption may be wrong. Commissioning takes nobody's word, except for what the run needs.
func (s *Session) open(id string) bool {
	if s.settledLocked(id) || slices.Contains(s.Setup.StatedLimits, id) {
		return false
	}
	return s.Setup.Commissioning && !evidence.Essential(id) || !s.DPE.Profile().Confirmed(id)
}

func (s *Session) refuted(id string) bool {
	c := s.DPE.Profile().Commissioning
	return c != nil && slices.Contains(c.Refuted, id) &&
		!s.Setup.Commissioning && !evidence.Essential(id) && !slices.Contains(s.Setup.StatedLimits, id)
}

func those(ids []string, that func(string) bool) (found []string) {
	for _, id := range ids {
		if that(id) {
			found = append(found, id)
		}
	}
	return found
}

// Measure judges and records a measurement. With no requirement it takes the spec's first.
// With wholeSpec it draws on all of the spec's traffic, and otherwise on the last step's.
func (s *Session) Measure(m evidence.Measurement, wholeSpec bool) {
	s.edit(func(spec *evidence.Spec) {
		if !wholeSpec {
			m.Assumes = union(m.Assumes, s.state.stepAssumes)
		}
		m.Assumes = union(m.Assumes, those(s.state.assumes, s.open))
		restsOn := union(m.Assumes, spec.Assumes)
		open := those(restsOn, s.open)
		switch m.Judge(); {
		case m.Outcome == evidence.Recorded:
		case s.Setup.Commissioning && m.Outcome == evidence.Failed && !slices.ContainsFunc(open, evidence.Essential):
			m.Unjudged = open
		default:
			m.Unjudged = those(restsOn, s.refuted)
		}
		s.keepLocked(spec, m, open, wholeSpec)
	})
}

// measureLink records failed exchanges. No guess about the unit's behaviour excuses a unit that does not answer.
func (s *Session) measureLink(m evidence.Measurement, wholeSpec bool) {
	s.edit(func(spec *evidence.Spec) {
		s.keepLocked(spec, m, those(m.Assumes, func(id string) bool { return s.open(id) || s.refuted(id) }), wholeSpec)
	})
}

func (s *Session) keepLocked(spec *evidence.Spec, m evidence.Measurement, open []string, wholeSpec bool) {
	if m.Requirement == "" {
		m.Requirement = spec.Requirements[0]
	}
	if err := checkIDs(s.record.Requirements, []string{m.Requirement}, m.Assumes); err != nil {
		s.cancel(Abort{fmt.Sprintf("spec %q is broken: %v", spec.Title(), err)})
	}
	m.Frames = evidence.Span{First: s.lastStep(spec).Frame, Last: s.DPE.Frame()}
	if m.Step = len(spec.Steps) - 1; wholeSpec {
		m.Step, m.Frames.First = -1, spec.Frames.First
	}
	if m.Judge(); m.Outcome == evidence.Failed && len(open) > 0 {
		m.Outcome = evidence.Inconclusive
	}
	if spec.Measurements = append(spec.Measurements, m); m.Bad() {
		s.changedLocked()
	}
}

func (s *Session) whyInconclusive(spec *evidence.Spec, m evidence.Measurement) string {
	open := those(union(m.Assumes, spec.Assumes), func(id string) bool { return s.open(id) || s.refuted(id) })
	if m.InDoubt() || len(open) == 0 {
		return "the bench's uncertainty leaves it in doubt whether the unit meets the limit; a more accurate bench could tell"
	}
	// One that the whole run needs is the likelier cause.
	id := open[max(slices.IndexFunc(open, evidence.Essential), 0)]
	reason := fmt.Sprintf("this rests on the assumption %q, which is not confirmed and may be wrong; the unit is not blamed", id)
	switch {
	case id == "hsl":
		return reason + ". egse hsl learn finds the markers in a capture from egse acquire --hsl"
	case evidence.Essential(id) || s.Setup.Commissioning:
		return reason
	}
	return reason + ". egse commission settles it on a unit known to be good"
}
