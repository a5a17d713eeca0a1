package dfee

import (
	"cmp"
	"math"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	longAgo lsl.Clocks = math.MinInt64 / 4
	never   lsl.Clocks = math.MaxInt64 / 4
)

// filter deglitches one line: a level counts once it has held for the filter's width.
type filter struct {
	rawRise, rawFall lsl.Clocks // The latest unbroken high run of the input.
	rise, fall       lsl.Clocks // The latest pulse of the output.
	extraGap         lsl.Clocks // How much longer than the width a gap must be.
}

func newFilter() filter { return filter{longAgo, longAgo, longAgo, longAgo, 0} }

type filterResult uint8

const (
	ignored filterResult = iota
	prolonged
	began
)

func (f *filter) feed(rise, fall, width lsl.Clocks) filterResult {
	if rise > f.rawFall {
		f.rawRise = rise
	}
	f.rawFall = max(f.rawFall, fall)
	switch {
	case f.rawRise-f.fall < width+f.extraGap:
		f.fall = f.rawFall
		return prolonged
	case f.rawFall-f.rawRise >= width:
		f.rise, f.fall = f.rawRise, f.rawFall
		return began
	}
	return ignored
}

// signalKind is what happens at a signal's time.
type signalKind uint8

const (
	nominalTag signalKind = iota
	saturatingTag
	nominalGoesOn
	saturatingGoesOn
	psdTag
	gateEdge
)

// signal is an aligned leading edge, or the prolonging of a pulse. Its key sorts by time, then detector.
type signal struct {
	key int64
	end lsl.Clocks
}

func newSignal(at, end lsl.Clocks, d lsl.Detector, kind signalKind) signal {
	return signal{int64(at)<<8 | int64(d)<<3 | int64(kind), end}
}

func (s signal) at() lsl.Clocks         { return lsl.Clocks(s.key >> 8) }
func (s signal) detector() lsl.Detector { return lsl.Detector(s.key >> 3 & 31) }
func (s signal) kind() signalKind       { return signalKind(s.key & 7) }

// tagLine is the front end of one line other than the ACS.
type tagLine struct {
	filter
	deglitch lsl.Clocks
	delay    lsl.Clocks
	detector lsl.Detector
	kind     signalKind
	detached bool
}

// frontEnd filters and delays the inputs, and lists what comes out in order of time.
type frontEnd struct {
	lines   [stimulus.ACS]tagLine
	veto    vetoGate
	signals []signal
}

func newFrontEnd(b *build, c *lsl.Config) frontEnd {
	f := frontEnd{veto: newVetoGate(b, c)}
	line := func(delay uint8, d lsl.Detector, kind signalKind, detached bool) tagLine {
		return tagLine{newFilter(), b.deglitch, tagLatency + lsl.Clocks(delay), d, kind, detached}
	}
	for d := range lsl.Detector(lsl.Detectors) {
		f.lines[stimulus.Afee(d)] = line(c.DelayAfeeTT[d], d, nominalTag, c.RstFrontAfee[d])
		f.lines[stimulus.Sat(d)] = line(c.DelayAfeeSat[d], d, saturatingTag, c.RstFrontAfee[d])
	}
	f.lines[stimulus.PSD] = line(c.DelayPsd, hsl.PSD, psdTag, c.RstFrontPsd)
	return f
}

// feed takes a frame's pulses. Their words go to words, unless that is nil.
func (f *frontEnd) feed(in *inputs, pulses []stimulus.Pulse, words *receivers) {
	for i := range pulses {
		p := &pulses[i]
		riseNanos, fallNanos := in.arrival(p)
		if in.jitter != 0 && p.Width > 0 { // A pulse with no width only carries a word.
			riseNanos, fallNanos = in.shake(riseNanos, fallNanos)
		}
		rise, fall := in.clock(riseNanos), in.clock(fallNanos)
		if p.Line == stimulus.ACS {
			f.veto.feed(rise, fall)
			continue
		}
		line := &f.lines[p.Line]
		if line.detached {
			continue
		}
		if p.HasWord && words != nil {
			words.lines[line.detector].expect(word{in.clock(fallNanos + uint64(p.WordDelay)), p.Word})
		}
		if rise == fall {
			continue // It fell between two samples.
		}
		before := line.fall
		switch line.feed(rise, fall, line.deglitch) {
		case began:
			f.insert(newSignal(line.rise+line.delay, line.fall+line.delay, line.detector, line.kind))
		case prolonged:
			if line.kind != psdTag {
				f.insert(newSignal(min(before, rise)+line.delay, line.fall+line.delay, line.detector, line.kind+nominalGoesOn))
			}
		case ignored:
		}
	}
	f.veto.flush(in.nextEdge)
}

// insert keeps the list sorted. Skews and delays move a signal only a few places.
func (f *frontEnd) insert(s signal) {
	i := len(f.signals)
	f.signals = append(f.signals, s)
	for ; i > 0 && f.signals[i-1].key > s.key; i-- {
		f.signals[i] = f.signals[i-1]
	}
	f.signals[i] = s
}

// routeGateEdges adds fake PSD tags for the gate's edges in [from, to).
func (f *frontEnd) routeGateEdges(from, to lsl.Clocks, both bool) {
	for _, g := range f.veto.gates {
		if g.open >= from && g.open < to {
			f.signals = append(f.signals, newSignal(g.open, 0, hsl.PSD, gateEdge))
		}
		if both && g.shut >= from && g.shut < to {
			f.signals = append(f.signals, newSignal(g.shut, 0, hsl.PSD, gateEdge))
		}
	}
	slices.SortFunc(f.signals, func(a, b signal) int { return cmp.Compare(a.key, b.key) })
}
