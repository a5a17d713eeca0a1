// Package reedsolomon is the CCSDS (255,223) code in the dual basis, at interleave 5.
//
// A sound block is known by encoding it again, which costs one table row a byte. Only a codeword
// whose parity then differs is decoded, and its syndromes come from those 32 bytes of difference.
package reedsolomon

import (
	"encoding/binary"
	"sync"
)

// The sizes, in bytes, and the most errors that one codeword can have corrected.
const (
	Interleave = 5
	DataSize   = Interleave * dataSymbols
	BlockSize  = Interleave * order
	MaxErrors  = 16

	paritySymbols = 2 * MaxErrors
	dataSymbols   = order - paritySymbols
)

// Block is the data, and then the parity.
type Block [BlockSize]byte

// feedback is each symbol times the generator. The change of basis is linear, so the table takes it in.
var feedback [256][4]uint64

var build = sync.OnceFunc(func() {
	buildField()
	generator := [paritySymbols + 1]byte{1} // The highest power first.
	for j := range paritySymbols {
		for i := j + 1; i > 0; i-- {
			generator[i] ^= multiply(generator[i-1], power[root(firstRoot+j)])
		}
	}
	for symbol := range feedback {
		for i, g := range generator[1:] {
			feedback[symbol][i/8] |= uint64(toDual[multiply(fromDual[symbol], g)]) << (56 - i%8*8)
		}
	}
})

func (b *Block) parity(codeword int) (parity [paritySymbols]byte) {
	var r0, r1, r2, r3 uint64
	for i := codeword; i < DataSize; i += Interleave {
		row := &feedback[byte(r0>>56)^b[i]]
		r0, r1, r2, r3 = (r0<<8|r1>>56)^row[0], (r1<<8|r2>>56)^row[1], (r2<<8|r3>>56)^row[2], r3<<8^row[3]
	}
	for i, r := range [...]uint64{r0, r1, r2, r3} {
		binary.BigEndian.PutUint64(parity[8*i:], r)
	}
	return parity
}

// Encode fills in the parity.
func (b *Block) Encode() {
	build()
	for codeword := range Interleave {
		for i, p := range b.parity(codeword) {
			b[DataSize+codeword+i*Interleave] = p
		}
	}
}

// Correct repairs the block, and counts the bytes that it changed. If it is false, the block is of no use.
func (b *Block) Correct() (corrected int, ok bool) {
	build()
	for codeword := range Interleave {
		remainder := b.parity(codeword)
		for i := range remainder {
			remainder[i] ^= b[DataSize+codeword+i*Interleave]
		}
		if remainder == [paritySymbols]byte{} {
			continue
		}
		n, ok := b.repair(codeword, &remainder)
		if corrected += n; !ok {
			return 0, false
		}
	}
	return corrected, true
}
