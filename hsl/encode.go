package hsl

import (
	"encoding/binary"
	"math/bits"

	"example.com/egse/lsl"
)

// Encoder builds packets block by block, and reuses its memory.
type Encoder struct {
	format format
	packet []byte
	used   int // Words.
}

// NewEncoder makes an encoder that uses the profile's markers.
func NewEncoder(p *lsl.Profile) *Encoder { return &Encoder{format: formatOf(p)} }

// Begin starts a packet of length words, or of [MinLength] if that is more.
func (e *Encoder) Begin(length int) {
	size := 2 * max(length, MinLength)
	if cap(e.packet) < size {
		e.packet = make([]byte, size)
	}
	e.packet, e.used = e.packet[:size], 0
}

// Add writes as much of body as fits in a block of b's kind, detector and parity flag, and returns
// how many words that was. It is false, and writes nothing, when not even the markers fit.
func (e *Encoder) Add(b Block, body []Word) (sent int, ok bool) {
	room := len(e.packet)/2 - copies - e.used - BlockOverhead
	if room < 0 {
		return 0, false
	}
	sent = min(len(body), room, MaxBlock)
	sob, eob := e.format.sob[b.Kind], Word(sent)
	if b.Kind == SP {
		sob += Word(b.Detector)
	} else if b.ParityError {
		eob |= parityFlag
	}
	if room < min(len(body), MaxBlock) {
		eob |= partialFlag
	}
	e.put(sob, sob, sob)
	e.put(body[:sent]...)
	e.put(eob, eob, eob)
	return sent, true
}

// Finish adds the fill and the EOT. The packet is valid until the next Begin.
func (e *Encoder) Finish() []byte {
	eot, end := Word(e.used), len(e.packet)/2-copies
	if fill := e.packet[2*e.used : 2*end]; len(fill) > 0 {
		e.put(e.format.fill)
		for done := 2; done < len(fill); done *= 2 {
			copy(fill[done:], fill[:done])
		}
	}
	e.used = end
	e.put(eot, eot, eot)
	return e.packet
}

func (e *Encoder) put(words ...Word) {
	out := e.packet[2*e.used:]
	for i, w := range words {
		if e.format.littleEndian {
			w = Word(bits.ReverseBytes16(uint16(w)))
		}
		binary.BigEndian.PutUint16(out[2*i:], uint16(w))
	}
	e.used += len(words)
}
