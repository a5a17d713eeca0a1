package procedures

import (
	"math"
	"time"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// GateHeadStart is how many clocks before a tag the gate opens when both are pulsed together and every
// delay line is 0: a tag takes 5 clocks, and the gate 3.
const GateHeadStart = 2

// searchReach is how far from the PSD's a path is looked for.
const searchReach lsl.Clocks = 400

// survey is the bench's cable skews, measured through the unit.
type survey struct {
	// skew is each line's delay in clocks, less the PSD's. It is NaN for a line that was not found.
	skew [stimulus.Lines]float64
	// deltaT is all the samples, by RouteMode.
	deltaT [lsl.RouteAcLeft + 1]samples
}

var surveys shared[*survey]

// cables surveys the bench when a spec first needs it. A line that is not found is no failure here;
// the specs that use it will fail in their own terms.
func (d *DFEE) cables() *survey {
	d.startFrames() // What that leaves in doubt, the survey does too.
	return surveys.get(d, "measuring the cable skews against the PSD, so that scripts can cancel them", (*DFEE).survey)
}

func (d *DFEE) survey() *survey {
	s := new(survey)
	var offsets [lsl.RouteAcLeft + 1]Offsets
	for route := range lsl.RouteAcLeft + 1 {
		const rounds = TrialsPerSecond / lsl.Detectors
		config, none := lsl.Config{RouteMode: route}, [stimulus.Lines]time.Duration{}
		var rough Offsets
		for channel, values := range d.offsetSamples(config, none, TrialsPerSecond, func(_ lsl.Detector, round int) lsl.Clocks {
			return 2*searchReach*lsl.Clocks(round)/rounds - searchReach
		}) {
			rough[channel] = median(values)
		}
		s.deltaT[route] = d.offsetSamples(config, none, 3*TrialsPerSecond, around(rough))
		offsets[route] = means(s.deltaT[route])
	}
	var gate []float64
	for channel := range lsl.Detector(lsl.Detectors) {
		s.skew[stimulus.Afee(channel)] = -offsets[lsl.NoRouting][channel]
		s.skew[stimulus.Sat(channel)] = -offsets[lsl.RouteSat][channel]
		gate = append(gate, offsets[lsl.RouteAcLeft][channel]-offsets[lsl.NoRouting][channel]+GateHeadStart)
	}
	s.skew[stimulus.ACS] = median(gate)
	return s
}

// advance is how much earlier to pulse each line. The typical AFEE tag keeps its time.
func (s *survey) advance() (advance [stimulus.Lines]time.Duration) {
	typical := median(s.skew[:lsl.Detectors])
	for line, skew := range s.skew {
		if relative := skew - typical; !math.IsNaN(relative) {
			advance[line] = time.Duration(math.Round(relative * float64(lsl.ClockPeriod)))
		}
	}
	return advance
}
