package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// judgeElements holds MEs, as their packets have them, to the rules for the first code and the order of elements.
func judgeElements(trials []Trial, lowResolution bool) {
	var uncoded, disordered Tally
	for _, t := range trials {
		for _, m := range t.Multiples {
			if len(m.Elements) > 1 && m.Elements[0].DT == 0 && m.Elements[1].DT == 1 {
				uncoded.Unless(false, "%v, with ΔT 0 and then 1", t)
			}
			if !inAssumedOrder(m.Elements, lowResolution) {
				disordered.Unless(false, "%v", t)
			}
		}
	}
	uncoded.Measure("events with a ΔT of 1 and no code").To(BeZero())
	disordered.Measure("events whose elements are in another order").Assuming("element-order").To(BeZero())
}

func inAssumedOrder(elements []hsl.Element, lowResolution bool) bool {
	if elements[0].DT != 0 {
		if len(elements) < 2 || elements[0].Detector > elements[1].Detector || elements[1].DT != 1 {
			return false
		}
		elements = hsl.Multiple{Elements: elements}.InTimeOrder()
	}
	if lowResolution {
		return true // Elements with a ΔT of 0 need not be simultaneous.
	}
	for i := 1; i < len(elements); i++ {
		if elements[i].DT == 0 && elements[i].Detector < elements[i-1].Detector {
			return false
		}
	}
	return true
}

// checkEveryPair opens an ME with every two tag lines, one clock apart in each order, and together.
func checkEveryPair(p prober) {
	p.dfee.Step("opening an ME with every two tag lines, together and one clock apart")
	const rounds, distances = 10, 3
	type pair struct{ low, high lsl.Detector }
	var pairs []pair
	for high := range hsl.PSD + 1 {
		for low := range high {
			pairs = append(pairs, pair{low, high})
		}
	}
	opening := interval{bystander: 1}
	sent := func(i int) (index, distance int) { return i / distances % len(pairs), i%distances - 1 }
	probes := patterns(rounds*distances*len(pairs), func(i int) []stimulus.Pulse {
		index, distance := sent(i)
		low, high := pairs[index].low, pairs[index].high
		third := nth(int(high) + 1)
		if third == low {
			third = nth(int(low) + 1)
		}
		if third == high {
			third = nth(int(high) + 1)
		}
		return opening.probe(p.dfee, low, high, third, distance)
	})
	trials := p.play(configured(wideWindow), probes)

	distanceSeen := make([]average, len(pairs))
	var wrong Tally
	for i, t := range trials {
		index, distance := sent(i)
		if t.Count() != 1 || !holdsTags(t, probes[i]) {
			wrong.Unless(false, "detectors %d and %d gave %v", pairs[index].low, pairs[index].high, t)
		} else if distance != 0 {
			distanceSeen[index].add(float64(distance) * opening.read(t, pairs[index].low))
		}
	}
	wrong.Measure("probes with wrong events").To(BeZero())
	judgeElements(trials, false)

	var errors worst
	names := make([]string, len(pairs))
	for i, seen := range distanceSeen {
		errors.add(seen.value()-1, i)
		names[i] = fmt.Sprintf("%v and %v", stimulus.Line(pairs[i].low), stimulus.Line(pairs[i].high))
	}
	// Jitter leaves 0.13 clocks of noise in so few trials. The wrong code makes an error of 2 clocks.
	const noise = 0.8
	Measure("error of the distance that the first code gives, at worst", errors.error).In("clocks").
		Seen("for %s", names[errors.at]).To(BeWithin(noise, 0))

	coverage := evidence.NewCoverage("pairs of lines that open an ME one clock apart", names...)
	for i, seen := range distanceSeen {
		if seen.count > 0 {
			coverage.Reach(names[i])
		}
	}
	campaign.Current().Cover(coverage)
}

// checkTies pulses from 3 to all 20 tag lines at once.
func checkTies(p prober) {
	const fewest, sizes, rounds = 3, tagLines - 2, 10
	const stride = 7 // It shares no factor with the number of lines.
	p.dfee.Step("pulsing %d to %d tag lines at once", fewest, tagLines)
	const spacing = 5 // Empty probes keep the rate of tags below the load in orbit.
	probes := make([][]stimulus.Pulse, rounds*sizes*spacing)
	for i := range rounds * sizes {
		for n := range fewest + i%sizes {
			probes[i*spacing] = append(probes[i*spacing], probeTag(lsl.Detector((i+stride*n)%tagLines)))
		}
	}
	trials := p.play(configured(wideWindow), probes)
	var wrong Tally
	for i, t := range trials {
		wrong.Unless(t.Count() <= 1 && holdsTags(t, probes[i]), "%d tags gave %v", len(probes[i]), t)
	}
	wrong.Measure("probes with wrong events").To(BeZero())
	judgeElements(trials, false)
}

func labelSpecs() {
	It("labels a cascade with its count, and with the time of its first element",
		Verifies("TIME-13", "ASSO-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			const cascades, link, unitsApart, unitsToSingle = 280, widestWindow - clearOfEdge, 4, 2
			const unit = float64(hsl.TimeUnit)
			size := func(i int) int { return 2 + i%(lsl.Detectors-1) }
			dfee.Step("sending cascades at every place in a unit of time, each with an SE exactly two units later")
			var script stimulus.Script
			for i := range cascades {
				// The places step by less than a cascade's link, so that many cascades span two units.
				start := ms + dfee.Duration(unit*float64(i)*(unitsApart+1.0/cascades))
				for n := range size(i) {
					script.Add(start+time.Duration(n*link)*clock, briefTag(nth(i+n), energy(i)))
				}
				script.Add(start+dfee.Duration(unit*unitsToSingle), briefTag(nth(i), energy(i)))
			}
			config := configured(func(c *lsl.Config) { c.AssoMultWinSize, c.HslXferLength = widestWindow, hsl.MaxBlock })
			came := dfee.Acquire(Run{Config: config, Script: &script, Frames: 1}).All()

			Measure("SEs", len(came.Singles)).To(Equal(cascades))
			Measure("MEs", len(came.Multiples)).For("ASSO-03").To(Equal(cascades))
			var miscounted, mistimed Tally
			for i := range min(len(came.Singles), len(came.Multiples)) {
				m, single := came.Multiples[i], came.Singles[i]
				miscounted.Unless(len(m.Elements) == size(i), "%d tags gave a count of %d", size(i), len(m.Elements))
				mistimed.Unless(m.Time+unitsToSingle == single.Time,
					"an ME of %d elements has time %d, and its SE %d", size(i), m.Time, single.Time)
			}
			miscounted.Measure("labels with a wrong count").For("ASSO-03").To(BeZero())
			// Sampling may part the two times where they meet the end of a unit, which the sweep can do at both its ends.
			mistimed.Measure("labels with a wrong time").To(BeAtMost(2))
		}))
}
