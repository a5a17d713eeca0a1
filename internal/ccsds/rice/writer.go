package rice

import "encoding/binary"

const (
	// maxPut is the most bits that fit in a word beside an unfinished byte.
	maxPut = 56
	// maxSegmentBytes is a segment's size without compression; no chosen option is longer.
	maxSegmentBytes = segmentBlocks * (idBits + blockSamples*sampleBits) / 8
)

// A writer gathers one segment's bits, most significant first. It stores whole words, so it has a buffer of its
// own: in the caller's, it would overwrite bytes beyond the code.
type writer struct {
	recent uint64 // The last bits written, at the bottom.
	length uint   // In bits.
	buffer [maxSegmentBytes + 16]byte
}

// put writes a value in a width that holds it, at most maxPut.
func (w *writer) put(value uint64, width uint) {
	w.recent = w.recent<<(width&63) | value
	binary.BigEndian.PutUint64(w.buffer[w.length/8:], w.recent<<(-(w.length%8+width)&63))
	w.length += width
}

// putUnary writes a fundamental sequence codeword: so many zeros, and a one.
func (w *writer) putUnary(zeros uint) {
	for ; zeros >= maxPut; zeros -= maxPut {
		w.put(0, maxPut)
	}
	w.put(1, zeros+1)
}

// drain moves the finished bytes to dst.
func (w *writer) drain(dst []byte) []byte {
	dst = append(dst, w.buffer[:w.length/8]...)
	w.length %= 8
	return dst
}

// pad finishes the last byte with zeros, and returns how many it took.
func (w *writer) pad() int {
	zeros := -w.length % 8
	w.put(0, zeros)
	return int(zeros)
}
