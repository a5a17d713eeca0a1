// Package coding is the CCSDS channel coding that HESSI uses: a marker, and then a randomised Reed-Solomon codeblock.
package coding

import (
	"crypto/subtle"
	"encoding/binary"
	"sync"

	"example.com/egse/internal/ccsds/reedsolomon"
)

// Sizes in bytes: of a transfer frame, and of what is sent for it.
const (
	FrameSize = reedsolomon.DataSize
	UnitSize  = markerSize + reedsolomon.BlockSize

	marker     = 0x1ACFFC1D
	markerSize = 4
)

// noise is the sequence of x^8 + x^7 + x^5 + x^3 + 1.
var noise = sync.OnceValue(func() *reedsolomon.Block {
	sequence, state := new(reedsolomon.Block), byte(0xFF)
	for i := range sequence {
		sequence[i] = state
		for range 8 {
			state = state<<1 | (state>>7^state>>4^state>>2^state)&1
		}
	}
	return sequence
})

func randomise(b *reedsolomon.Block) { subtle.XORBytes(b[:], b[:], noise()[:]) }

// Append adds a frame, as it is sent.
func Append(dst []byte, frame *[FrameSize]byte) []byte {
	var block reedsolomon.Block
	copy(block[:], frame[:])
	block.Encode()
	randomise(&block)
	return append(binary.BigEndian.AppendUint32(dst, marker), block[:]...)
}

// NRZM sends a 1 as a change of level. It holds the last level, and works in place.
type NRZM struct{ level byte }

// Encode turns bits into levels.
func (n *NRZM) Encode(data []byte) {
	for i, b := range data {
		b ^= b >> 1
		b ^= b >> 2
		b ^= b>>4 ^ -n.level
		data[i], n.level = b, b&1
	}
}

// Decode turns levels into bits.
func (n *NRZM) Decode(data []byte) {
	for i, b := range data {
		data[i], n.level = b^(b>>1|n.level<<7), b&1
	}
}
