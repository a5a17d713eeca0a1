package rice

import (
	"encoding/binary"
	"math/bits"
)

// peekBits is how many bits of a peek can be relied on, in whole bytes.
const peekBits = 56

// A reader takes bits, most significant first. Past the end it gives zeros, so that a block needs only one check,
// of overrun, after it has been read.
type reader struct {
	src      []byte
	position uint64 // In bits.
}

func (r *reader) overrun() bool { return r.position > 8*uint64(len(r.src)) }

// peek returns the next bits at the top of a word.
func (r *reader) peek() uint64 {
	at := r.position / 8
	if at+8 <= uint64(len(r.src)) {
		return binary.BigEndian.Uint64(r.src[at:]) << (r.position % 8)
	}
	var tail [8]byte
	copy(tail[:], r.src[min(at, uint64(len(r.src))):])
	return binary.BigEndian.Uint64(tail[:]) << (r.position % 8)
}

// take reads a value of 1 to peekBits bits.
func (r *reader) take(width uint) uint64 {
	value := r.peek() >> (-width & 63)
	r.position += uint64(width)
	return value
}

// takeUnary reads a fundamental sequence codeword, and returns its number of zeros.
func (r *reader) takeUnary() uint64 {
	start := r.position
	for !r.overrun() {
		if word := r.peek(); word != 0 {
			r.position += uint64(bits.LeadingZeros64(word)) + 1
			return r.position - start - 1
		}
		r.position += peekBits
	}
	return 0
}

// onesIn lists, a byte each from the bottom, how many bits of a byte lead up to and include each of its ones.
var onesIn = func() (table [256]struct{ ends, count uint64 }) {
	for b := range table {
		for bit := range uint64(8) {
			if b<<bit&0x80 != 0 {
				table[b].ends |= (bit + 1) << (8 * table[b].count)
				table[b].count++
			}
		}
	}
	return table
}()

// takeShortUnaries reads count codewords a byte at a time, which is faster than a codeword at a time.
// If they do not all lie within one peek, it reads nothing and returns false.
func (r *reader) takeShortUnaries(zeros *[blockSamples]byte, count uint64) bool {
	const eachByte = 0x0101_0101_0101_0101
	var ends [1 + peekBits + 16]byte // ends[i] is where codeword i starts, and the one before it ends.
	var found uint64
	word := r.peek()
	for offset := uint64(0); offset < peekBits*eachByte; offset += 8 * eachByte {
		ones := &onesIn[word>>56]
		binary.LittleEndian.PutUint64(ends[1+found&63:], ones.ends+offset)
		found += ones.count
		word <<= 8
	}
	if found < count {
		return false
	}
	for i := 0; i < blockSamples; i += 8 {
		lengths := binary.LittleEndian.Uint64(ends[i+1:]) - binary.LittleEndian.Uint64(ends[i:])
		binary.LittleEndian.PutUint64(zeros[i:], lengths-eachByte)
	}
	r.position += uint64(ends[count])
	return true
}
