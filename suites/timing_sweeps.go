package suites

import (
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// sweep is values spread evenly over a span on either side of a centre.
type sweep struct {
	centre, reach time.Duration
	count         int
}

// sweepAcross is a sweep for an edge that is due at so many clocks.
func sweepAcross(edge, count int) sweep {
	return sweep{centre: time.Duration(edge) * clock, reach: 6 * clock, count: count}
}

func (s sweep) at(i int) time.Duration {
	return s.centre - s.reach + s.reach*time.Duration(2*i+1)/time.Duration(s.count)
}

// edge is the first whole number of clocks that is beyond an edge, if so many of the sweep's values were
// before it. The chance of being beyond rises evenly over the clock before that, hence the half.
func (s sweep) edge(seen *Seen, before int) float64 {
	spanBefore := 2 * s.reach * time.Duration(before) / time.Duration(s.count)
	return seen.Clocks(s.centre-s.reach+spanBefore) + 0.5
}

// tagsAgainstGate is an ACS pulse and a tag for each time of a sweep, which counts from the pulse's start.
func tagsAgainstGate(acsWidth time.Duration, tagTimes sweep) [][]stimulus.Pulse {
	return patterns(tagTimes.count, func(i int) []stimulus.Pulse {
		return pattern(stimulus.Shield(acsWidth), tag(nth(i)).After(tagTimes.at(i)))
	})
}

// windowSweep is pairs of tags at every distance from well inside a window of so many clocks to well outside.
type windowSweep int

const (
	windowReach = clearOfEdge + 1
	windowSteps = 2*windowReach + 1
)

func (w windowSweep) distance(trial int) int { return max(int(w)-windowReach+trial%windowSteps, 0) }

// channels are two different ones, which change with each round of the distances.
func (windowSweep) channels(trial int) (first, second lsl.Detector) {
	round := trial / windowSteps
	apart := 1 + round/lsl.Detectors%(lsl.Detectors-1)
	return nth(round), nth(round + apart)
}

func (w windowSweep) patterns(rounds int) [][]stimulus.Pulse {
	return patterns(rounds*windowSteps, func(i int) []stimulus.Pulse {
		first, second := w.channels(i)
		return pattern(tag(first), tag(second).After(time.Duration(w.distance(i))*clock))
	})
}

// due is one ME inside the window and two SEs outside it. Near its edge, the unit may choose.
func (w windowSweep) due(trial int, joined bool) []Event {
	first, second := w.channels(trial)
	inside := w.distance(trial) <= max(int(w)-clearOfEdge, 0)
	outside := w.distance(trial) > int(w)+clearOfEdge
	if inside || joined && !outside {
		return []Event{ME(On(first), On(second)).InAnyOrder()}
	}
	return []Event{SE(On(first)), SE(On(second))}
}

// judge counts the pairs that gave the wrong events, and returns the widest ΔT of those that were joined.
func (w windowSweep) judge(trials []Trial, requirement string) (widest uint8) {
	var wrong Tally
	for i, t := range trials {
		pair, joined := pairIn(t)
		wrong.Add(t.Compare(w.due(i, joined)...), "tags %d clocks apart", w.distance(i))
		if joined && t.Count() == 1 {
			widest = max(widest, pair.InTimeOrder()[1].DT)
		}
	}
	wrong.Measure("pairs wrongly joined, parted or lost").For(requirement).To(BeZero())
	return widest
}

// pairIn is a trial's ME, if it has just one and that has two elements.
func pairIn(t Trial) (pair hsl.Multiple, found bool) {
	if len(t.Multiples) != 1 || len(t.Multiples[0].Elements) != 2 {
		return pair, false
	}
	return t.Multiples[0], true
}
