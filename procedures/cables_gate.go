package procedures

import (
	"math"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// surveyGate adds the ACS line to a survey of the tags. The fake PSD tag only finds the gate, for the manual does not
// place that tag to the clock. The veto itself then tells where the gate opens.
func (d *DFEE) surveyGate(s *survey) {
	s.deltaT[lsl.RouteAcLeft] = d.search(lsl.Config{RouteMode: lsl.RouteAcLeft})
	var skews []float64
	for channel, offset := range means(s.deltaT[lsl.RouteAcLeft]) {
		skews = append(skews, offset+s.skew[stimulus.Afee(lsl.Detector(channel))]+GateHeadStart)
	}
	s.skew[stimulus.ACS] = consensus(skews)
	if late := d.gateLateness(s.advance()); !math.IsNaN(late) {
		s.skew[stimulus.ACS] += late
		s.edgeTagLag = math.Round(-late)
	}
}

// gateLateness sweeps tags across the place where the gate should open, and gives how many clocks later it does.
// It is NaN if no channel shows an edge there.
func (d *DFEE) gateLateness(advance [stimulus.Lines]time.Duration) float64 {
	const reach, rounds = 7, 3 * TrialsPerSecond / lsl.Detectors
	const first, span = -(GateHeadStart + reach) * lsl.ClockPeriod, 2 * reach * lsl.ClockPeriod
	patterns := make([][]stimulus.Pulse, rounds*lsl.Detectors)
	for i := range patterns {
		channel, round := lsl.Detector(i%lsl.Detectors), i/lsl.Detectors
		at := first + span*time.Duration(2*round+1)/(2*rounds)
		tag := stimulus.Tag(channel, hsl.Energy(1000, false))
		patterns[i] = []stimulus.Pulse{stimulus.Shield(span), tag.After(at)}
	}
	trials, _ := d.briefTrials(lsl.DefaultConfig(), patterns, advance)

	var kept [lsl.Detectors]float64
	for i, t := range trials {
		kept[i%lsl.Detectors] += float64(len(t.Singles))
	}
	var edges []float64
	for _, count := range kept {
		// The chance of a veto rises evenly over the clock before the edge, hence the half.
		if edge := 2*reach*count/rounds - reach + 0.5; math.Abs(edge) < reach-1 {
			edges = append(edges, edge)
		}
	}
	return consensus(edges)
}

// consensus is the mean of the values that are within a clock of their median, so that a broken channel has no say.
func consensus(values []float64) float64 {
	middle := median(values)
	return Mean(slices.DeleteFunc(slices.Clone(values), func(v float64) bool {
		return math.IsNaN(v) || math.Abs(v-middle) > 1
	}))
}
