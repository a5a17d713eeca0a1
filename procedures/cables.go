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

// survey is the bench's cable skews, measured through the unit. Scripts in every suite rely on it, so it uses only
// what the manual states: a PE's ΔT of 2 clocks or more, and that a tag inside the gate is vetoed.
type survey struct {
	// skew is each line's delay in clocks, less the PSD's. It is NaN for a line that was not found.
	skew [stimulus.Lines]float64
	// edgeTagLag is how many clocks after the gate's leading edge its fake PSD tag comes.
	edgeTagLag float64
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
	for route, lineOf := range [...]func(lsl.Detector) stimulus.Line{
		lsl.NoRouting: stimulus.Afee, lsl.RouteSat: stimulus.Sat,
	} {
		config := lsl.Config{RouteMode: lsl.RouteMode(route)}
		var rough Offsets
		for channel, values := range d.search(config) {
			rough[channel] = median(values)
		}
		s.deltaT[route] = d.offsetSamples(config, noAdvance, 3*TrialsPerSecond, around(rough))
		for channel, offset := range means(s.deltaT[route]) {
			s.skew[lineOf(lsl.Detector(channel))] = -offset
		}
	}
	d.surveyGate(s)
	return s
}

// search moves the reference over the whole reach, and so meets each channel's tag about ten times.
func (d *DFEE) search(config lsl.Config) samples {
	const rounds = TrialsPerSecond / lsl.Detectors
	return d.offsetSamples(config, noAdvance, TrialsPerSecond, func(_ lsl.Detector, round int) lsl.Clocks {
		return 2*searchReach*lsl.Clocks(round)/rounds - searchReach
	})
}

// CableAdvance is how much earlier than its script says each line is pulsed, to cancel the cables' skews.
func (d *DFEE) CableAdvance() [stimulus.Lines]time.Duration { return d.cables().advance() }

// noAdvance leaves the cables as they are.
var noAdvance [stimulus.Lines]time.Duration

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
