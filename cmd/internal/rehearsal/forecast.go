package rehearsal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/egse/internal/evidence"
)

// Forecast says which specs will not conclude on a bench, and why.
type Forecast struct {
	// CannotRun and CannotConclude are grouped by the reason, and Unsure by the unconfirmed assumption
	// that would make a failure inconclusive.
	CannotRun, CannotConclude, Unsure []Group

	specs []*evidence.Spec
}

// Group is the specs that share a cause, by their numbers in the run.
type Group struct {
	Cause string
	Specs []int
}

func add(groups []Group, cause string, spec int) []Group {
	i := slices.IndexFunc(groups, func(g Group) bool { return g.Cause == cause })
	if i < 0 {
		return append(groups, Group{cause, []int{spec}})
	}
	groups[i].Specs = append(groups[i].Specs, spec)
	return groups
}

// ForecastFrom reads a rehearsal's record.
func ForecastFrom(r *evidence.Record) Forecast {
	f := Forecast{specs: r.Specs}
	var open []string
	for _, a := range r.Assumptions {
		// What the emulator showed in the rehearsal, the real unit has yet to show.
		planned := evidence.Record{Setup: r.Setup}
		if planned.Settlement(a).Standing == evidence.Open && !evidence.Essential(a.ID) && !r.Commissioning {
			open = append(open, a.ID)
		}
	}
	// A value outside its limits says only that the emulator is not the reference unit.
	misfit := func(m evidence.Measurement) bool { return m.Bad() && !m.InDoubt() }
	for i, s := range r.Specs {
		switch {
		case s.Outcome == evidence.NotRun:
			f.CannotRun = add(f.CannotRun, s.Reason, i+1)
		case s.Outcome == evidence.Recorded && !r.Commissioning,
			s.Outcome == evidence.Inconclusive && !slices.ContainsFunc(s.Measurements, misfit):
			f.CannotConclude = add(f.CannotConclude, s.Reason, i+1)
		default:
			for _, id := range s.RestsOn() {
				if slices.Contains(open, id) {
					f.Unsure = add(f.Unsure, id, i+1)
				}
			}
		}
	}
	return f
}

// Print writes nothing if every spec can run and conclude.
func (f Forecast) Print(w io.Writer) {
	f.printByReason(w, "cannot run", f.CannotRun)
	f.printByReason(w, "will run, but cannot conclude", f.CannotConclude)
	if f.Unsure == nil {
		return
	}
	fmt.Fprintf(w, "In %s, a check that fails on one of these unconfirmed assumptions can only be inconclusive.\n"+
		"egse commission settles them on a unit known to be good. The specs are given by number:\n", f.share(f.Unsure))
	const width = 110
	line := " "
	for _, g := range f.Unsure {
		entry := fmt.Sprintf(" %s (%s)", g.Cause, ranges(g.Specs))
		if len(line)+len(entry) > width {
			fmt.Fprintln(w, line)
			line = " "
		}
		line += entry
	}
	fmt.Fprintln(w, line)
}

// Clear tells whether every spec can run and conclude.
func (f Forecast) Clear() bool { return len(f.CannotRun)+len(f.CannotConclude)+len(f.Unsure) == 0 }

func (f Forecast) share(groups []Group) string {
	specs := map[int]bool{}
	for _, g := range groups {
		for _, number := range g.Specs {
			specs[number] = true
		}
	}
	return fmt.Sprintf("%d of %s", len(specs), evidence.Counted(len(f.specs), "spec"))
}

func (f Forecast) printByReason(w io.Writer, what string, groups []Group) {
	const mostTitles = 4
	if groups != nil {
		fmt.Fprintf(w, "%s %s:\n", f.share(groups), what)
	}
	for _, g := range groups {
		fmt.Fprintf(w, "  %s:\n", g.Cause)
		if len(g.Specs) <= mostTitles {
			for _, number := range g.Specs {
				fmt.Fprintf(w, "    %d. %s\n", number, f.specs[number-1].Title())
			}
			continue
		}
		var suites []Group
		for _, number := range g.Specs {
			suites = add(suites, f.specs[number-1].Suite, number)
		}
		for _, suite := range suites {
			fmt.Fprintf(w, "    %s: %s\n", suite.Cause, ranges(suite.Specs))
		}
	}
}

// ranges writes rising numbers as "3, 5-9".
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		last := 0
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := fmt.Sprint(numbers[0])
		if last > 0 {
			part += fmt.Sprint("-", numbers[last])
		}
		parts, numbers = append(parts, part), numbers[last+1:]
	}
	return strings.Join(parts, ", ")
}
