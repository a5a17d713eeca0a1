package procedures

import (
	"fmt"
	"math"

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

// The largest setting of each delay line.
const tagReach, psdReach, firstVetoReach, secondVetoReach = 15, 31, 15, 63

// cabling is what the delays must make up for.
type cabling struct {
	skew     [stimulus.Lines]float64
	gateLead int
}

// delay is the setting that brings a line to the target time, and how far that is out of reach.
func (c *cabling) delay(line stimulus.Line, target int) (setting, excess int) {
	if math.IsNaN(c.skew[line]) {
		return 0, 0
	}
	wanted, reach := target-int(math.Round(c.skew[line])), tagReach
	switch line {
	case stimulus.PSD:
		reach = psdReach
	case stimulus.ACS:
		wanted += GateHeadStart - c.gateLead
		reach = firstVetoReach + secondVetoReach
	default:
	}
	setting = min(max(wanted, 0), reach)
	return setting, wanted - setting
}

// bestTarget is the earliest time that leaves the fewest lines out of reach, and those by the least.
func (c *cabling) bestTarget() (best int) {
	const costOfALine = 1 << 16 // More than any sum of excesses.
	leastCost := math.MaxInt
	for target := -2 * int(searchReach); target <= 2*int(searchReach); target++ {
		cost := 0
		for line := range stimulus.Lines {
			if _, excess := c.delay(line, target); excess != 0 {
				cost += costOfALine + max(excess, -excess)
			}
		}
		if cost < leastCost {
			best, leastCost = target, cost
		}
	}
	return best
}

func solve(skew [stimulus.Lines]float64, base lsl.Config, gateLead int) Alignment {
	cables := cabling{skew: skew, gateLead: gateLead}
	target := cables.bestTarget()

	a := Alignment{Config: base, Skew: skew}
	var settings [stimulus.Lines]uint8
	for line := range stimulus.Lines {
		setting, excess := cables.delay(line, target)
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
	c.DelayPsd = settings[stimulus.PSD]
	// The links show only the sum of the veto delays, so the first stays as near to the base's as it can.
	veto := settings[stimulus.ACS]
	leastFirst := veto - min(veto, secondVetoReach)
	c.DelayVetoFrst = max(min(base.DelayVetoFrst, veto), leastFirst)
	c.DelayVetoScnd = veto - c.DelayVetoFrst
	return a
}
