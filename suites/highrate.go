package suites

import (
	"fmt"
	"math"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// fastShield is ACS pulses at one spacing, too many for a recording to hold one by one.
type fastShield struct {
	perSecond []int // Each is a multiple of 8.
	frame     int
}

func (f *fastShield) Recipe() string { return fmt.Sprint("ACS trains of ", f.perSecond, " a second") }

func (f *fastShield) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	const width, period = 212 * ns, 463 * ns
	for i := range f.perSecond[f.frame/frames] / frames {
		dst = append(dst, stimulus.Shield(width).After(500*us+time.Duration(i)*period))
	}
	f.frame++
	return dst, nil
}

// highRateSpecs need a box that takes two million pulses a second.
func highRateSpecs() {
	It("counts into the top bits of each gate counter", Verifies("HK-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		// The first train needs only the low 16 bits. The others keep their top bits even if a few pulses are lost.
		trains := []int{0xFFF8, 0x1F0000, 0x208000}
		for _, c := range []struct {
			thresholdIs string
			threshold   uint8
			gatesEach   gateCounts
		}{
			{"above", lsl.DefaultConfig().XtndThresh, gateCounts{below: 1, combined: 1}},
			{"below", 0, gateCounts{above: 1, combined: 1}},
		} {
			dfee.Step("sending up to %d ACS pulses in a second, with the threshold %s them", trains[2], c.thresholdIs)
			config := countingOnly()
			// These are the least extensions that Tables 34 and 35 define.
			config.XtndGateBelow, config.XtndGateAbove, config.XtndThresh = 1, 1, c.threshold
			seen := dfee.Acquire(Run{Config: config, Source: &fastShield{perSecond: trains}, Seconds: len(trains)})

			var combined, below, above []uint32
			for _, s := range seen.Seconds[:len(trains)] {
				combined = append(combined, s.CntVetoGate)
				below, above = append(below, s.CntVetoGateBelow), append(above, s.CntVetoGateAbove)
			}
			expectFastCounts("CntVetoGate", combined, trains, c.gatesEach.combined)
			expectFastCounts("CntVetoGateBelow", below, trains, c.gatesEach.below)
			expectFastCounts("CntVetoGateAbove", above, trains, c.gatesEach.above)
		}
	}))
}

// expectFastCounts judges one counter. The manual promises no resolution, but a unit that resolves the first train
// must resolve the longer ones, which have the same spacing.
func expectFastCounts(counter string, counts []uint32, trains []int, gatesEach int) {
	// Jitter can merge a few pulses. The lowest bit under test is 6 % of its train.
	const resolving, tolerance = 0.02, 0.04
	resolved := math.Abs(float64(counts[0])/float64(trains[0])-float64(gatesEach)) <= resolving
	for i, sent := range trains {
		count := Measure(fmt.Sprint(counter, " for ", sent, " pulses"), counts[i]).In("gates")
		if i == 0 || !resolved {
			count = count.Assuming("gate-rate")
		}
		count.To(BeWithin(math.Round(tolerance*float64(sent)), sent*gatesEach))
	}
}
