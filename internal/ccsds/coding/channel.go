package coding

import (
	"math"
	"math/rand/v2"
)

// Channel turns frames into the bits that a ground station would record. Set its fields first.
type Channel struct {
	// BitErrors is the chance that a bit is wrong, and Slips that a frame gains or loses 1 to 7 bits.
	BitErrors, Slips float64
	NRZM, Invert     bool
	Random           *rand.Rand

	line    NRZM
	unit    []byte
	pending uint16 // Its low bits are not yet a byte.
	count   int
}

// Append adds a frame's bits, as far as they fill bytes, and tells whether it slipped.
func (c *Channel) Append(dst []byte, frame *[FrameSize]byte) (_ []byte, slipped bool) {
	if c.unit = Append(c.unit[:0], frame); c.NRZM {
		c.line.Encode(c.unit)
	}
	for at := -1.0; c.BitErrors > 0; {
		if at += 1 + math.Floor(c.Random.ExpFloat64()/-math.Log1p(-c.BitErrors)); at >= float64(unitBits) {
			break
		}
		c.unit[int(at)/8] ^= 0x80 >> (int(at) % 8)
	}
	slipAt := -1
	if c.Random.Float64() < c.Slips {
		slipAt = c.Random.IntN(UnitSize)
	}
	for i, b := range c.unit {
		if c.Invert {
			b = ^b
		}
		if i == slipAt {
			// A part of the byte is sent as well as the byte, or in its place.
			width := 1 + c.Random.IntN(7)
			if dst = c.put(dst, b>>(8-width), width); c.Random.IntN(2) == 0 {
				continue
			}
		}
		dst = c.put(dst, b, 8)
	}
	return dst, slipAt >= 0
}

func (c *Channel) put(dst []byte, bits byte, width int) []byte {
	if c.pending, c.count = c.pending<<width|uint16(bits), c.count+width; c.count >= 8 {
		c.count -= 8
		dst = append(dst, byte(c.pending>>c.count))
	}
	return dst
}

// Flush pads the last byte.
func (c *Channel) Flush(dst []byte) []byte { return c.put(dst, 0, (8-c.count)%8) }
