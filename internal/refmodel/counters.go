package refmodel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// total is what a counter gains from some scenes. A dead time is in clocks.
type total struct {
	// least and most follow from the manual, and assumed from the assumptions.
	least, most, assumed float64
	assumes              Assumptions
	// widths is how many pulses and gates a dead time is made of.
	widths int
}

func (t *total) add(n float64) { t.least, t.most, t.assumed = t.least+n, t.most+n, t.assumed+n }

func (t *total) addAssuming(sure span, assumed int, assumption string) {
	t.least, t.most, t.assumed = t.least+float64(sure.least), t.most+float64(sure.most), t.assumed+float64(assumed)
	if sure.least != sure.most {
		t.assumes = t.assumes.and(assumption)
	}
}

// totals are all the counters that scenes can change.
type totals struct {
	tags, saturatingTags, nonVetoed, deadTime [lsl.Detectors]total
	gates, gateTime, psdTags, demoted         total
	classGates                                [classes]total
}

func (t *totals) add(p *Prediction) {
	c := p.config
	var pulsed [lsl.Detectors]bool
	var psdTags, fakeTags int
	for _, in := range p.inputs {
		switch d := ChannelOf(in.line); {
		case in.line == stimulus.ACS || p.detached(in.line):
		case in.line == stimulus.PSD:
			psdTags++
		case saturating(in.line):
			pulsed[d] = true
			t.saturatingTags[d].add(1)
		default:
			pulsed[d] = true
			if t.tags[d].add(1); !in.gated {
				t.nonVetoed[d].add(1)
			}
		}
	}
	if p.fakesPSD() {
		fakeTags = len(p.fakeTags())
	}
	t.psdTags.addAssuming(span{psdTags, psdTags + fakeTags}, psdTags, fakeTagCount)
	t.addDemoted(p, psdTags+fakeTags)
	t.gates.add(float64(len(p.gates)))
	for class, count := range p.classGates {
		t.classGates[class].addAssuming(count.sure, count.assumed, gateOverlap)
	}
	var gates []stretch
	for _, g := range p.gates {
		gates = append(gates, stretch{g.opens.at, g.closes.at})
	}
	if t.gateTime.addBusy(gates); !c.EnCntDtVetoGate {
		gates = nil
	}
	for d := range lsl.Detector(lsl.Detectors) {
		if pulsed[d] {
			t.deadTime[d].addBusy(p.busy(d, gates))
		} else {
			t.deadTime[d].addBusy(gates)
		}
	}
}

func (t *totals) addDemoted(p *Prediction, psdTags int) {
	if len(p.objectsAssume) == 0 {
		t.demoted.addAssuming(span{p.surelyDemoted, p.demoted}, p.demoted, demotedCount)
	} else if !p.config.EvtForceProcPE && psdTags > 0 {
		t.demoted.addAssuming(span{0, psdTags}, p.demoted, demotedCount)
		t.demoted.assumes = t.demoted.assumes.and(p.objectsAssume...)
	}
}

// stretch is a time for which a signal is high.
type stretch struct{ from, to time.Duration }

// busy adds a channel's own tags to the gates, as Tables 9 and 10 say.
func (p *Prediction) busy(d lsl.Detector, gates []stretch) []stretch {
	all := slices.Clone(gates)
	for _, in := range p.inputs {
		if in.line == stimulus.Afee(d) && p.config.EnCntDtAfee || in.line == stimulus.Sat(d) && p.config.EnCntDtAfeeSat {
			all = append(all, stretch{in.rises, in.falls})
		}
	}
	slices.SortFunc(all, func(a, b stretch) int { return cmp.Compare(a.from, b.from) })
	return all
}

// addBusy adds the OR of stretches that are in order of their start.
func (t *total) addBusy(stretches []stretch) {
	var counted time.Duration
	for _, s := range stretches {
		t.add(float64(max(s.to-max(s.from, counted), 0)) / float64(clock))
		counted = max(counted, s.to)
	}
	t.widths += len(stretches)
}

