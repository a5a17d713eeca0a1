package suites

import (
	"time"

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
