package procedures

import (
	"math"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Offsets is, for each channel, how many clocks after its tag the reference reaches the association when
// both are pulsed together. The RouteMode decides which: the tag is the saturating one under RouteSat,
// and the reference is the gate's leading edge under RouteAcLeft, and otherwise the PSD tag.
// An offset is NaN when the two were not seen together.
type Offsets [lsl.Detectors]float64

// Offsets measures the offsets under a configuration's delays and routing, with the cable skews cancelled.
// Each must be within 15 clocks of the expected one to be found. A result is a mean over 126 PEs.
func (d *DFEE) Offsets(config lsl.Config, expected Offsets) Offsets {
	return means(d.offsetSamples(config, d.cables().advance(), TrialsPerSecond, around(expected)))
}

// around places the reference 10 clocks before and after the tag in turn, away from the fuzzy ΔT of 1.
func around(expected Offsets) func(lsl.Detector, int) lsl.Clocks {
	return func(d lsl.Detector, round int) lsl.Clocks {
		if math.IsNaN(expected[d]) {
			return 0
		}
		side := [...]lsl.Clocks{-10, 10}[round%2]
		return side - lsl.Clocks(math.Round(expected[d]))
	}
}

type samples [lsl.Detectors][]float64

// offsetSamples pulses each channel in turn, with the reference shifted as told, and takes the shift off each ΔT.
func (d *DFEE) offsetSamples(
	config lsl.Config, advance [stimulus.Lines]time.Duration, count int, shift func(lsl.Detector, int) lsl.Clocks,
) (found samples) {
	const bothSides = 2 * lsl.Detectors // Each channel has as many trials before its tag as after.
	patterns := make([][]stimulus.Pulse, count-count%bothSides)
	for i := range patterns {
		channel := lsl.Detector(i % lsl.Detectors)
		tag, reference := stimulus.Tag(channel, hsl.Energy(1000, false)), stimulus.PSDTag(hsl.ID(true, 1, channel))
		switch config.RouteMode {
		case lsl.RouteSat:
			tag = stimulus.Saturation(channel)
		case lsl.RouteAcLeft:
			reference = stimulus.Shield(500 * time.Nanosecond)
		default:
		}
		patterns[i] = []stimulus.Pulse{tag, reference.After(shift(channel, i/lsl.Detectors).Duration())}
	}
	trials, _ := d.briefTrials(timingConfig(config), patterns, advance)
	for i, t := range trials {
		channel, round := lsl.Detector(i%lsl.Detectors), i/lsl.Detectors
		if len(t.PSDEvents) == 1 && t.PSDEvents[0].Detector == channel {
			offset := t.PSDEvents[0].ID.Timing() - shift(channel, round)
			found[channel] = append(found[channel], float64(offset))
		}
	}
	return found
}

// timingConfig has a configuration's delays and routing, and makes each coincidence a PE that gives its ΔT.
func timingConfig(config lsl.Config) lsl.Config {
	c := lsl.DefaultConfig()
	c.DelayAfeeTT, c.DelayAfeeSat, c.DelayPsd = config.DelayAfeeTT, config.DelayAfeeSat, config.DelayPsd
	c.DelayVetoFrst, c.DelayVetoScnd = config.DelayVetoFrst, config.DelayVetoScnd
	c.RouteMode = config.RouteMode
	c.AssoMultWinSize = 30
	c.AcMode = lsl.AcOff
	c.EvtSetTimeFmtPE, c.EvtForceProcPE = true, true
	return c
}

func means(found samples) (o Offsets) {
	for d, values := range found {
		o[d] = Mean(values)
	}
	return o
}

// Mean is NaN for no values.
func Mean(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

// median passes over NaN, and is NaN if nothing is left.
func median(values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(values)), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	return sorted[len(sorted)/2]
}
