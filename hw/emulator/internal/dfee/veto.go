package dfee

import (
	"slices"

	"example.com/egse/lsl"
)

// gate is one opening of the combined veto gate.
type gate struct {
	open, shut lsl.Clocks
	before     lsl.Clocks // The length of all earlier gates.
}

// gateKind is the below or the above gate, of which only the openings are counted.
type gateKind struct {
	extension lsl.Clocks
	shut      lsl.Clocks
	openings  []lsl.Clocks
}

// vetoGate turns ACS pulses into gates.
type vetoGate struct {
	filter
	detached                   bool
	deglitch, delay, threshold lsl.Clocks
	unclassified               bool // The filter's latest pulse may still grow past the threshold.
	below, above               gateKind
	gates                      []gate // The first is past and the last never comes, so that searches need no bounds.
	cursor                     int
	counted                    lsl.Clocks
	classified                 func(kind *gateKind, open, end lsl.Clocks) // Nil in the sound build.
}

func newVetoGate(b *build, c *lsl.Config) vetoGate {
	return vetoGate{
		filter: newFilter(), detached: c.RstFrontVeto, deglitch: b.deglitch,
		delay:     gateLatency + lsl.Clocks(c.DelayVetoFrst) + lsl.Clocks(c.DelayVetoScnd),
		threshold: lsl.Clocks(c.XtndThresh) + b.thresholdOffset,
		below:     gateKind{extension: max(lsl.Clocks(c.XtndGateBelow)+b.belowOffset, 0), shut: longAgo},
		above:     gateKind{extension: max(4*lsl.Clocks(c.XtndGateAbove)+b.aboveOffset, 0), shut: longAgo},
		gates:     []gate{{open: longAgo, shut: longAgo}, {open: never, shut: never}},
	}
}

// reopen takes the end mark off the list, before a frame's pulses are fed.
func (v *vetoGate) reopen() {
	v.gates = slices.Delete(v.gates[:len(v.gates)-1], 0, max(v.cursor-1, 0))
	v.cursor = 0
}

func (v *vetoGate) feed(rise, fall lsl.Clocks) {
	if v.detached || rise == fall {
		return
	}
	earlierRise, earlierFall := v.rise, v.fall
	result := v.filter.feed(rise, fall, v.deglitch)
	if result == began && v.unclassified {
		v.classify(earlierRise, earlierFall)
	}
	v.unclassified = v.unclassified || result != ignored
}

// classify may see a saturating pulse again when it has grown; the gates then just merge.
func (v *vetoGate) classify(rise, fall lsl.Clocks) {
	kind := &v.below
	if fall-rise >= v.threshold {
		kind = &v.above
	}
	open, shut := rise+v.delay, fall+v.delay+kind.extension
	if open > kind.shut {
		kind.openings = append(kind.openings, open)
	}
	if v.classified != nil {
		v.classified(kind, open, fall+v.delay)
	}
	kind.shut = shut
	if last := &v.gates[len(v.gates)-1]; open <= last.shut {
		last.shut = max(last.shut, shut)
	} else {
		v.gates = append(v.gates, gate{open, shut, last.before + last.shut - last.open})
	}
}

// flush classifies the latest pulse, unless the next frame's pulses could still change its class.
func (v *vetoGate) flush(nextEdge lsl.Clocks) {
	if v.unclassified && (v.fall+v.deglitch <= nextEdge || v.fall-v.rise >= v.threshold) {
		v.classify(v.rise, v.fall)
		v.unclassified = false
	}
	last := v.gates[len(v.gates)-1]
	v.gates = append(v.gates, gate{never, never, last.before + last.shut - last.open})
}

// seek moves to time t, which never goes back, and tells whether the gate is open then.
func (v *vetoGate) seek(t lsl.Clocks) bool {
	gates, i := v.gates, v.cursor
	for gates[i].shut <= t {
		i++
	}
	v.cursor = i
	return gates[i].open <= t
}

// openUntil is how long the gate has been open, in all, by a time at or after the last seek.
func (v *vetoGate) openUntil(t lsl.Clocks) lsl.Clocks {
	gates, i := v.gates, v.cursor
	for gates[i].shut <= t {
		i++
	}
	return gates[i].before + max(t-gates[i].open, 0)
}

// count adds the gates that opened in [from, to), and the dead time.
func (v *vetoGate) count(c *frameCounts, from, to lsl.Clocks) {
	opened := func(t lsl.Clocks) int {
		i, _ := slices.BinarySearchFunc(v.gates, t, func(g gate, t lsl.Clocks) int { return int(min(max(g.open-t, -1), 1)) })
		return i
	}
	c.CntVetoGate += uint32(opened(to) - opened(from))
	c.CntVetoGateBelow += v.below.take(to)
	c.CntVetoGateAbove += v.above.take(to)
	i := max(opened(to)-1, 0)
	total := v.gates[i].before + min(to, v.gates[i].shut) - v.gates[i].open
	c.vetoDead += total - v.counted
	v.counted = total
}

func (k *gateKind) take(before lsl.Clocks) uint32 {
	n, _ := slices.BinarySearch(k.openings, before)
	k.openings = slices.Delete(k.openings, 0, n)
	return uint32(n)
}
