package procedures

import (
	"github.com/onsi/gomega/types"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// Uncertainty is the most by which the bench may be wrong, as its bench file states it.
type Uncertainty struct {
	// Edge is for the time of a pulse's edge and Width for its width, both in clocks.
	Edge, Width float64
	// ClockPPM is for the box's clock, which times the frames and the pulses alike.
	ClockPPM float64
}

// Uncertainty is the bench's own.
func (d *DFEE) Uncertainty() Uncertainty {
	u, clock := d.session.Setup.Uncertainty, float64(lsl.ClockPeriod)
	return Uncertainty{Edge: u.EdgeNanos / clock, Width: u.WidthNanos / clock, ClockPPM: u.ClockPPM}
}

// Allowing widens the limits by the bench's uncertainty, given in the measurement's unit.
// Use it where the manual gives the value exactly.
func (m Measurement) Allowing(uncertainty float64) Measurement {
	m.m.Uncertainty = round(uncertainty)
	return m
}

// Uncertain is [Measurement.Allowing] for limits that are a tolerance. A value that is within the uncertainty
// of a limit, on either side, is inconclusive.
func (m Measurement) Uncertain(uncertainty float64) Measurement {
	m.guarded = true
	return m.Allowing(uncertainty)
}

type wholeMatcher struct {
	types.GomegaMatcher
	noise float64
}

// BeWhole matches an estimate of a whole number, such as a delay in clocks, that has so much noise. If the bench's
// uncertainty is so large that the value could be the next whole number too, it is inconclusive.
func BeWhole[T Number](noise float64, expected T) types.GomegaMatcher {
	return wholeMatcher{BeWithin(noise, expected), noise}
}

// limitedBy gives the measurement with a matcher's limits, and the allowance for the bench.
func (m Measurement) limitedBy(matcher types.GomegaMatcher) evidence.Measurement {
	m.limit(matcher)
	uncertainty := m.m.Uncertainty
	if m.m.Low != nil {
		m.m.Low = new(round(*m.m.Low - uncertainty))
	}
	if m.m.High != nil {
		m.m.High = new(round(*m.m.High + uncertainty))
	}
	if whole, ok := matcher.(wholeMatcher); ok {
		m.m.Doubt = round(max(2*(whole.noise+uncertainty)-1, 0))
	} else if m.guarded {
		m.m.Doubt = 2 * uncertainty
	}
	return m.m
}
