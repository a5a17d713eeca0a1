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
	residuals  block
	packed     packedBlock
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
		sum := predict(&e.residuals, (*block)(samples), e.previous)
		e.previous = samples[blockSamples-1]
		if sum == 0 {
			run++
			continue
		}
		if run > 0 {
			e.zeroBlocks(run, false)
			run = 0
		}
		e.shortestOption(sum)
	}
	if run > 0 {
		e.zeroBlocks(run, true)
	}
}

// shortestOption writes a block whose residuals have the given sum, which is not zero.
func (e *encoder) shortestOption(sum uint) {
	count := blockSamples - e.references
	e.packed.pack(&e.residuals)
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
	trial := func(k uint) uint { return (e.packed.highSum(k)+count*(k+1))<<4 | k }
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

// pair is the second extension's single number for the two residuals from i.
func (e *encoder) pair(i int) uint {
	first, second := uint(e.residuals[i]), uint(e.residuals[i+1])
	return (first+second)*(first+second+1)/2 + second
}

// secondExtensionLength counts the extra bit of the identifier too.
func (e *encoder) secondExtensionLength() uint {
	length := uint(1)
	for i := 0; i < blockSamples-1; i += 2 {
		length += e.pair(i) + 1
	}
	return length
}

func (e *encoder) secondExtension() {
	e.header(idLowEntropy<<1|1, idBits+1)
	for i := 0; i < blockSamples-1; i += 2 {
		e.putUnary(e.pair(i))
	}
}

// split writes the residuals' high parts as codewords, unaryLength bits in all, and then their k low bits.
func (e *encoder) split(k, unaryLength uint) {
	skipped := e.references
	e.header(uint64(k+1), idBits)
	if unaryLength <= maxPut {
		var codewords uint64
		for _, residual := range e.residuals[skipped:] {
			codewords = codewords<<((uint(residual)>>(k&15)+1)&63) | 1
		}
		e.put(codewords, unaryLength)
	} else {
		for _, residual := range e.residuals[skipped:] {
			e.putUnary(uint(residual) >> k)
		}
	}
	if k > 0 {
		e.put(e.packed[0].low(k), (4-skipped)*k)
		for _, four := range e.packed[1:] {
			e.put(four.low(k), 4*k)
		}
	}
}

func (e *encoder) noCompression() {
	skipped := e.references
	e.header(idNoCompression, idBits)
	for _, residual := range e.residuals[skipped:] {
		e.put(uint64(residual), sampleBits)
	}
}
