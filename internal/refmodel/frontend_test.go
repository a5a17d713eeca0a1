package refmodel_test

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	detectors = 19
	psd       = 19 // As a detector number.
	// lookAhead lets the gate know a pulse's class at its leading edge. It exceeds the highest threshold.
	lookAhead = 264
	// historyLength covers the look-ahead and the longest delay.
	historyLength = 512
)

// lineSet has a bit for each input line. The bits of the nominal tags and the PSD are their detector numbers.
type lineSet uint64

const (
	afeeLines = lineSet(1)<<detectors - 1
	psdLine   = lineSet(1) << psd
	acsLine   = lineSet(1) << stimulus.ACS
)

func (s lineSet) nominal() lineSet    { return s & afeeLines }
func (s lineSet) saturating() lineSet { return s >> stimulus.Sat(0) & afeeLines }

func (s lineSet) rising() iter.Seq[int] {
	return func(yield func(int) bool) {
		for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
			s &= s - 1
		}
	}
}

// detached tells whether the line's front end is held in reset.
func detached(c *lsl.Config, line stimulus.Line) bool {
	switch {
	case line == stimulus.ACS:
		return c.RstFrontVeto
	case line == stimulus.PSD:
		return c.RstFrontPsd
	case line < stimulus.PSD:
		return c.RstFrontAfee[line]
	}
	return c.RstFrontAfee[line-stimulus.Sat(0)]
}

type edge struct {
	at   clock
	line stimulus.Line
	step int
}

// frontEnd samples, filters and delays the 40 lines.
type frontEnd struct {
	situations
	edges    []edge
	covering [stimulus.Lines]int // Pulses that hold each line high.
	samples  [3]lineSet          // The latest first.
	filtered [historyLength]lineSet
	delays   [stimulus.Lines]clock
	quietAt  clock // From here on the history is all low.
}

func newFrontEnd(c *lsl.Config, pulses []pulse, reached situations) *frontEnd {
	f := &frontEnd{quietAt: frameStart(firstFrame), situations: reached}
	for d := range lsl.Detector(detectors) {
		f.delays[stimulus.Afee(d)] = tagLatency + clock(c.DelayAfeeTT[d])
		f.delays[stimulus.Sat(d)] = tagLatency + clock(c.DelayAfeeSat[d])
	}
	f.delays[stimulus.PSD] = tagLatency + clock(c.DelayPsd)
	f.delays[stimulus.ACS] = 3 + clock(c.DelayVetoFrst) + clock(c.DelayVetoScnd)
	for _, p := range pulses {
		if !detached(c, p.line) {
			f.edges = append(f.edges,
				edge{clock(p.start / nanosPerClock), p.line, +1},
				edge{clock((p.start + p.width) / nanosPerClock), p.line, -1})
		}
	}
	slices.SortFunc(f.edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	return f
}

// wakesAt is the first clock from now on at which a step can do anything.
func (f *frontEnd) wakesAt(now clock) clock {
	switch {
	case now < f.quietAt:
		return now
	case len(f.edges) == 0:
		return never
	}
	return f.edges[0].at - lookAhead
}

func (f *frontEnd) history(at clock) *lineSet { return &f.filtered[at&(historyLength-1)] }

// step gives the aligned levels.
func (f *frontEnd) step(now clock) (aligned lineSet) {
	f.sample(now + lookAhead)
	for line, delay := range &f.delays {
		aligned |= *f.history(now - delay) & (1 << line)
	}
	return aligned
}

func (f *frontEnd) sample(at clock) {
	level := f.samples[0]
	for ; len(f.edges) > 0 && f.edges[0].at == at; f.edges = f.edges[1:] {
		e := f.edges[0]
		level &^= 1 << e.line
		if f.covering[e.line] += e.step; f.covering[e.line] > 0 {
			level |= 1 << e.line
		}
		f.reachIf(f.covering[e.line] > 2, pulsesOverlap) // Two may be pulses that only touch.
	}
	f.samples = [3]lineSet{level, f.samples[0], f.samples[1]}
	allHigh := f.samples[0] & f.samples[1] & f.samples[2]
	anyHigh := f.samples[0] | f.samples[1] | f.samples[2]
	*f.history(at - 2) = (*f.history(at - 3) | allHigh) & anyHigh
	f.reachIf(f.samples[2]&^*f.history(at - 2) != 0, glitchIgnored)
	f.reachIf(*f.history(at - 2)&^f.samples[2] != 0, gapBridged)
	if anyHigh != 0 {
		f.quietAt = at + historyLength
	}
}

// shieldLasts tells whether the aligned ACS line stays high for this many clocks from now.
func (f *frontEnd) shieldLasts(now, clocks clock) bool {
	for i := range clocks {
		if *f.history(now + i - f.delays[stimulus.ACS])&acsLine == 0 {
			return false
		}
	}
	return true
}
