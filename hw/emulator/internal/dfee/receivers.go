package dfee

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// word is an energy or PSD id, with the clock on which it is complete.
type word struct {
	arrives lsl.Clocks
	value   hsl.Word
}

// receiver holds one line's words, those that wait and those still to come, in order of arrival.
type receiver struct {
	words []word
	first int
}

func (r *receiver) expect(w word) {
	if len(r.words) == cap(r.words) && r.first > len(r.words)/2 {
		r.words, r.first = r.words[:copy(r.words, r.words[r.first:])], 0
	}
	i := len(r.words)
	r.words = append(r.words, w)
	for ; i > r.first && r.words[i-1].arrives > w.arrives; i-- {
		r.words[i] = r.words[i-1]
	}
	r.words[i] = w
}

// receivers are the 20 serial inputs.
type receivers struct {
	lines     [hsl.PSD + 1]receiver
	depth     int // The most words that wait on one line.
	dropAfter lsl.Clocks
	tickMask  lsl.Clocks // Age is judged only on clocks in which these bits are 0.
}

func newReceivers(b *build, c *lsl.Config) receivers {
	if tdrop, drops := c.Tdrop(); drops {
		return receivers{depth: b.receiverDepth, dropAfter: b.dropPeriods * tdrop}
	}
	return receivers{depth: b.receiverDepth, dropAfter: never}
}

// drop discards the words whose time is up on or before clock t, and tells whether there were any.
func (rs *receivers) drop(d lsl.Detector, t lsl.Clocks) (dropped bool) {
	r := &rs.lines[d]
	for ; r.first < len(r.words) && r.words[r.first].arrives <= t; r.first++ {
		pushedOut := r.first+rs.depth < len(r.words) && r.words[r.first+rs.depth].arrives <= t
		if r.words[r.first].arrives+rs.dropAfter > t&^rs.tickMask && !pushedOut {
			break
		}
		dropped = true
	}
	return dropped
}

// ignoreWhileFull forgets the words that came, on or before clock t, while an earlier one was still waiting.
func (rs *receivers) ignoreWhileFull(d lsl.Detector, t lsl.Clocks) {
	r := &rs.lines[d]
	kept, next, fullUntil := r.first, r.first, longAgo
	for ; next < len(r.words) && r.words[next].arrives <= t; next++ {
		if w := r.words[next]; w.arrives >= fullUntil {
			r.words[kept], fullUntil = w, (w.arrives+rs.dropAfter+rs.tickMask)&^rs.tickMask
			kept++
		}
	}
	r.words = slices.Delete(r.words, kept, next)
}

// discard forgets every word that arrived before t.
func (rs *receivers) discard(t lsl.Clocks) {
	for d := range rs.lines {
		r := &rs.lines[d]
		for r.first < len(r.words) && r.words[r.first].arrives < t {
			r.first++
		}
	}
}
