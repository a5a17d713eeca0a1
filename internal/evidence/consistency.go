package evidence

import (
	"errors"
	"fmt"
	"slices"

	"example.com/egse/hw"
)

// Finished is how many specs, from the first, were over when the run stopped.
func (r *Record) Finished() int {
	finished := len(r.Specs)
	if r.Reason == "" {
		return finished
	}
	for finished > 0 && r.Unreached(r.Specs[finished-1]) {
		finished--
	}
	cutShort := func(s *Spec) bool { return s.Outcome == Aborted || s.Outcome == BenchFault || s.Outcome == Incomplete }
	if i := slices.IndexFunc(r.Specs[:finished], cutShort); i >= 0 {
		return i
	}
	return finished
}

// Began is false for a spec that was pending, or that the run never reached.
func (s *Spec) Began() bool { return s.Frames.Last > 0 }

// Contradiction is the first claim of the record that does not follow from the rest of it, or nil.
// It needs neither the recording nor the procedures, so it holds for evidence of any release.
func (r *Record) Contradiction() error {
	claims := Tally(r.Specs[r.Finished():])
	if claims[Passed]+claims[Failed] > 0 || r.Reason != "" && (r.Verdict == Passed || r.Verdict == Failed) {
		return errors.New("the record claims results from after its run had stopped")
	}
	var reached hw.Frame
	for i, s := range r.Specs[:r.Finished()] {
		if err := s.contradiction(reached); err != nil {
			return fmt.Errorf("in spec %d, %s: %w", i+1, s.Title(), err)
		}
		reached = max(reached, s.Frames.Last)
	}
	if due := Verdict(r.Specs, ""); r.Reason == "" && r.Verdict != due {
		return fmt.Errorf("the record's verdict is %s, but its specs give %s", r.Verdict, due)
	}
	return nil
}

// contradiction takes the frame at which the spec before ended, or 0 for the first.
func (s *Spec) contradiction(reached hw.Frame) error {
	for i, m := range s.Measurements {
		judged := m
		judged.Judge()
		excused := judged.Outcome == Failed && m.Outcome == Inconclusive
		if judged.Outcome != m.Outcome && !excused || Number(judged.Margin) != Number(m.Margin) {
			return fmt.Errorf("measurement %d differs from what its own value and limits give: %v is marked %s, with a margin of %s",
				i+1, m, m.Outcome, Number(m.Margin))
		}
		if s.Outcome == Passed && m.Bad() || s.Outcome != Failed && m.Outcome == Failed {
			return fmt.Errorf("the record says %s, but measurement %d is %s", s.Outcome, i+1, m.Outcome)
		}
	}
	switch {
	case !s.Began() && s.Outcome != NotRun:
		return fmt.Errorf("the record says %s, but it took no frames", s.Outcome)
	case s.Began() && reached > 0 && s.Frames.First != reached:
		return fmt.Errorf("it begins in frame %d, but the spec before it ended in frame %d", s.Frames.First, reached)
	}
	return nil
}
