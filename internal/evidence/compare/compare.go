// Package compare finds what differs between two records.
package compare

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"example.com/egse/internal/evidence"
)

// Kind is how something differs.
type Kind string

// The kinds of change.
const (
	Regressed  Kind = "regressed"
	Improved   Kind = "improved"
	Changed    Kind = "changed" // From one outcome that is no pass to another.
	Drifted    Kind = "drifted"
	Unfinished Kind = "not finished in B"
	Dropped    Kind = "not in B"
	Added      Kind = "not in A"
)

// Change is one difference. With no measurement, it is the spec's outcome that differs.
type Change struct {
	Kind        Kind   `json:"kind"`
	Spec        string `json:"spec"`
	Measurement string `json:"measurement,omitempty"`
	Before      string `json:"before"`
	After       string `json:"after"`
	Limits      string `json:"limits,omitempty"`
}

// Runs lists the changes from a to b. A measurement has drifted when it has moved by more than that share of its room:
// half the span of two limits, its margin to a single one, or its own size if it has none.
func Runs(a, b *evidence.Record, share float64) (changes []Change) {
	find := func(r *evidence.Record, like *evidence.Spec) int {
		return slices.IndexFunc(r.Specs, func(s *evidence.Spec) bool { return s.Title() == like.Title() })
	}
	for _, before := range a.Specs {
		if find(b, before) < 0 {
			changes = append(changes, Change{Kind: Dropped, Spec: before.Title(), Before: string(before.Outcome), After: "absent"})
		}
	}
	for _, after := range b.Specs {
		i := find(a, after)
		if i < 0 {
			kind := map[bool]Kind{true: Regressed, false: Added}[after.Outcome == evidence.Failed]
			changes = append(changes, Change{Kind: kind, Spec: after.Title(), Before: "absent", After: string(after.Outcome)})
			continue
		}
		before := a.Specs[i]
		if before.Outcome != after.Outcome {
			changes = append(changes, Change{Kind: direction(before.Outcome, after.Outcome), Spec: after.Title(), Before: string(before.Outcome), After: string(after.Outcome)})
		}
		if !unfinished(after.Outcome) {
			changes = append(changes, measurements(before, after, share)...)
		}
	}
	kind := direction(a.Verdict, b.Verdict)
	if a.Verdict == evidence.Passed && b.Verdict != evidence.Passed && !slices.ContainsFunc(changes, func(c Change) bool { return c.Kind == Regressed || c.Kind == kind }) {
		changes = append(changes, Change{Kind: kind, Spec: "the run", Before: string(a.Verdict), After: string(b.Verdict)})
	}
	return changes
}

// unfinished outcomes say nothing of the unit, so they are no regression.
func unfinished(o evidence.Outcome) bool {
	return o == evidence.NotRun || o == evidence.Aborted || o == evidence.BenchFault || o == evidence.Incomplete
}

func direction(before, after evidence.Outcome) Kind {
	switch {
	case unfinished(after) && !unfinished(before):
		return Unfinished
	case before == evidence.Passed || after == evidence.Failed:
		return Regressed
	case after == evidence.Passed:
		return Improved
	}
	return Changed
}

// keys tell a spec's measurements apart. The same name comes again in each step, and may in one.
func keys(s *evidence.Spec) (all []string) {
	seen := map[string]int{}
	for _, m := range s.Measurements {
		seen[m.Label()]++
		all = append(all, fmt.Sprint(m.Label(), "#", seen[m.Label()]))
	}
	return all
}

func measurements(a, b *evidence.Spec, share float64) (changes []Change) {
	earlier := map[string]evidence.Measurement{}
	for i, key := range keys(a) {
		earlier[key] = a.Measurements[i]
	}
	for i, key := range keys(b) {
		after := b.Measurements[i]
		before, known := earlier[key]
		c := Change{Spec: b.Title(), Measurement: after.Label(), Before: evidence.Number(before.Value), After: evidence.Number(after.Value), Limits: after.Limits() + " " + after.Unit}
		switch {
		case known && before.Outcome != after.Outcome, !known && after.Outcome == evidence.Failed:
			c.Kind = direction(before.Outcome, after.Outcome)
		case known && drifted(before, after, share):
			c.Kind = Drifted
		default:
			continue
		}
		changes = append(changes, c)
	}
	return changes
}

// drifted measures from the limits where it can, since they move with the seed and the oscillator.
func drifted(a, b evidence.Measurement, share float64) bool {
	if a.Value == nil || b.Value == nil {
		return false
	}
	move, room := *b.Value-*a.Value, math.Abs(*a.Value)
	switch {
	case a.Low != nil && a.High != nil && b.Low != nil && b.High != nil:
		move, room = move-(*b.Low+*b.High-*a.Low-*a.High)/2, (*a.High-*a.Low)/2
	case a.Margin != nil && b.Margin != nil:
		move, room = *b.Margin-*a.Margin, math.Abs(*a.Margin)
	}
	return math.Abs(move) > share*room+1e-6
}

// Replayed says where a replayed spec first differs from the recorded one, or gives nil.
func Replayed(recorded, replayed *evidence.Spec) error {
	for i := range max(len(recorded.Measurements), len(replayed.Measurements)) {
		describe := func(s *evidence.Spec) string {
			if i >= len(s.Measurements) {
				return "nothing"
			}
			m := s.Measurements[i]
			return fmt.Sprintf("%v (%s, margin %s, frames %d to %d)", m, m.Outcome, evidence.Number(m.Margin), m.Frames.First, m.Frames.Last)
		}
		if i >= min(len(recorded.Measurements), len(replayed.Measurements)) || !reflect.DeepEqual(recorded.Measurements[i], replayed.Measurements[i]) {
			return fmt.Errorf("measurement %d differs\n  the record has:   %s\n  the replay gives: %s", i+1, describe(recorded), describe(replayed))
		}
	}
	switch {
	case recorded.Outcome != replayed.Outcome:
		return fmt.Errorf("the record says %s, and the replay %s", recorded.Outcome, replayed.Outcome)
	case recorded.Frames != replayed.Frames || !reflect.DeepEqual(recorded.Steps, replayed.Steps) || !slices.Equal(recorded.Requirements, replayed.Requirements):
		return fmt.Errorf("its steps, frames or requirements differ")
	case !reflect.DeepEqual(recorded.Charts, replayed.Charts):
		return fmt.Errorf("its charts differ")
	}
	return nil
}
