package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// A train of pulses crosses the end of each second, each time at another phase.
const (
	crossings      = 16
	crossingPeriod = crossings * clock
	crossingLength = 30
	crossingLead   = 16 * us
)

// crossingTrains is one line's trains. It knows how many pulses are due by the end of each second.
type crossingTrains struct {
	least, most [crossings]int
	total       int
}

// send adds a train at the end of the seconds from first on. The phases of one line go through every clock.
func (c *crossingTrains) send(script *stimulus.Script, line stimulus.Line, first int) {
	pulse := stimulus.Pulse{Line: line}.Lasting(crossingPeriod / 2)
	for second := first; second < crossings; second++ {
		c.least[second], c.most[second] = c.total, c.total
		phase := time.Duration((3*second+int(line))%crossings) * clock
		for i := range crossingLength {
			fromEnd := phase + time.Duration(i)*crossingPeriod - crossingLead
			script.Add(time.Duration(second+1)*time.Second+fromEnd, pulse)
			if fromEnd+mostTagLag < 0 {
				c.least[second]++
			}
			if fromEnd+leastTagLag < 0 {
				c.most[second]++
			}
		}
		c.total += crossingLength
	}
}

// compare holds a counter's running sum against the trains.
func (c *crossingTrains) compare(counts []uint32) error {
	sum := 0
	for second, count := range counts {
		sum += int(count)
		least, most := c.total, c.total
		if second < crossings {
			least, most = c.least[second], c.most[second]
		}
		if sum < least || sum > most {
			return fmt.Errorf("by the end of second %d, %d to %d were due and %d were counted", second+1, least, most, sum)
		}
	}
	return nil
}

func boundaryCountSpecs() {
	It("counts each pulse once at the end of a second", Verifies("HK-15"), Needs(Pulsing), With(func(dfee *DFEE) {
		// The gates would veto some tags, so they join in only for the later seconds.
		const firstWithGates = crossings / 2
		dfee.Step("sending every line a train of pulses across the end of %d seconds, each at another phase", crossings)
		var script stimulus.Script
		var trains [stimulus.Lines]crossingTrains
		for line := range stimulus.ACS {
			trains[line].send(&script, line, 0)
		}
		trains[stimulus.ACS].send(&script, stimulus.ACS, firstWithGates)
		config := countingOnly()
		config.XtndGateBelow = 1
		seen := dfee.Acquire(Run{Config: config, Script: &script})

		series := func(count func(lsl.Second) uint32) (counts []uint32) {
			for _, s := range seen.Seconds {
				counts = append(counts, count(s))
			}
			return counts
		}
		countedOnce := func(counter string, line stimulus.Line, counts []uint32) Measurement {
			return AsDue(counter+" counts each pulse once, in its second", trains[line].compare(counts))
		}
		for d := range detectors {
			tags := series(func(s lsl.Second) uint32 { return s.CntAfeeTT[d] })
			saturating := series(func(s lsl.Second) uint32 { return s.CntAfeeTTSat[d] })
			nonVetoed := series(func(s lsl.Second) uint32 { return s.CntAfeeNVeto[d] })
			countedOnce("CntAfeeTT", stimulus.Afee(d), tags).On(d).To(BeSet())
			countedOnce("CntAfeeTTSat", stimulus.Sat(d), saturating).On(d).To(BeSet())
			// With no gate, the two counters see the same tags.
			Flag("CntAfeeNVeto equals CntAfeeTT until the gates begin",
				slices.Equal(nonVetoed[:firstWithGates], tags[:firstWithGates])).On(d).Assuming("count-edge").To(BeSet())
		}
		countedOnce("CntPsdTT", stimulus.PSD, series(func(s lsl.Second) uint32 { return s.CntPsdTT })).To(BeSet())
		countedOnce("CntVetoGate", stimulus.ACS, series(func(s lsl.Second) uint32 { return s.CntVetoGate })).To(BeSet())
		countedOnce("CntVetoGateBelow", stimulus.ACS, series(func(s lsl.Second) uint32 { return s.CntVetoGateBelow })).
			To(BeSet())

		gateAcross(dfee)
	}))
}

// gateAcross checks a gate that spans the end of a second, and the tags inside it.
func gateAcross(dfee *DFEE) {
	const before, after = 3 * ms, 2 * ms
	dfee.Step("holding a gate open across the end of a second, with tags inside it on either side")
	var script stimulus.Script
	script.Add(time.Second-before, gateLasting(before+after))
	for d := range detectors {
		script.Repeat(time.Second-ms+time.Duration(d)*objectPeriod, 2*ms, 2, briefTag(d, energy(0)))
	}
	seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

	first, second := seen.Seconds[0], seen.Seconds[1]
	Measure("CntVetoGate, over both seconds", first.CntVetoGate+second.CntVetoGate).In("gates").To(Equal(1))
	Measure("CntVetoGateAbove, over both seconds", first.CntVetoGateAbove+second.CntVetoGateAbove).In("gates").To(Equal(1))
	whole := Measure("CntVetoGateDTime, over both seconds", first.CntVetoGateDTime+second.CntVetoGateDTime)
	expectDeadTime(dfee, whole, seen, before+after)
	Measure("CntVetoGateDTime in the first", first.CntVetoGateDTime).In("× 100 ns").
		To(BeWithin(float64((mostTagLag-leastTagLag)/deadTimeUnit), float64(before/deadTimeUnit)))
	var wrong Tally
	for i, s := range seen.Seconds[:2] {
		for d := range detectors {
			wrong.Unless(s.CntAfeeTT[d] == 1 && s.CntAfeeNVeto[d] == 0 && s.CntAfeeDTime[d] == s.CntVetoGateDTime,
				"second %d, channel %d: %d tags, %d not vetoed, and a dead time of %d against the gate's %d",
				i+1, d, s.CntAfeeTT[d], s.CntAfeeNVeto[d], s.CntAfeeDTime[d], s.CntVetoGateDTime)
		}
	}
	wrong.Measure("seconds of a channel that was not vetoed and dead throughout the gate").To(BeZero())
	countSingles("events, all being vetoed", seen.All().Singles).To(BeZero())
}
