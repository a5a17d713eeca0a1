package coding

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"example.com/egse/internal/ccsds/reedsolomon"
)

// Bit is a place in the input.
type Bit int64

func (b Bit) String() string { return fmt.Sprintf("byte %d, bit %d", int64(b/8), int64(b%8)) }

const (
	unitBits Bit = 8 * UnitSize
	// lookBack is how far into a frame a slip can lie, from its end, and the frame still be corrected.
	lookBack Bit = 8 * (reedsolomon.Interleave*reedsolomon.MaxErrors + 8)

	// The wrong bits that a marker may have. Anywhere, it is worth decoding; where one is due, or with almost
	// none wrong, it is taken for a frame even if that cannot be corrected.
	worthTrying, whereDue, unmistakable = 4, 8, 1

	readSize = 1 << 16
)

// Frame is a transfer frame that is known to be right. Data is valid until the next.
type Frame struct {
	At        Bit // Of its marker.
	Data      *[FrameSize]byte
	Corrected int
	Inverted  bool
}

// Totals count what a receiver has met.
type Totals struct {
	Frames, Corrected, Uncorrectable, Slips int
	// Skipped bits are in no frame, sound or not.
	Skipped Bit
}

// Receiver finds frames at any bit offset and in either polarity.
type Receiver struct {
	NRZM bool
	// Ours, if set, knows the mission's frames by their start, so that one whose marker is destroyed can be kept.
	// The code itself cannot tell a frame from its inverse.
	Ours    func(frame []byte) bool
	OnFrame func(Frame)
	OnError func(error)
	Totals

	in     io.Reader
	err    error
	line   NRZM
	buffer []byte // It has 8 spare bytes of capacity, for reading by words.
	base   Bit    // Of the buffer's start.
	block  reedsolomon.Block
}

// Run reads to the end. Its error is the reader's; damage goes to OnError.
func (r *Receiver) Run(in io.Reader) error {
	r.in, r.buffer = in, make([]byte, 0, readSize+4*UnitSize)
	var from, due Bit
	for locked := false; ; locked = true {
		at, sound, found := due, false, false
		if locked && r.have(from, due+unitBits) {
			sound, found = r.try(due, whereDue)
		}
		if !found {
			if at, sound, found = r.search(from); !found {
				r.Skipped += max(r.end()-due, 0)
				break
			}
		}
		if r.Skipped += max(at-due, 0); locked && at != due {
			r.Slips++
			r.OnError(fmt.Errorf("%v: the frame is %+d bits from where it was due", at, int64(at-due)))
		}
		if from, due = at+unitBits-lookBack, at+unitBits; !sound {
			r.Uncorrectable++
			r.OnError(fmt.Errorf("%v: the frame cannot be corrected", at))
			from = at + 8*markerSize
		}
	}
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

func (r *Receiver) end() Bit { return r.base + 8*Bit(len(r.buffer)) }

// have reads until it holds the bits up to end, and forgets those before from.
func (r *Receiver) have(from, end Bit) bool {
	for r.end() < end && r.err == nil {
		spent := min(int((from-r.base)/8), len(r.buffer))
		kept := copy(r.buffer, r.buffer[spent:])
		var n int
		n, r.err = r.in.Read(r.buffer[kept : cap(r.buffer)-16])
		if r.buffer, r.base = r.buffer[:kept+n], r.base+8*Bit(spent); r.NRZM {
			r.line.Decode(r.buffer[kept:])
		}
	}
	return r.end() >= end
}

// word is at least 57 bits, from its top down.
func (r *Receiver) word(at Bit) uint64 {
	i := int((at - r.base) / 8)
	return binary.BigEndian.Uint64(r.buffer[i:i+8]) << (at % 8)
}

func (r *Receiver) distance(at Bit) (wrong int, inverted bool) {
	wrong = bits.OnesCount32(uint32(r.word(at)>>32) ^ marker)
	return min(wrong, 32-wrong), wrong > 16
}

func (r *Receiver) search(from Bit) (at Bit, sound, found bool) {
	for at = from; r.have(at, at+8*markerSize); at++ {
		wrong, _ := r.distance(at)
		switch {
		case wrong > worthTrying:
		case r.have(at, at+unitBits):
			if sound, found = r.try(at, unmistakable); found {
				return at, sound, true
			}
		case wrong <= unmistakable:
			r.OnError(fmt.Errorf("%v: the input ends inside a frame", at))
			return at, false, false
		}
	}
	return at, false, false
}

// try passes on the frame at a place, if it is sound. Found is also true for a damaged one whose marker is good enough.
func (r *Receiver) try(at Bit, tolerance int) (sound, found bool) {
	wrong, inverted := r.distance(at)
	in, shift := r.buffer[(at-r.base)/8+markerSize:][:len(r.block)+1], uint(at%8)
	if copy(r.block[:], in); shift != 0 {
		for i := range r.block {
			r.block[i] = in[i]<<shift | in[i+1]>>(8-shift)
		}
	}
	if randomise(&r.block); inverted {
		r.invert()
	}
	corrected, ok := r.block.Correct()
	if ok && wrong > whereDue {
		if ok = r.Ours != nil; ok && !r.Ours(r.block[:]) {
			r.invert()
			ok, inverted = r.Ours(r.block[:]), !inverted
		}
	}
	if ok {
		r.Frames, r.Corrected = r.Frames+1, r.Corrected+corrected
		r.OnFrame(Frame{at, (*[FrameSize]byte)(r.block[:FrameSize]), corrected, inverted})
	}
	return ok, ok || wrong <= tolerance
}

func (r *Receiver) invert() {
	for i := range r.block {
		r.block[i] ^= 0xFF
	}
}
