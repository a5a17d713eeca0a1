package suites

import (
	"fmt"
	"math"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// bystanderDistance is the clocks between a pair of tags and a third tag that joins their event.
const bystanderDistance = 10

// interval is a place in an event that holds a ΔT.
type interval struct {
	name, requirement string
	// toPSD makes the second of the two tags a PSD tag.
	toPSD bool
	// bystander is -1 for a third tag before the two, and 1 for one after them.
	bystander int
	// oneClock is the assumption that a distance of one clock is exact, where the manual lets it be fuzzy.
	oneClock string
}

var (
	pairInterval  = interval{name: "a pair's ΔT", requirement: "ASSO-04"}
	psdInterval   = interval{name: "a PSD element's ΔT", requirement: "ASSO-03", toPSD: true, bystander: 1}
	laterInterval = interval{name: "a third element's ΔT", requirement: "ASSO-03", bystander: -1, oneClock: "later-delta"}
	peInterval    = interval{name: "a PE's ΔT", requirement: "TIME-10", toPSD: true, oneClock: "pe-delta"}
)

// tags are the two whose distance is measured, and the bystander. All three change with each round.
func (v interval) tags(round int) (first, second, third lsl.Detector) {
	apart := 1 + round%(lsl.Detectors-2)
	first, second, third = nth(round), nth(round+apart), nth(round+apart+1)
	if v.toPSD {
		second = hsl.PSD
	}
	return first, second, third
}

// probe puts the second tag so many clocks after the first.
func (v interval) probe(dfee *DFEE, first, second, third lsl.Detector, distance int) []stimulus.Pulse {
	at := func(d lsl.Detector, clocks int) stimulus.Pulse {
		return probeTag(d).After(dfee.Duration(float64(clocks)))
	}
	probe := pattern(at(first, 0), at(second, distance))
	switch v.bystander {
	case -1:
		probe = append(probe, at(third, min(distance, 0)-bystanderDistance))
	case 1:
		probe = append(probe, at(third, max(distance, 0)+bystanderDistance))
	}
	return probe
}

// read gives how long after the first tag the second came, by an event that holds the whole probe.
func (v interval) read(t Trial, first lsl.Detector) float64 {
	if len(t.PSDEvents) > 0 {
		return float64(t.PSDEvents[0].ID.Timing())
	}
	pair := t.Multiples[0].InTimeOrder()
	if v.bystander < 0 {
		pair = pair[1:]
	}
	if pair[0].Detector != first {
		return -float64(pair[1].DT)
	}
	return float64(pair[1].DT)
}

// sweep sends tags at every distance within the widest window, in both orders. It gives the mean ΔT by distance.
func (v interval) sweep(p prober, c lsl.Config) (means map[int]float64, trials []Trial) {
	unit := unitOfDeltaT(c)
	window, rounds := widestWindow*unit, 100
	if c.LowResMode {
		rounds = 64 // Its unit is twice as large against the jitter.
	}
	distances := 2*window + 1
	p.dfee.Step("measuring %s for each distance from %d to %d clocks%s", v.name, -window, window, resolution(c))
	probes := patterns(rounds*distances, func(i int) []stimulus.Pulse {
		first, second, third := v.tags(i / distances)
		return v.probe(p.dfee, first, second, third, i%distances-window)
	})
	trials = p.play(c, probes)

	means = map[int]float64{}
	var wrong Tally
	for i, t := range trials {
		distance, deltaT := i%distances-window, math.Inf(1)
		switch first, _, _ := v.tags(i / distances); {
		case !holdsTags(t, probes[i]):
		case t.Count() == 1:
			deltaT = v.read(t, first)
		case t.Count() == 2: // Sampling can part tags at the window's edge.
			deltaT = math.Copysign(widestWindow+1, float64(distance))
		}
		if math.Abs(deltaT*float64(unit)-float64(distance)) >= float64(clearOfEdge+unit) {
			wrong.Unless(false, "tags %d clocks apart gave %v", distance, t)
			continue
		}
		means[distance] += deltaT / float64(rounds)
	}
	wrong.Measure("probes with wrong events").For(v.requirement).To(BeZero())
	return means, trials
}

// judgeFine holds each ΔT to the clock.
func (v interval) judgeFine(p prober, coverage *codeCoverage) []Trial {
	means, trials := v.sweep(p, configured(wideWindow))
	var sharp, fuzzy worst
	for distance := -widestWindow; distance <= widestWindow; distance++ {
		errors := &sharp
		if v.oneClock != "" && max(distance, -distance) <= 1 {
			errors = &fuzzy
		}
		errors.add(means[distance]-float64(distance), distance)
		coverage.reach(v.name, -widestWindow, widestWindow, distance)
	}
	measure := func(qualifier string, w worst) Measurement {
		return Measure(fmt.Sprintf("error of %s%s, at worst", v.name, qualifier), w.error).
			For(v.requirement).Seen("for tags %d clocks apart", w.at)
	}
	judgeDifference(p.dfee, measure("", sharp))
	if v.oneClock != "" {
		const fuzz = 1
		measure(" within a clock, roughly", fuzzy).In("clocks").
			Allowing(p.dfee.Uncertainty().Edge).To(BeWithin(fuzz+distanceNoise, 0))
		// The two orders are averaged, which cancels the bench's errors.
		Measure(v.name+" for tags one clock apart", (means[1]-means[-1])/2).For(v.requirement).In("clocks").
			Assuming(v.oneClock).To(BeWithin(distanceNoise, 1))
	}
	return trials
}

// judgeCoarse holds each ΔT to its unit with LowResMode. An even distance needs no rounding.
func (v interval) judgeCoarse(p prober, coverage *codeCoverage) {
	means, trials := v.sweep(p, configured(func(c *lsl.Config) { c.AssoMultWinSize, c.LowResMode = widestWindow, true }))
	judgeElements(trials, true)
	var even worst
	for deltaT := -widestWindow; deltaT <= widestWindow; deltaT++ {
		even.add(means[2*deltaT]-float64(deltaT), 2*deltaT)
		coverage.reach(v.name+" with LowResMode", -widestWindow, widestWindow, deltaT)
	}
	const unit = "× 100 ns"
	Measure("error of "+v.name+", at worst", even.error).In(unit).
		Seen("for tags %d clocks apart", even.at).To(BeWithin(0.5, 0))

	// An odd distance may be rounded either way, but keeps its sign.
	var odd worst
	for distance := 3; distance < 2*widestWindow; distance += 2 {
		for _, signed := range []int{distance, -distance} {
			odd.add(means[signed]-float64(signed)/2, signed)
		}
	}
	Measure("error of "+v.name+" at an odd distance, at worst", odd.error).In(unit).
		Seen("for tags %d clocks apart", odd.at).To(BeWithin(1, 0))

	// Rounding down loses half a unit at every other distance. The two orders cancel the bench's errors.
	var rounding average
	for distance := clearOfEdge; distance < 2*widestWindow-clearOfEdge; distance++ {
		rounding.add((means[distance] - means[-distance] - float64(distance)) / 2)
	}
	Measure("mean rounding of "+v.name, rounding.value()).In(unit).Assuming("low-resolution").To(BeWithin(0.1, -0.25))
}

// judgeZeroSign looks at the PEs whose ΔT is 0. Figure 25 clears their flag if the PSD tag is the earlier,
// and Table 26 sets it if that tag is the later, so neither covers a tie.
func judgeZeroSign(trials []Trial) {
	var flagged average
	for _, t := range trials {
		for _, e := range t.PSDEvents {
			if e.ID.Timing() == 0 {
				flagged.add(float64(e.ID >> 15))
			}
		}
	}
	Measure("share of PEs with ΔT 0 whose sign flag is set", flagged.value()).
		Assuming("pe-zero-sign").Or("set", Equal(1)).To(BeZero())
}

func intervalSpecs() {
	It("doubles the unit of every ΔT in low resolution", Verifies("ASSO-05"), Needs(Pulsing), With(func(dfee *DFEE) {
		needSharpEdges(dfee)
		p := newProber(dfee)
		var coverage codeCoverage
		for _, v := range []interval{pairInterval, psdInterval, laterInterval, peInterval} {
			v.judgeCoarse(p, &coverage)
		}
		coverage.record()
	}))

	It("gives each ΔT to the clock, and the order of tags one clock apart",
		Verifies("ASSO-04", "ASSO-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			p := newProber(dfee)
			var coverage codeCoverage
			for _, v := range []interval{pairInterval, psdInterval, laterInterval} {
				judgeElements(v.judgeFine(p, &coverage), false)
			}
			coverage.record()
			checkEveryPair(p)
			checkTies(p)
		}))

	It("gives the sign and size of a PE's ΔT, and keeps its label",
		Verifies("TIME-10"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			var coverage codeCoverage
			judgeZeroSign(peInterval.judgeFine(newProber(dfee), &coverage))
			coverage.record()
		}))
}
