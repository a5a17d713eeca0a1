package evidence

import (
	"fmt"
	"strings"
	"time"
)

// Caution is something that a reader must know before trusting a result.
type Caution struct{ Title, Text string }

func (c Caution) String() string { return c.Title + ". " + c.Text }

// Headline is the verdict as the views show it. That of a commissioning never reads as an acceptance.
func (r *Record) Headline() string {
	switch {
	case !r.Commissioning:
		return strings.ToUpper(string(r.Verdict))
	case r.Reason != "" || r.Verdict != Passed && r.Verdict != Incomplete:
		return "NOT COMMISSIONED"
	case r.Verdict == Incomplete:
		return "PARTLY COMMISSIONED"
	}
	return "COMMISSIONED"
}

// Kind names the sort of run.
func (r *Record) Kind() string {
	if r.Commissioning {
		return "commissioning"
	}
	return "acceptance"
}

// Score counts the specs that passed, and those that kept nothing from passing.
func (r *Record) Score() string {
	count := Tally(r.Specs)
	score := fmt.Sprintf("%d of %d specs passed", count[Passed], len(r.Specs))
	if count[Recorded] > 0 {
		score += fmt.Sprintf(" and %d recorded without being judged", count[Recorded])
	}
	return score
}

// Cautions say how a run under the rules for hardware falls short of an acceptance. They are known before it starts.
func (r *Record) Cautions() (cautions []Caution) {
	add := func(title, format string, args ...any) {
		cautions = append(cautions, Caution{title, fmt.Sprintf(format, args...)})
	}
	if r.Bench.Combined.Rehearsal {
		add("Rehearsal", "The unit is the emulator, judged under the rules for hardware. This says nothing about a real unit.")
	}
	if r.Commissioning {
		add("Commissioning, not an acceptance", "The unit is taken to be good, and the assumptions are what is being tried.")
		return cautions
	}
	if r.Profile == nil || r.Profile.Commissioning == nil {
		return cautions
	}
	c := r.Profile.Commissioning
	if strings.EqualFold(strings.TrimSpace(c.Unit), strings.TrimSpace(r.Unit)) {
		add("The unit is its own reference", "The profile was commissioned on %q, which is the unit under test. "+
			"A defect that it had then may have been taken for normal behaviour.", c.Unit)
	}
	if c.Station != r.Station {
		add("Another station", "The profile was commissioned at %q, but this is %q.", c.Station, r.Station)
	}
	if boxes := r.Bench.BoxNames(); c.Boxes != boxes {
		add("Other boxes", "The profile was commissioned with %q, but this bench has %q.", c.Boxes, boxes)
	}
	return cautions
}

// Reference says which unit stands behind the profile. It is empty for a plain emulator, which needs none.
func (r *Record) Reference() string {
	switch {
	case r.Commissioning:
		return fmt.Sprintf("The reference unit is %q, which this run tries.", r.Unit)
	case r.Emulated:
		return ""
	case r.Profile == nil || r.Profile.Commissioning == nil:
		return "This bench has never been commissioned."
	}
	c := r.Profile.Commissioning
	emulated := ""
	if c.Emulated {
		emulated = " (an emulator)"
	}
	return fmt.Sprintf("The profile was commissioned on the reference unit %q%s on %s, at station %q with %q.",
		c.Unit, emulated, c.Date.UTC().Format(time.DateOnly), c.Station, c.Boxes)
}
