package suites

import (
	"fmt"
	"math/rand/v2"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// The widths of the ACS pulses that overlap, in clocks. Two nominal ones that touch make a saturating one.
const nominalWidth, saturatingWidth = 20, 40

// overlapConfig has a threshold of 32 clocks, and extensions of 19 and 79.
func overlapConfig() lsl.Config {
	return configured(func(c *lsl.Config) { c.XtndThresh, c.XtndGateBelow, c.XtndGateAbove = 30, 20, 20 })
}

// shieldPair is two ACS pulses. The second starts so many clocks after the first.
type shieldPair struct{ first, second, start int }

var shieldPairs = []shieldPair{
	{first: nominalWidth, second: nominalWidth}, {first: nominalWidth, second: saturatingWidth},
	{first: saturatingWidth, second: nominalWidth}, {first: saturatingWidth, second: saturatingWidth},
}

func className(width int) string {
	if width == nominalWidth {
		return "nominal"
	}
	return "saturating"
}

func (p shieldPair) String() string {
	return fmt.Sprintf("a %s pulse and then a %s one", className(p.first), className(p.second))
}

func (p shieldPair) startingAt(start int) shieldPair { return shieldPair{p.first, p.second, start} }

// pulses gives one pulse where the two touch, as a box would play them.
func (p shieldPair) pulses(dfee *DFEE) []stimulus.Pulse {
	if p.start <= p.first {
		return pattern(shieldOf(dfee, float64(max(p.first, p.start+p.second))))
	}
	second := shieldOf(dfee, float64(p.second)).After(dfee.Duration(float64(p.start)))
	return pattern(shieldOf(dfee, float64(p.first)), second)
}

// length is that of a lone pulse's gate.
func (g gateTiming) length(width int) int {
	if width >= g.threshold {
		return width + g.above
	}
	return width + g.below
}

// covers tells whether the pair's gate is open so many clocks after it first opened. A slack widens every gate
// and pulse, and lets the filter bridge any gap that it might. A negative one does the opposite.
func (p shieldPair) covers(g gateTiming, at, slack int) bool {
	within := func(start, width int) bool {
		return at >= start-slack && at < start+g.length(width+slack)
	}
	bridged := 0
	if slack > 0 {
		bridged = widestFilter + slack
	}
	if p.start-p.first <= bridged {
		return within(0, max(p.first, p.start+p.second))
	}
	return within(0, p.first) || within(p.start, p.second)
}

// sweepSecondPulse moves the second pulse clock by clock, from on top of the first to clear of its gate.
// Tags go wherever the veto is certain: just inside and outside each end, and at random in between.
func sweepSecondPulse(p prober, pair shieldPair, coverage *codeCoverage) {
	const slack, apart, tagsAtRandom = clearOfEdge, 12, 12
	config := overlapConfig()
	g := gateTimingOf(config)
	p.dfee.Step("sending %v, from overlapping to apart", pair)
	type placed struct {
		start, at int
		vetoed    bool
	}
	var tags []placed
	var probes [][]stimulus.Pulse
	lastStart := g.length(pair.first) + apart
	for start := range lastStart + 1 {
		moved, span := pair.startingAt(start), start+g.length(saturatingWidth)+apart
		sure := func(at int) bool { return moved.covers(g, at, -slack) == moved.covers(g, at, slack) }
		for at := range span {
			bordersDoubt := !sure(at-1) || !sure(at+1)
			// A gate that is handed from one pulse to the other must not drop out for a clock.
			atHandOver := at == start || at == start-1 || at == g.length(pair.first) || at == g.length(pair.first)-1
			if !sure(at) || !bordersDoubt && !atHandOver && p.phases.IntN(span) >= tagsAtRandom {
				continue
			}
			tags = append(tags, placed{start, at, moved.covers(g, at, slack)})
			tag := probeTag(lsl.Detector(len(tags) % tagLines)).After(p.dfee.Duration(float64(g.opens + at)))
			probes = append(probes, append(moved.pulses(p.dfee), tag))
		}
		coverage.reach(fmt.Sprintf("the clocks between %v", pair), 0, lastStart, start)
	}
	var wrong Tally
	for i, t := range p.play(config, probes) {
		if tag := tags[i]; tag.vetoed && t.Count() > 0 || !tag.vetoed && !holdsTags(t, probes[i]) {
			wrong.Unless(false, "with the pulses %d clocks apart, a tag %d clocks after the gate opened gave %v",
				tag.start, tag.at, t)
		}
	}
	wrong.Measure("tags kept inside the gate, or lost outside it").To(BeZero())
}

// checkMergedEnds finds the end of each merged gate, and holds it against the end of a lone pulse's.
func checkMergedEnds(dfee *DFEE, finder *edgeFinder) {
	dfee.Step("finding the ends of gates that merge")
	config := overlapConfig()
	g := gateTimingOf(config)
	merged := []shieldPair{shieldPairs[0].startingAt(0)} // The reference: two pulses as one.
	for _, pair := range shieldPairs {
		merged = append(merged,
			pair.startingAt(pair.first+widestFilter+clearOfEdge), pair.startingAt(g.length(pair.first)-clearOfEdge))
	}
	var edges []edge
	for _, pair := range merged {
		end := max(g.length(pair.first), pair.start+g.length(pair.second))
		e := trailingEdge(dfee, g.opens+end, pair.pulses(dfee)...)
		e.probes *= 3 // A difference of two edges has the noise of both.
		edges = append(edges, e)
	}
	found := finder.find(config, edges...)
	for i, pair := range merged[1:] {
		name := fmt.Sprintf("error of the gate's end for %v, %d clocks later", pair, pair.start)
		judgeDifference(dfee, Measure(name, found[i+1].clocks-found[0].clocks))
	}
	finder.wrong.Measure("probes with wrong events").To(BeZero())
}

// checkPartingGates finds, by their counts, the gap at which two gates stop being one.
func checkPartingGates(dfee *DFEE) {
	dfee.Step("sweeping the gap between two gates through 0, and counting the gates")
	const pairs, period, leastGap = 8000, 120 * us, 1
	config := overlapConfig()
	gaps := sweep{centre: leastGap * clock, reach: 4 * clock, count: pairs}
	phases := rand.New(rand.NewPCG(dfee.Seed(), 0))
	var script stimulus.Script
	for second, pair := range shieldPairs {
		pulses := pair.startingAt(gateTimingOf(config).length(pair.first)).pulses(dfee)
		for i := range pairs {
			start := At(second*frames, 10*ms+time.Duration(i)*period) + time.Duration(phases.Int64N(int64(clock)))
			script.Add(start, pulses[0], pulses[1].After(gaps.at(i)))
		}
	}
	seen := dfee.Acquire(Run{Config: config, Script: &script})

	for second, pair := range shieldPairs {
		s := seen.Seconds[second]
		partingGap := func(gates uint32) float64 { return gaps.edge(seen, 2*pairs-int(gates)) }
		name := fmt.Sprintf("least gap between the gates of %v", pair)
		// The manual does not say whether gates that touch are distinct.
		Measure(name+", roughly", partingGap(s.CntVetoGate)).In("clocks").
			Allowing(dfee.Uncertainty().Width).To(BeWithin(1+widthNoise, leastGap))
		judgeWidth(dfee, Measure(name, partingGap(s.CntVetoGate)).Assuming("gate"), leastGap)
		if pair.first != pair.second {
			Measure(fmt.Sprint("CntVetoGateBelow for ", pair), s.CntVetoGateBelow).To(Equal(pairs))
			Measure(fmt.Sprint("CntVetoGateAbove for ", pair), s.CntVetoGateAbove).To(Equal(pairs))
			continue
		}
		ofClass := partingGap(s.CntVetoGateBelow + s.CntVetoGateAbove)
		judgeWidth(dfee, Measure(name+", by the count of their class", ofClass).Assuming("gate-overlap"), leastGap)
	}
}

func overlapSpecs() {
	It("merges ACS pulses and gates that overlap, and parts those that do not",
		Verifies("TIME-14"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			needSharpWidths(dfee)
			finder := edgeFinder{prober: newProber(dfee)}
			var coverage codeCoverage
			for _, pair := range shieldPairs {
				sweepSecondPulse(finder.prober, pair, &coverage)
			}
			coverage.record()
			checkMergedEnds(dfee, &finder)
			checkPartingGates(dfee)
		}))
}
