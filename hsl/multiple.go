package hsl

import (
	"slices"

	"example.com/egse/lsl"
)

// isElement tells whether w can be the second word of an event's element number i.
func isElement(w Word, i int) bool {
	dt, detector := w.split()
	if i == 0 && dt != 0 && dt != HighestFirst && dt != LowestFirst {
		return false
	}
	return dt <= lowMask && lsl.Detector(detector) <= PSD
}

func (d *Decoder) readMultiples(b *Block, body []Word) error {
	// Growing it first keeps the events' slices valid.
	d.elements = slices.Grow(d.elements[:0], len(body)/2)
	if b.Partial || b.Overflowed() {
		b.Unread = len(body)
		certain := d.cut.certainEvents(body)
		if !d.cut.reached[0] {
			return damage(b.Offset, "the cut ME block cannot be read as events in any way")
		}
		for _, e := range certain {
			d.addMultiple(body[e.start:e.end])
			b.Unread -= e.end - e.start
		}
		return nil
	}
	for end := len(body); end > 0; {
		_, count := body[end-1].split()
		start := end - 1 - 2*int(count)
		if count == 0 || start < 0 {
			return damage(b.Offset+end-1, "the ME label counts %d elements, but 1 to %d fit", count, min((end-1)/2, MaxElements))
		}
		for i := range int(count) {
			if at := start + 2*i + 1; !isElement(body[at], i) {
				return damage(b.Offset+at, "$%04X is no ΔT and detector of an ME's element %d", body[at], i+1)
			}
		}
		d.addMultiple(body[start:end])
		end = start
	}
	slices.Reverse(d.packet.Multiples)
	return nil
}

func (d *Decoder) addMultiple(event []Word) {
	first := len(d.elements)
	for i := 1; i < len(event); i += 2 {
		dt, detector := event[i].split()
		d.elements = append(d.elements, Element{lsl.Detector(detector), uint8(dt), event[i-1]})
	}
	time, _ := event[len(event)-1].split()
	d.packet.Multiples = append(d.packet.Multiples, Multiple{Time(time), slices.Clip(d.elements[first:])})
}

// span is a run of body words that reads as one event, or as the start of one that the cut ended.
type span struct {
	start, end int
	whole      bool
}

// cutBlock reads an ME block that has lost its last label. Read forwards, an energy can pass
// for a label, so it finds every reading that reaches the cut and keeps the events that all share.
type cutBlock struct {
	spans   []span
	reached []bool
	cover   []int32
}

func (c *cutBlock) certainEvents(body []Word) []span {
	c.reached = slices.Grow(c.reached[:0], len(body)+1)[:len(body)+1]
	c.cover = slices.Grow(c.cover[:0], len(body)+1)[:len(body)+1]
	clear(c.reached)
	c.spans, c.reached[0] = c.spans[:0], true
	for start := range body {
		if c.reached[start] {
			c.spansFrom(body, start)
		}
	}

	// Going backwards, reached now marks the places from which the cut can be reached.
	clear(c.reached)
	clear(c.cover)
	c.reached[len(body)] = true
	for _, s := range slices.Backward(c.spans) {
		if c.reached[s.end] {
			c.reached[s.start] = true
			c.cover[s.start]++
			c.cover[s.end]--
		}
	}
	for i := 1; i < len(c.cover); i++ {
		c.cover[i] += c.cover[i-1]
	}
	c.spans = slices.DeleteFunc(c.spans, func(s span) bool { return !s.whole || !c.reached[s.end] || c.cover[s.start] != 1 })
	return c.spans
}

func (c *cutBlock) spansFrom(body []Word, start int) {
	for count := 0; count <= MaxElements; count++ {
		at := start + 2*count // A label, or the next element's first word.
		if at < len(body) && count > 0 && int(body[at]&lowMask) == count {
			c.spans = append(c.spans, span{start, at + 1, true})
			c.reached[at+1] = true
		}
		if at == len(body) || at+1 == len(body) && count < MaxElements {
			c.spans = append(c.spans, span{start, len(body), false})
			return
		}
		if at+1 >= len(body) || !isElement(body[at+1], count) {
			return
		}
	}
}
