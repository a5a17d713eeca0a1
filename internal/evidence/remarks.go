package evidence

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/fixtures"
	"example.com/egse/stimulus"
)

// readingText puts another reading of an assumption in words. One that is not in the list is known by its name alone.
func readingText(assumption, name string) string {
	for _, r := range fixtures.Readings() {
		if r.Assumption == assumption && r.Name == name {
			return fmt.Sprintf("%q (%s)", name, strings.TrimSuffix(r.Text, "."))
		}
	}
	return strconv.Quote(name)
}

// ReadingText says which other reading holds, or is empty.
func (f Finding) ReadingText() string {
	if f.Reading == "" {
		return ""
	}
	return "The reading that holds is " + readingText(f.Assumption, f.Reading) + "."
}

// Remarks say what the limits and the value do not: which readings they fit, and whether the bench leaves a doubt.
func (m Measurement) Remarks() (remarks []string) {
	if m.Outcome == Inconclusive && m.InDoubt() {
		remarks = append(remarks, "in doubt: the value is too near a limit for this bench to tell")
	}
	if len(m.Assumes) == 0 {
		return remarks
	}
	assumption := m.Assumes[0]
	if m.Reading != "" {
		remarks = append(remarks, fmt.Sprintf("the limits follow another reading of %q: %s",
			assumption, readingText(assumption, m.Reading)))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Fits)) {
		if m.Fits[name] && !m.WithinLimits() && m.Outcome != Failed {
			remarks = append(remarks, fmt.Sprintf("the value fits another known reading of %q: %s",
				assumption, readingText(assumption, name)))
		}
	}
	return remarks
}

// WhyUnjudged says why limits that rest on these assumptions were not applied.
func (r *Record) WhyUnjudged(assumptions []string) string {
	// A commissioning sets a measurement aside for all that it rests on, and finds out later which of that was wrong.
	wrong := slices.DeleteFunc(slices.Clone(assumptions), func(id string) bool {
		f, _ := r.Finding(id)
		return f.Standing != Refuted && f.Standing != OtherReading
	})
	if r.Commissioning && len(wrong) > 0 {
		assumptions = wrong
	}
	guesses := "the guess"
	if len(assumptions) > 1 {
		guesses = "the guesses"
	}
	guesses += ` "` + strings.Join(assumptions, `", "`) + `"`
	if r.Commissioning {
		return "the reference unit does not fit " + guesses
	}
	return "commissioning refuted " + guesses
}

// unjudged counts the measurements whose limits were not applied, and lists the assumptions behind that.
func unjudged(measurements []Measurement) (count int, assumptions []string) {
	for _, m := range measurements {
		if len(m.Unjudged) > 0 {
			count, assumptions = count+1, append(assumptions, m.Unjudged...)
		}
	}
	slices.Sort(assumptions)
	return count, slices.Compact(assumptions)
}

// UnjudgedNote sums up those of the measurements that were not judged. It is empty if there are none.
func (r *Record) UnjudgedNote(measurements []Measurement) string {
	count, assumptions := unjudged(measurements)
	if count == 0 {
		return ""
	}
	return Counted(count, "measurement") + " recorded, not judged: " + r.WhyUnjudged(assumptions)
}

// Measurements are those of every spec.
func (r *Record) Measurements() (all []Measurement) {
	for _, s := range r.Specs {
		all = append(all, s.Measurements...)
	}
	return all
}

// Counted gives a count with its noun, which must make its plural with an s.
func Counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

// Accuracy says how far the bench may be wrong, and what was stated of its cables. Early records hold none of this.
func (r *Record) Accuracy() (sentences []string) {
	if u := r.Uncertainty; u != (Uncertainty{}) {
		sentences = append(sentences, fmt.Sprintf(
			"The limits allow for the bench's uncertainty: ±%g ns on edges, ±%g ns on widths and ±%g ppm on its clock.",
			u.EdgeNanos, u.WidthNanos, u.ClockPPM))
	}
	if len(r.CableDelays) == int(stimulus.Lines) {
		sentences = append(sentences, fmt.Sprintf("The cables' stated delays are from %g to %g ns.",
			slices.Min(r.CableDelays), slices.Max(r.CableDelays)))
	}
	if r.Limits.SkewNanos > 0 {
		sentences = append(sentences, fmt.Sprintf("A path within the unit may be skewed by ±%g ns.", r.Limits.SkewNanos))
	}
	inDoubt := 0
	for _, m := range r.Measurements() {
		if m.Outcome == Inconclusive && m.InDoubt() {
			inDoubt++
		}
	}
	if inDoubt > 0 {
		sentences = append(sentences, "The uncertainty leaves "+Counted(inDoubt, "value")+" in doubt.")
	}
	return sentences
}
