package procedures

import (
	"fmt"
	"slices"

	"github.com/onsi/gomega/types"

	"example.com/egse/fixtures"
	"example.com/egse/internal/evidence"
)

// otherReading is one of a list of limits, each under another reading of a measurement's first assumption.
type otherReading struct {
	name    string
	matcher types.GomegaMatcher
	next    *otherReading
}

// Or gives the limits under another known reading of the first assumption that [Measurement.Assuming] names.
// Commissioning finds out which reading holds, and later runs follow it.
//
//	Measure("filter width", width).Assuming("deglitch").Or("four-clocks", BeWhole(0.2, 4)).To(BeWhole(0.2, 3))
func (m Measurement) Or(reading string, matcher types.GomegaMatcher) Measurement {
	m.others = &otherReading{reading, matcher, m.others}
	return m
}

// underReadings gives the measurement with the limits of the reading in force, and notes which others its value fits.
func (m Measurement) underReadings(assumed types.GomegaMatcher) evidence.Measurement {
	inForce, fits := m.limitedBy(assumed), map[string]bool{}
	for other := m.others; other != nil; other = other.next {
		isKnown := func(r fixtures.Reading) bool {
			return r.Name == other.name && len(m.m.Assumes) > 0 && r.Assumption == m.m.Assumes[0]
		}
		if !slices.ContainsFunc(fixtures.Readings(), isKnown) {
			panic(fmt.Sprintf("measurement %q: %q is no known reading of its first assumption", m.m.Name, other.name))
		}
		limited := m.limitedBy(other.matcher)
		limited.Judge()
		fits[other.name] = limited.WithinLimits()
		if session().Reading(m.m.Assumes[0]) == other.name {
			inForce, inForce.Reading = limited, other.name
		}
	}
	if len(fits) > 0 {
		inForce.Fits = fits
	}
	return inForce
}