// applyResets follows Table 7, which does not list the counters that each reset clears.
func (t *totals) applyResets(c *lsl.Config) {
	perhapsCleared := func(t total) total {
		if t.most == 0 {
			return total{}
		}
		return total{most: t.most, assumes: Assumptions{resets}, widths: t.widths}
	}
	for d := range lsl.Detectors {
		if c.RstCountAfee[d] {
			t.tags[d], t.saturatingTags[d], t.nonVetoed[d], t.deadTime[d] = total{}, total{}, total{}, total{}
		} else if c.RstFrontAfee[d] {
			t.deadTime[d] = perhapsCleared(t.deadTime[d])
		}
	}
	if c.RstCountVPsd {
		t.gates, t.gateTime, t.psdTags, t.classGates = total{}, total{}, total{}, [classes]total{}
		t.demoted = perhapsCleared(t.demoted)
	}
}

// deadTimeTolerance is in clocks. Errors of width add up, but those of sampling and jitter mostly cancel.
func (b Bench) deadTimeTolerance(t total) float64 {
	const (
		// scatter is over five standard deviations of one width, both of whose edges are sampled and jittered.
		scatter = 4
		// rounding lets the unit lose the odd clock of each frame.
		rounding = lsl.FramesPerSecond + 2
	)
	if t.widths == 0 {
		return 0
	}
	each, widths := float64(filterLeeway+b.WidthError+2*surveyError)/float64(clock), float64(t.widths)
	return widths*each + scatter*math.Sqrt(widths) + t.most*b.Drift + rounding
}

func (j *judge) counters(came *lsl.Counters) {
	var due totals
	for _, p := range j.scenes {
		due.add(p.Prediction)
	}
	due.applyResets(j.scenes[0].config)
	for d := range lsl.Detector(lsl.Detectors) {
		own := []stimulus.Line{stimulus.Afee(d), stimulus.Sat(d), stimulus.ACS}
		j.count(counter{"CntAfeeTT", d, own, false}, due.tags[d], came.CntAfeeTT[d])
		j.count(counter{"CntAfeeTTSat", d, own, false}, due.saturatingTags[d], came.CntAfeeTTSat[d])
		j.count(counter{"CntAfeeNVeto", d, own, false}, due.nonVetoed[d], came.CntAfeeNVeto[d])
		j.count(counter{"CntAfeeDTime", d, own, true}, due.deadTime[d], came.CntAfeeDTime[d])
	}
	shared := []stimulus.Line{stimulus.PSD, stimulus.ACS}
	j.count(counter{"CntVetoGate", hsl.PSD, shared, false}, due.gates, came.CntVetoGate)
	j.count(counter{"CntVetoGateBelow", hsl.PSD, shared, false}, due.classGates[below], came.CntVetoGateBelow)
	j.count(counter{"CntVetoGateAbove", hsl.PSD, shared, false}, due.classGates[above], came.CntVetoGateAbove)
	j.count(counter{"CntVetoGateDTime", hsl.PSD, shared, true}, due.gateTime, came.CntVetoGateDTime)
	j.count(counter{"CntPsdTT", hsl.PSD, shared, false}, due.psdTags, came.CntPsdTT)
	j.count(counter{"CntPsdDropped", hsl.PSD, shared, false}, due.demoted, came.CntPsdDropped)
}

// counter is one counter. Its channel is the PSD's if it belongs to no AFEE.
type counter struct {
	name     string
	channel  lsl.Detector
	lines    []stimulus.Line
	deadTime bool
}

func (j *judge) count(c counter, due total, came uint32) {
	limits := func(least, most float64) span { return span{int(least), int(most)} }
	if c.deadTime {
		const clocksInCount = 2
		tolerance := j.scenes[0].bench.deadTimeTolerance(due)
		limits = func(least, most float64) span {
			if most == 0 {
				return span{}
			}
			return span{int(max(least-tolerance, 0) / clocksInCount), int(math.Ceil((most + tolerance) / clocksInCount))}
		}
	}
	check := func(assumes Assumptions, allowed span) {
		result := Check{Aspect: Counts, Quantity: c.name, Assumes: assumes, Lines: c.lines}
		if !allowed.holds(int(came)) {
			name := c.name
			if c.channel != hsl.PSD {
				name = fmt.Sprint(name, "_", int(c.channel))
			}
			result.Due, result.Came = []string{fmt.Sprint(name, " of ", allowed)}, []string{fmt.Sprint(name, " of ", came)}
			result.Difference = fmt.Sprintf("%s: %v was due, got %d", name, allowed, came)
		}
		j.checks = append(j.checks, result)
	}
	if check(nil, limits(due.least, due.most)); len(due.assumes) > 0 {
		check(due.assumes, limits(due.assumed, due.assumed))
	}
}
