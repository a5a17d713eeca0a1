package rice

import "math/bits"

// Encode appends the code of samples to dst, choosing the shortest option for each block. It returns the code's
// length in bits, without the zeros that pad its last byte.
func Encode(dst []byte, samples []uint16) (out []byte, bits int) {
	var e encoder
	out = dst
	for start := 0; start < len(samples); start += segmentSamples {
		e.segment(samples[start:min(start+segmentSamples, len(samples))], referencesAt(start))
		out = e.drain(out)
	}
	padding := e.pad()
	out = e.drain(out)
	return out, 8*(len(out)-len(dst)) - padding
}

type encoder struct {
	writer
	previous   uint16
	reference  uint16
	references uint // 1 until the reference sample has been written, then 0.
	residuals  packedBlock
}

func (e *encoder) segment(samples []uint16, references uint) {
	e.references = references
	if references != 0 {
		e.reference, e.previous = samples[0], samples[0]
	}
	var run uint
	for ; len(samples) > 0; samples = samples[blockSamples:] {
		if len(samples) < blockSamples {
			var filled block
			for i := range filled {
				filled[i] = samples[min(i, len(samples)-1)]
			}
			samples = filled[:]
		}
		predict(&e.residuals, (*block)(samples), e.previous)
		e.previous = samples[blockSamples-1]
		if e.residuals.union() == 0 {
			run++
			continue
		}
		if run > 0 {
			e.zeroBlocks(run, false)
			run = 0
		}
		e.shortestOption()
	}
	if run > 0 {
		e.zeroBlocks(run, true)
	}
}

// shortestOption writes a block whose residuals are not all zero.
func (e *encoder) shortestOption() {
	sum, count := e.residuals.sum(), blockSamples-e.references
	k, length := e.bestSplit(sum, count)
	switch {
	// The second extension takes at least sum+9 bits, which a split beats once the sum is this large.
	case sum < 4*blockSamples && sum+9 < length && e.secondExtensionLength() < length:
		e.secondExtension()
	case length < count*sampleBits:
		e.split(k, length-count*k)
	default:
		e.noCompression()
	}
}

// bestSplit finds how many low bits to split off, and the length that gives. The length is convex in k, and least
// within one of the logarithm of the mean residual, so three trials are enough.
func (e *encoder) bestSplit(sum, count uint) (k, length uint) {
	middle := min(uint(bits.Len(sum/blockSamples|2))-1, maxSplit-1)
	// With k in its low bits, the least trial names itself without a branch.
	trial := func(k uint) uint { return (e.residuals.highSum(k)+count*(k+1))<<4 | k }
	best := min(trial(middle-1), trial(middle), trial(middle+1))
	return best & 15, best >> 4
}

// header writes an option's identifier, and the reference sample if it is due.
func (e *encoder) header(id uint64, width uint) {
	e.put(id, width)
	if e.references != 0 {
		e.put(uint64(e.reference), sampleBits)
		e.references = 0
	}
}

func (e *encoder) zeroBlocks(run uint, endsSegment bool) {
	e.header(idLowEntropy<<1, idBits+1)
	switch {
	case run <= remainderOfSegment:
		e.putUnary(run - 1)
	case endsSegment:
		e.putUnary(remainderOfSegment)
	default:
		e.putUnary(run)
	}
}

// pairs gives the second extension's single number for each pair of four residuals, which must be small.
func pairs(four lanes) (first, second uint) {
	sums := four>>16&evenLanes + four&evenLanes
	a, b := uint(sums>>32), uint(uint32(sums))
	return a*(a+1)/2 + uint(uint16(four>>32)), b*(b+1)/2 + uint(uint16(four))
}

// secondExtensionLength counts the extra bit of the identifier too.
func (e *encoder) secondExtensionLength() uint {
	length := uint(1)
	for _, four := range &e.residuals {
		first, second := pairs(four)
		length += first + second + 2
	}
	return length
}

func (e *encoder) secondExtension() {
	e.header(idLowEntropy<<1|1, idBits+1)
	for _, four := range &e.residuals {
		first, second := pairs(four)
		e.putUnary(first)
		e.putUnary(second)
	}
}

// split writes the residuals' high parts as codewords, unaryLength bits in all, and then their k low bits.
func (e *encoder) split(k, unaryLength uint) {
	skipped := e.references
	e.header(uint64(k+1), idBits)
	if unaryLength <= maxPut {
		var codewords uint64
		for _, four := range &e.residuals {
			widths := four.high(k) + eachLane
			codewords = codewords<<(widths>>48&63) | 1
			codewords = codewords<<(widths>>32&63) | 1
			codewords = codewords<<(widths>>16&63) | 1
			codewords = codewords<<(widths&63) | 1
		}
		// The mask drops the codeword in the place of a reference sample.
		e.put(codewords&(1<<(unaryLength&63)-1), unaryLength)
	} else {
		for i := skipped; i < blockSamples; i++ {
			e.putUnary(e.residuals.at(i) >> k)
		}
	}
	if k > 0 {
		e.put(e.residuals[0].low(k), (4-skipped)*k)
		for _, four := range e.residuals[1:] {
			e.put(four.low(k), 4*k)
		}
	}
}

func (e *encoder) noCompression() {
	skipped := e.references
	e.header(idNoCompression, idBits)
	for i := skipped; i < blockSamples; i++ {
		e.put(uint64(e.residuals.at(i)), sampleBits)
	}
}
