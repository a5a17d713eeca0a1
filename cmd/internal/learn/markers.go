package learn

import (
	"fmt"
	"maps"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// tally counts the packets in which each word stood in some place.
type tally map[uint16]int

// winner is the commonest word. It is clear when more than three quarters of the votes went to it.
func (t tally) winner() (word uint16, votes int, isClear bool) {
	total := 0
	for _, w := range slices.Sorted(maps.Keys(t)) {
		if total += t[w]; t[w] > votes {
			word, votes = w, t[w]
		}
	}
	return word, votes, 4*votes > 3*total
}

// eventMarker goes by place: the manual has SE, ME and PE come first, in that order.
func eventMarker(packets []packet, kind hsl.Kind) (uint16, Finding) {
	seen := tally{}
	for _, p := range packets {
		if int(kind) < len(p.sobs) {
			seen[p.sobs[kind]]++
		}
	}
	word, votes, isClear := seen.winner()
	switch {
	case votes == 0:
		return 0, untold("no %v block was seen; raise HslXferLength or lower the load", kind)
	case !isClear:
		return 0, untold("block %d of a packet opens with %d different words", kind+1, len(seen))
	}
	return word, told("opens block %d in %d packets", kind+1, votes)
}

// spectrumBase needs all 19 SOBs, since the blocks rotate and any of them may come first.
func spectrumBase(packets []packet) (uint16, Finding) {
	seen := tally{}
	for _, p := range packets {
		for _, sob := range p.sobs[min(int(hsl.SP), len(p.sobs)):] {
			seen[sob]++
		}
	}
	if len(seen) == 0 {
		return 0, untold("no SP block was seen; raise HslXferLength or lower the load")
	}
	words := slices.Sorted(maps.Keys(seen))
	var bases []uint16
	for i, first := range words {
		if last := i + lsl.Detectors - 1; last < len(words) && words[last]-first == lsl.Detectors-1 {
			bases = append(bases, first)
		}
	}
	if len(bases) == 1 {
		return bases[0], told("all %d SOBs from it upwards were seen", lsl.Detectors)
	}
	span := fmt.Sprintf("the SP blocks seen have %d different SOBs, $%04X to $%04X",
		len(words), words[0], words[len(words)-1])
	if len(words) < lsl.Detectors {
		return 0, untold("%s, and all %d are needed; capture for longer, or lower the load", span, lsl.Detectors)
	}
	return 0, untold("%s, which are not one series of %d", span, lsl.Detectors)
}

func fillWord(f *framing) (uint16, Finding) {
	seen := tally{}
	for _, p := range f.packets {
		if p.used < p.length-copies {
			seen[f.words[p.start+p.used]]++
		}
	}
	word, votes, isClear := seen.winner()
	switch {
	case votes == 0:
		return 0, untold("no fill was seen, as every packet is full; raise HslXferLength or lower the load")
	case !isClear:
		return 0, untold("the fill is not constant: %d different words were seen", len(seen))
	}
	return word, told("follows the last EOB in %d packets", votes)
}

// byteOrder is open when another reading does as well, give or take the packets at the capture's ends.
// That happens when all the markers and counts have the same high byte.
func byteOrder(best *framing, all []framing) Finding {
	for _, f := range all {
		if f.byteOrder != best.byteOrder && f.length == best.length && len(f.packets) >= max(len(best.packets)-2, 1) {
			return untold("the word counts add up in both orders; capture with a load, so that blocks pass 255 words")
		}
	}
	return told("the word counts add up in this order alone")
}

// sobKey is one of the profile's SOB entries, and the number of words that it takes up.
type sobKey struct {
	word    *uint16
	span    int
	finding *Finding
}

func (k sobKey) overlaps(other sobKey) bool {
	return int(*k.word) < int(*other.word)+other.span && int(*other.word) < int(*k.word)+k.span
}

// separate makes the SOBs differ, as a profile's must. A word that was not seen gives way to those that were.
func separate(keys []sobKey) error {
	for i, k := range keys {
		clashes := func(seenOnly bool) bool {
			return int(*k.word)+k.span > 1<<16 || slices.ContainsFunc(keys, func(other sobKey) bool {
				return other.word != k.word && (other.finding.Told || !seenOnly) && k.overlaps(other)
			})
		}
		if k.finding.Told && clashes(true) {
			return refuse("the SOB of the %v block, $%04X, also opens another kind of block", hsl.Kind(i), *k.word)
		}
		if !k.finding.Told && clashes(false) {
			for clashes(false) {
				*k.word++
			}
			k.finding.Basis += " (the old value clashes with another SOB, so this one only holds its place)"
		}
	}
	return nil
}
