package suites

import (
	"math"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// An edge is found from probes that are spread evenly about it. With 50 ns of jitter on every pulse, the result has
// a standard deviation of √(0.28 × 2 × reach / probes) clocks. These figures make that 0.084, so that half a clock is
// 5.9 deviations, and noise fails one of the campaign's 1,500 edges in fewer than one campaign in 100,000.
const (
	edgeReach  = 2.0
	edgeProbes = 160
)

// tagLines is the channels and the PSD, which has the next number.
const tagLines = int(hsl.PSD) + 1

// edge is a boundary in time, on either side of which a probe gives another number of events.
type edge struct {
	name string
	// due is the first whole number of clocks that is beyond the edge.
	due            int
	reach          float64
	probes         int
	before, beyond int
	// lines is how many tag lines take turns as the subject.
	lines int
	probe func(subject lsl.Detector, clocks float64) []stimulus.Pulse
}

// offset is how far a probe is from the edge. The chance of being beyond it rises over the clock before due.
func (e edge) offset(i int) float64 { return e.reach * (float64(2*i+1)/float64(e.probes) - 1) }

// lateness is how much later than due an edge is, overall and for each subject.
type lateness struct {
	clocks    float64
	bySubject [tagLines]average
	trials    []Trial
}

type average struct {
	sum   float64
	count int
}

func (a *average) add(v float64) { a.sum, a.count = a.sum+v, a.count+1 }
func (a average) value() float64 { return a.sum / float64(a.count) }

// edgeFinder counts, as it goes, the probes whose events fit neither side of their edge.
type edgeFinder struct {
	prober
	runs  int
	wrong Tally
}

// find probes some edges in one run.
func (f *edgeFinder) find(config lsl.Config, edges ...edge) []lateness {
	f.runs++
	subject := func(e edge, i int) lsl.Detector { return lsl.Detector((i + f.runs) % e.lines) }
	var probes [][]stimulus.Pulse
	for _, e := range edges {
		for i := range e.probes {
			probes = append(probes, e.probe(subject(e, i), float64(e.due)-0.5+e.offset(i)))
		}
	}
	trials := f.play(config, probes)

	found := make([]lateness, len(edges))
	for n, e := range edges {
		late := &found[n]
		late.trials = trials[:e.probes]
		for i, t := range late.trials {
			events := t.Count()
			if events != e.before && events != e.beyond || events > 0 && !holdsTags(t, probes[i]) {
				f.wrong.Unless(false, "a probe of %s, on detector %d, gave %v", e.name, subject(e, i), t)
			}
			var shift float64
			if isBefore := events == e.before; isBefore != (e.offset(i) < 0) {
				shift = math.Copysign(2*e.reach, e.offset(i))
			}
			late.clocks += shift / float64(e.probes)
			late.bySubject[subject(e, i)].add(shift)
		}
		trials, probes = trials[e.probes:], probes[e.probes:]
	}
	return found
}

// edgeSeries is the lateness of one kind of edge, over the codes of a setting.
type edgeSeries struct {
	clocks    []float64
	settings  []string
	bySubject [tagLines]average
}

func (s *edgeSeries) add(late lateness, settings string) {
	s.clocks, s.settings = append(s.clocks, late.clocks), append(s.settings, settings)
	for d, a := range late.bySubject {
		s.bySubject[d].sum += a.sum
		s.bySubject[d].count += a.count
	}
}

// typical is the mean of the values that are near their median, so that a broken code or channel has no say.
func typical(values []float64) float64 {
	middle := slices.Sorted(slices.Values(values))[len(values)/2]
	return Mean(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.Abs(v-middle) > 0.5 }))
}

// judgeCodes holds each code against the others, which cancels the bench's constant errors, and gives what they share.
func (s *edgeSeries) judgeCodes(dfee *DFEE, name, requirement string) (common float64) {
	common = typical(s.clocks)
	var code worst
	for i, clocks := range s.clocks {
		code.add(clocks-common, i)
	}
	judgeDifference(dfee, Measure("error of "+name+" against its other settings, at worst", code.error).
		For(requirement).Overall().Seen("with %s", s.settings[code.at]))
	return common
}

// judgeSubjects holds each tag line against the others.
func (s *edgeSeries) judgeSubjects(dfee *DFEE, name, requirement string) {
	var lines []float64
	for _, a := range s.bySubject {
		if a.count > 0 {
			lines = append(lines, a.value())
		}
	}
	common := typical(lines)
	var line worst
	for d, clocks := range lines {
		line.add(clocks-common, d)
	}
	judgeDifference(dfee, Measure("error of "+name+" against its other lines, at worst", line.error).
		For(requirement).Overall().Seen("on %v", stimulus.Line(line.at)))
}
