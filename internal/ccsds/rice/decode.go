package rice

import (
	"errors"
	"fmt"
)

// The errors of Decode wrap one of these.
var (
	ErrShort   = errors.New("the code ends too soon")
	ErrCorrupt = errors.New("the code is not valid")
)

var (
	errLongRun       = fmt.Errorf("%w: a run of zero blocks passes the end of its segment or of the samples", ErrCorrupt)
	errLargeResidual = fmt.Errorf("%w: a residual has more than %d bits", ErrCorrupt, sampleBits)
	errReferencePair = fmt.Errorf("%w: a reference sample has a residual", ErrCorrupt)
)

// Decode fills samples from the code at the start of src, and returns how many bits it used. Whatever follows the
// code is ignored. After an error, bits is zero and samples holds nothing of use.
//
// The code has no checksum: damage that leaves a valid code gives wrong samples, not an error.
func Decode(samples []uint16, src []byte) (bits int, err error) {
	d := decoder{reader: reader{src: src}}
	for at := 0; at < len(samples); {
		segmentEnd := min(at-at%segmentSamples+segmentSamples, len(samples))
		start := d.position
		filled, err := d.next(samples[at:segmentEnd], referencesAt(at))
		if d.overrun() {
			err = ErrShort
		}
		if err != nil {
			return 0, fmt.Errorf("rice: sample %d of %d, at bit %d of %d: %w", at, len(samples), start, 8*len(src), err)
		}
		at += filled
		d.previous = samples[at-1]
	}
	return int(d.position), nil
}

type decoder struct {
	reader
	previous  uint16
	residuals block
}

// next decodes a block, or a run of zero blocks, into the start of rest, which is what remains of a segment. It
// returns how many samples it filled.
func (d *decoder) next(rest []uint16, references uint) (filled int, err error) {
	id := uint(d.take(idBits))
	extended := id == idLowEntropy && d.take(1) == 1
	if references != 0 {
		d.previous, d.residuals[0] = uint16(d.take(sampleBits)), 0
	}
	switch {
	case extended && references == 0 && d.shortSecondExtension():
	case extended:
		err = d.secondExtension(references)
	case id == idLowEntropy:
		return d.zeroBlocks(rest)
	case id == idNoCompression:
		d.noCompression(references)
	case references == 0 && d.shortSplit(id-1):
	default:
		err = d.split(id-1, references)
	}
	if err != nil {
		return 0, err
	}
	if len(rest) < blockSamples {
		var whole block
		reconstruct(&whole, &d.residuals, d.previous)
		return copy(rest, whole[:]), nil
	}
	reconstruct((*block)(rest), &d.residuals, d.previous)
	return blockSamples, nil
}

func (d *decoder) zeroBlocks(rest []uint16) (filled int, err error) {
	left := uint64(len(rest)+blockSamples-1) / blockSamples
	run := d.takeUnary()
	switch {
	case run < remainderOfSegment:
		run++
	case run == remainderOfSegment:
		run = left
	}
	if run > left {
		return 0, errLongRun
	}
	rest = rest[:min(int(run)*blockSamples, len(rest))]
	level := d.previous
	for i := range rest {
		rest[i] = level
	}
	return len(rest), nil
}

// unpair finds the two residuals that the second extension codes as one number.
func unpair(number uint64) (first, second uint64) {
	var sum uint64
	for number > sum {
		sum++
		number -= sum
	}
	return sum - number, number
}

// shortPairs is unpair for every codeword that fits in a peek.
var shortPairs = func() (table [peekBits][2]uint16) {
	for number := range table {
		first, second := unpair(uint64(number))
		table[number] = [2]uint16{uint16(first), uint16(second)}
	}
	return table
}()

// shortSecondExtension is to secondExtension as shortSplit is to split.
func (d *decoder) shortSecondExtension() bool {
	var numbers [blockSamples]byte
	if !d.takeShortUnaries(&numbers, blockSamples/2) {
		return false
	}
	for i, number := range numbers[:blockSamples/2] {
		*(*[2]uint16)(d.residuals[2*i:]) = shortPairs[number]
	}
	return true
}

func (d *decoder) secondExtension(references uint) error {
	for i := 0; i < blockSamples; i += 2 {
		first, second := unpair(d.takeUnary())
		if first|second > maxSample {
			return errLargeResidual
		}
		d.residuals[i], d.residuals[i+1] = uint16(first), uint16(second)
	}
	if references != 0 && d.residuals[0] != 0 {
		return errReferencePair
	}
	return nil
}

// split reads any block of split samples.
func (d *decoder) split(k, references uint) error {
	for i := references; i < blockSamples; i++ {
		high := d.takeUnary()
		if high > maxSample>>k {
			return errLargeResidual
		}
		d.residuals[i] = uint16(high << k)
	}
	for i := references; i < blockSamples && k > 0; i++ {
		d.residuals[i] |= uint16(d.take(k))
	}
	return nil
}

// shortSplit is the fast way for nearly every block of a spectrum. It leaves the others unread, and returns false.
func (d *decoder) shortSplit(k uint) bool {
	const maxSafeSplit = 10 // Up to here, no codeword within a peek can overflow a residual.
	var high [blockSamples]byte
	if k > maxSafeSplit || !d.takeShortUnaries(&high, blockSamples) {
		return false
	}
	if k == 0 {
		for i, h := range &high {
			d.residuals[i] = uint16(h)
		}
		return true
	}
	k &= 15 // Spares every shift below a check of its range.
	mask := uint16(1)<<k - 1
	for i := 0; i <= blockSamples-4; i += 4 {
		low := d.take(4 * k)
		d.residuals[i] = uint16(high[i])<<k | uint16(low>>k>>k>>k)
		d.residuals[i+1] = uint16(high[i+1])<<k | uint16(low>>k>>k)&mask
		d.residuals[i+2] = uint16(high[i+2])<<k | uint16(low>>k)&mask
		d.residuals[i+3] = uint16(high[i+3])<<k | uint16(low)&mask
	}
	return true
}

func (d *decoder) noCompression(references uint) {
	for i := references; i < blockSamples; i++ {
		d.residuals[i] = uint16(d.take(sampleBits))
	}
}
