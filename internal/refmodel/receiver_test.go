package refmodel_test

import (
	"cmp"
	"slices"

	"example.com/egse/lsl"
)

const receiverDepth = 64

// dropExponents give Tdrop for each ToutScaleDropNrj but the last, under which words wait for ever.
var dropExponents = [...]int{7, 9, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 24}

type serialWord struct {
	at       clock
	detector int
	value    uint16
}

// receivers hold the energies and ids until a tag takes them.
type receivers struct {
	coming  []serialWord
	waiting [detectors + 1][]serialWord
	// nextDrop is no later than the first drop that is due. It saves looking at every line on every clock.
	nextDrop clock
}

func newReceivers(c *lsl.Config, pulses []pulse) receivers {
	r := receivers{nextDrop: never}
	for _, p := range pulses {
		if p.hasWord && !c.RstRcveSerial && !detached(c, p.line) {
			r.coming = append(r.coming, serialWord{clock((p.start + p.width + p.wordDelay) / nanosPerClock), int(p.line), p.word})
		}
	}
	slices.SortStableFunc(r.coming, func(a, b serialWord) int { return cmp.Compare(a.at, b.at) })
	return r
}

func (r *receivers) wakesAt() clock {
	if len(r.coming) == 0 {
		return r.nextDrop
	}
	return min(r.nextDrop, r.coming[0].at)
}

func (m *model) dropsAt(w serialWord) clock {
	if int(m.ToutScaleDropNrj) == len(dropExponents) {
		return never
	}
	return w.at + 2<<dropExponents[m.ToutScaleDropNrj]
}

func (m *model) receive() {
	r := &m.receivers
	if m.now == r.nextDrop {
		r.nextDrop = never
		for d := range r.waiting {
			for len(r.waiting[d]) > 0 && m.dropsAt(r.waiting[d][0]) == m.now {
				r.waiting[d] = r.waiting[d][1:]
				m.raise(lsl.NoteDrop, wordExpired)
			}
			if len(r.waiting[d]) > 0 {
				r.nextDrop = min(r.nextDrop, m.dropsAt(r.waiting[d][0]))
			}
		}
	}
	for ; len(r.coming) > 0 && r.coming[0].at == m.now; r.coming = r.coming[1:] {
		w := r.coming[0]
		line := &r.waiting[w.detector]
		m.reachIf(len(*line) > 0 && (*line)[len(*line)-1].at == w.at, wordsOnOneClock)
		if *line = append(*line, w); len(*line) > receiverDepth {
			*line = (*line)[1:]
			m.raise(lsl.NoteDrop, wordPushedOut)
		}
		r.nextDrop = min(r.nextDrop, m.dropsAt(w))
	}
}
