package procedures

import (
	"slices"
	"strings"

	"github.com/onsi/gomega"

	"example.com/egse/lsl"
)

// Rounding to whole clocks leaves half a clock against the PSD, and a whole one between two other paths.
const (
	alignmentNoise = 0.3
	skewTolerance  = 0.5 + alignmentNoise
	leadTolerance  = 1 + alignmentNoise
)

// CheckAlignment pulses all paths together, with the cables as they are, and measures what skew is left.
func (d *DFEE) CheckAlignment(a Alignment) {
	Measure("paths with no coincidence within 20 µs", len(a.Missing)).
		Seen("%s", strings.Join(a.Missing, ", ")).To(gomega.BeZero())
	d.checkSkews(a.Skew)
	if len(a.Beyond) > 0 {
		d.CannotJudge("a skew is beyond the delay lines' reach, so change the cables: %s", strings.Join(a.Beyond, "; "))
	}
	d.checkPath(a.Config, lsl.NoRouting, "nominal tag", "PSD tag")
	d.checkPath(a.Config, lsl.RouteSat, "saturating tag", "PSD tag")
	d.checkPath(a.Config, lsl.RouteAcLeft, "veto gate", "gate")
}

func (d *DFEE) checkPath(config lsl.Config, route lsl.RouteMode, path, reference string) {
	d.Step("pulsing each %s together with its reference, under the aligned configuration", path)
	config.RouteMode = route
	isGate, gateLead := route == lsl.RouteAcLeft, d.Limits().GateLead
	var expected Offsets
	var lag float64 // Of the reference, behind what it stands for.
	if isGate {
		lag = d.cables().edgeTagLag
		config.DelayPsd = 0 // As in the survey. The manual does not say that the fake tag avoids this delay.
		for channel := range expected {
			expected[channel] = lag - float64(gateLead)
		}
	}
	after := d.offsetSamples(config, noAdvance, TrialsPerSecond, around(expected))

	for channel, offset := range means(after) {
		name, limits := "skew left between the "+path+" and the PSD", BeWithin(skewTolerance, 0)
		if isGate {
			name, limits = "lead of the gate over the tag", BeWithin(leadTolerance, gateLead)
		}
		Measure(name, lag-offset).In("clocks").On(lsl.Detector(channel)).To(limits)
	}
	before := d.cables().deltaT[route]
	Plot(deltaTChart("ΔT on the "+path+" path", "clocks from the tag to the "+reference, before, after))
}

func deltaTChart(title, axis string, before, after samples) Chart {
	allBefore, allAfter := slices.Concat(before[:]...), slices.Concat(after[:]...)
	low, high := -8.0, 8.0
	for _, v := range slices.Concat(allBefore, allAfter) {
		low, high = min(low, v-1), max(high, v+1)
	}
	percentages := func(values []float64) []float64 {
		bins := make([]float64, int(high-low)+1)
		for _, v := range values {
			bins[int(v-low)] += 100 / float64(len(values))
		}
		return bins
	}
	return Chart{
		Kind: Histogram, Title: title, X: axis, Y: "% of events", Start: low, Step: 1,
		Series: []Series{
			{Name: "before alignment", Values: percentages(allBefore)},
			{Name: "after alignment", Values: percentages(allAfter)},
		},
	}
}
