package evidence

import (
	"fmt"
	"slices"
	"strings"
)

// Open is the standing of an assumption that nobody has settled. No finding has it.
const Open Standing = "not confirmed"

// Settlement is where an assumption stands in a run. Its Seen and Frames are empty unless this run showed it.
type Settlement struct {
	Finding
	// By says who settled it, if anyone has.
	By string
}

// Settlement follows the order in which a run trusts its sources.
func (r *Record) Settlement(a Assumption) Settlement {
	settled := func(standing Standing, reading, by string) Settlement {
		return Settlement{Finding{Assumption: a.ID, Standing: standing, Reading: reading}, by}
	}
	c := r.Profile.Commissioning
	switch f, found := r.Finding(a.ID); {
	case found && f.Standing == NotObservable:
		return Settlement{Finding: f}
	case found:
		return Settlement{f, "this run"}
	case slices.Contains(r.StatedLimits, a.ID):
		return settled(Confirmed, "", "the bench file's stated limit")
	case c != nil && slices.Contains(c.Refuted, a.ID) && !Essential(a.ID):
		return settled(Refuted, "", "commissioning")
	case c != nil && c.Readings[a.ID] != "":
		return settled(OtherReading, c.Readings[a.ID], "commissioning")
	case c != nil && slices.Contains(c.Confirmed, a.ID):
		return settled(Confirmed, "", "commissioning")
	case a.Confirmed:
		return settled(Confirmed, "", "the user's word")
	}
	return settled(Open, "", "")
}

// RestsOn lists the assumptions behind a spec's own checks. It leaves out those of the checks that every spec gets.
func (s *Spec) RestsOn() (assumptions []string) {
	for _, m := range s.Measurements {
		if assumptions = append(assumptions, s.Assumes...); slices.Contains(s.Requirements, m.Requirement) {
			assumptions = append(assumptions, m.Assumes...)
		}
	}
	slices.Sort(assumptions)
	return slices.Compact(assumptions)
}

// FindingCounts counts the findings of each standing, in words.
func (r *Record) FindingCounts() string {
	count := map[Standing]int{}
	for _, f := range r.Findings {
		count[f.Standing]++
	}
	return fmt.Sprintf("%d confirmed, %d in another reading, %d refuted, %d not observable",
		count[Confirmed], count[OtherReading], count[Refuted], count[NotObservable])
}

// Evidence says what showed the finding, and in which frames.
func (f Finding) Evidence() string {
	if f.Frames == (Span{}) {
		return f.Seen
	}
	return fmt.Sprintf("%s (frames %d to %d)", f.Seen, f.Frames.First, f.Frames.Last)
}

// Summary is the finding on one line.
func (f Finding) Summary() string {
	return strings.TrimSpace(fmt.Sprintf("%s: %s. %s", f.Standing, f.Evidence(), f.ReadingText()))
}
