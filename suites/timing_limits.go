package suites

import (
	. "example.com/egse/procedures"
)

// The noise of an estimate, in clocks. With the default uncertainty of a bench, each comes to half a clock.
const (
	// distanceNoise needs 100 trials or more.
	distanceNoise = 0.3
	// widthNoise needs 1000 trials or more, within a clock of the edge that is sought.
	widthNoise = 0.1
)

// judgeDistance holds the time between two leading edges to a whole number of clocks. The cable survey has cancelled
// the bench's constant errors, so the uncertainty of an edge counts once.
func judgeDistance(dfee *DFEE, m Measurement, due int) {
	m.In("clocks").Allowing(dfee.Uncertainty().Edge).To(BeWhole(distanceNoise, due))
}

// judgeWidth is for a whole number of clocks that takes in the width of a pulse, and so the bench's error in it.
func judgeWidth(dfee *DFEE, m Measurement, due int) {
	m.In("clocks").Allowing(dfee.Uncertainty().Width).To(BeWhole(widthNoise, due))
}

// needSharpEdges ends a spec whose tags the bench's own error could move across the edge of the window.
func needSharpEdges(dfee *DFEE) {
	const mostError = (clearOfEdge - 1) / 2.0 // Sampling takes one clock, and two edges share the rest.
	if edge := dfee.Uncertainty().Edge; edge > mostError {
		dfee.CannotJudge("the bench's edges are uncertain by %.0f ns, and this check needs %.0f ns or less",
			edge*float64(clock), mostError*float64(clock))
	}
}

// judgeDifference holds the difference of two edges that were found alike to 0. The bench's constant errors cancel in
// it, so what the default uncertainty of an edge leaves unused of half a clock goes to noise.
func judgeDifference(dfee *DFEE, m Measurement) {
	edge := dfee.Uncertainty().Edge
	m.In("clocks").Allowing(edge).To(BeWhole(max(0.5-edge, distanceNoise), 0))
}

// clearOfThreshold is the clocks by which the width of an ACS pulse keeps away from the filter's and the threshold.
const clearOfThreshold = 2

// needSharpWidths ends a spec whose ACS pulses the bench's own error could move across the threshold.
func needSharpWidths(dfee *DFEE) {
	const mostError = clearOfThreshold - 1 // Sampling takes one clock.
	if width := dfee.Uncertainty().Width; width > mostError {
		dfee.CannotJudge("the bench's widths are uncertain by %.0f ns, and this check needs %.0f ns or less",
			width*float64(clock), float64(mostError*clock))
	}
}
