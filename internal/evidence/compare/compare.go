// Package compare finds what differs between two records.
package compare

import (
	"fmt"
	"math"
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
	Revised    Kind = "procedure changed"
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
			kind := Added
			if after.Outcome == evidence.Failed {
				kind = Regressed
			}
			changes = append(changes, Change{Kind: kind, Spec: after.Title(), Before: "absent", After: string(after.Outcome)})
			continue
		}
		before := a.Specs[i]
		if before.Outcome != after.Outcome {
			changes = append(changes, Change{Kind: direction(before.Outcome, after.Outcome), Spec: after.Title(), Before: string(before.Outcome), After: string(after.Outcome)})
		}
		changed := !a.SameProgram(b.Tool, b.Program) && revised(before, after)
		if changed {
			changes = append(changes, Change{Kind: Revised, Spec: after.Title(), Before: a.Origin(), After: b.Origin()})
		}
		if !unfinished(after.Outcome) {
			changes = append(changes, measurements(before, after, share, changed)...)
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
	case after == evidence.Recorded:
		return Changed
	case before == evidence.Passed || after == evidence.Failed:
		return Regressed
	case after == evidence.Passed:
		return Improved
	}
	return Changed
}

// revised tells whether two releases have different procedures under one title. A spec that did not pass may have
// stopped early or measured more, so only its revision can tell.
func revised(a, b *evidence.Spec) bool {
	bothPassed := a.Outcome == evidence.Passed && b.Outcome == evidence.Passed
	return a.Revision != b.Revision || bothPassed && !slices.Equal(keys(a, false), keys(b, false))
}

// keys tell a spec's measurements apart. The same name comes again in each step, and may in one. Where steps
// have been added or moved, only the step's text says which is which.
func keys(s *evidence.Spec, byStep bool) (all []string) {
	seen := map[string]int{}
	for _, m := range s.Measurements {
		name := m.Label() + " in " + m.Unit
		if byStep {
			name += " while " + s.StepOf(m)
		}
		seen[name]++
		all = append(all, fmt.Sprint(name, "#", seen[name]))
	}
	return all
}

func measurements(a, b *evidence.Spec, share float64, byStep bool) (changes []Change) {
	earlier := map[string]evidence.Measurement{}
	for i, key := range keys(a, byStep) {
		earlier[key] = a.Measurements[i]
	}
	for i, key := range keys(b, byStep) {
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
