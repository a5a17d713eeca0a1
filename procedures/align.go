package procedures

import (
	"fmt"
	"math"
	"time"

	"github.com/onsi/gomega"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Alignment is the delays that cancel a bench's cable skews.
type Alignment struct {
	// Config is the base configuration with those delays.
	Config lsl.Config
	// Skew is each line's delay in clocks, less the PSD's. It is NaN for a line that was not found.
	Skew [stimulus.Lines]float64
	// Missing and Beyond name the lines that were not found, and those that the delay lines cannot reach.
	Missing, Beyond []string
}

// Alignment works out the delays from the measured skews, and uses the smallest that serve.
// The gate opens the bench's GateLead before the tags.
func (d *DFEE) Alignment() Alignment { return solve(d.cables().skew, d.Base(), d.Limits().GateLead) }

func solve(skew [stimulus.Lines]float64, base lsl.Config, gateLead int) Alignment {
	const tagReach, psdReach, firstReach, secondReach = 15, 31, 15, 63
	// delay is the setting that brings a line to the target time, and how far that is out of reach.
	delay := func(line stimulus.Line, target int) (setting, excess int) {
		if math.IsNaN(skew[line]) {
			return 0, 0
		}
		wanted, reach := target-int(math.Round(skew[line])), tagReach
		switch line {
		case stimulus.PSD:
			reach = psdReach
		case stimulus.ACS:
			wanted, reach = wanted+GateHeadStart-gateLead, firstReach+secondReach
		default:
		}
		setting = min(max(wanted, 0), reach)
		return setting, wanted - setting
	}
	best, fewest := 0, math.MaxInt
	for target := -2 * int(searchReach); target <= 2*int(searchReach); target++ {
		beyond := 0
		for line := range stimulus.Lines {
			if _, excess := delay(line, target); excess != 0 {
				beyond += 1<<16 + max(excess, -excess) // The fewest lines first, and then by the least.
			}
		}
		if beyond < fewest {
			best, fewest = target, beyond
		}
	}

	a := Alignment{Config: base, Skew: skew}
	var settings [stimulus.Lines]uint8
	for line := range stimulus.Lines {
		setting, excess := delay(line, best)
		settings[line] = uint8(setting)
		switch {
		case math.IsNaN(skew[line]):
			a.Missing = append(a.Missing, line.String())
		case excess < 0:
			a.Beyond = append(a.Beyond, fmt.Sprintf("%v is %v too late", line, lsl.Clocks(-excess).Duration()))
		case excess > 0:
			a.Beyond = append(a.Beyond, fmt.Sprintf("%v is %v too early", line, lsl.Clocks(excess).Duration()))
		}
	}
	c := &a.Config
	for d := range lsl.Detector(lsl.Detectors) {
		c.DelayAfeeTT[d], c.DelayAfeeSat[d] = settings[stimulus.Afee(d)], settings[stimulus.Sat(d)]
	}
	// The links show only the sum of the veto delays, so the first stays as near to the base's as it can.
	veto := settings[stimulus.ACS]
	c.DelayPsd, c.DelayVetoFrst = settings[stimulus.PSD], max(min(base.DelayVetoFrst, veto), veto-min(veto, secondReach))
	c.DelayVetoScnd = veto - c.DelayVetoFrst
	return a
}

// CheckAlignment pulses all paths together, with the cables as they are, and measures what skew is left.
func (d *DFEE) CheckAlignment(a Alignment) {
	// Rounding to whole clocks leaves half a clock against the PSD, and a whole one between two other paths.
	const noise = 0.3
	Measure("paths with no coincidence within 20 µs", len(a.Missing)).Seen("%v", a.Missing).To(gomega.BeZero())
	if len(a.Beyond) > 0 {
		d.CannotJudge("a skew is beyond the delay lines' reach, so change the cables: %v", a.Beyond)
	}
	for route, path := range []string{"nominal tag", "saturating tag", "veto gate"} {
		d.Step("pulsing each %s together with its reference, under the aligned configuration", path)
		config, expected := a.Config, Offsets{}
		if config.RouteMode = lsl.RouteMode(route); config.RouteMode == lsl.RouteAcLeft {
			for channel := range expected {
				expected[channel] = -float64(d.Limits().GateLead)
			}
		}
		after := d.offsetSamples(config, [stimulus.Lines]time.Duration{}, TrialsPerSecond, around(expected))
		reference := "PSD tag"
		for channel, offset := range means(after) {
			if on := lsl.Detector(channel); config.RouteMode == lsl.RouteAcLeft {
				reference = "gate"
				Measure("lead of the gate over the tag", -offset).In("clocks").On(on).To(BeWithin(1+noise, d.Limits().GateLead))
			} else {
				Measure("skew left between the "+path+" and the PSD", -offset).In("clocks").On(on).To(BeWithin(0.5+noise, 0))
			}
		}
		Plot(deltaTChart("ΔT on the "+path+" path", "clocks from the tag to the "+reference, d.cables().deltaT[route], after))
	}
}

func deltaTChart(title, axis string, before, after samples) Chart {
	low, high := -8.0, 8.0
	for _, found := range []samples{before, after} {
		for _, values := range found {
			for _, v := range values {
				low, high = min(low, v-1), max(high, v+1)
			}
		}
	}
	chart := Chart{Kind: Histogram, Title: title, X: axis, Y: "% of events", Start: low, Step: 1}
	for i, found := range []samples{before, after} {
		series, total := Series{Name: []string{"before alignment", "after alignment"}[i], Values: make([]float64, int(high-low)+1)}, 0
		for _, values := range found {
			total += len(values)
		}
		for _, values := range found {
			for _, v := range values {
				series.Values[int(v-low)] += 100 / float64(total)
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
