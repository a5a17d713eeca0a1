package rice

// The mapping between differences and residuals depends on which end of the range is nearer. Counts seldom reach
// the upper half, so each direction has a faster way for blocks that stay below it. None of the loops branches on
// a difference's sign or size, which on counting noise would be mispredicted about half of the time.
const upperHalf = 1 << (sampleBits - 1)

// predict maps each sample's difference from the one before to a residual.
func predict(residuals *packedBlock, samples *block, previous uint16) {
	residuals.pack(samples)
	if (lanes(previous)|residuals.union())&topBits != 0 {
		predictAnywhere(residuals, samples, previous)
		return
	}
	carried := lanes(previous)
	for i := range residuals {
		four := residuals[i]
		before := carried<<48 | four>>16
		carried = four
		// Each lane's spare top bit takes the borrow of a subtraction, and so shows its sign.
		difference := (four | topBits) - before
		falling := (^difference & topBits >> 15) * maxSample
		difference &^= topBits
		excess := (difference&^falling | topBits) - before
		excess &= (excess & topBits >> 15) * (upperHalf - 1)
		residuals[i] = (difference<<1 ^ falling) - excess
	}
}

func predictAnywhere(residuals *packedBlock, samples *block, previous uint16) {
	var unpacked block
	before := int32(previous)
	for i, s := range samples {
		sample := int32(s)
		difference := sample - before
		residual := difference<<1 ^ difference>>31
		mirror := mirrorOf(before)
		if distance := sample ^ mirror; residual > 2*(before^mirror) {
			residual = distance
		}
		unpacked[i] = uint16(residual)
		before = sample
	}
	residuals.pack(&unpacked)
}

// reconstruct undoes predict.
func reconstruct(samples, residuals *block, previous uint16) {
	if previous >= upperHalf || !reconstructLowerHalf(samples, residuals, previous) {
		reconstructAnywhere(samples, residuals, previous)
	}
}

// reconstructLowerHalf returns false, and leaves wrong samples, if the block leaves the lower half.
func reconstructLowerHalf(samples, residuals *block, previous uint16) bool {
	before, union := int32(previous), int32(0)
	for i := range residuals {
		residual := int32(residuals[i])
		sample := before + differenceOf(residual)
		if residual > 2*before {
			sample = residual
		}
		samples[i] = uint16(sample)
		union |= sample
		before = sample
	}
	return union < upperHalf
}

func reconstructAnywhere(samples, residuals *block, previous uint16) {
	before := int32(previous)
	for i, r := range residuals {
		residual := int32(r)
		sample := before + differenceOf(residual)
		mirror := mirrorOf(before)
		if far := residual ^ mirror; residual > 2*(before^mirror) {
			sample = far
		}
		samples[i] = uint16(sample)
		before = sample
	}
}

// differenceOf counts 0, -1, 1, -2, 2 and so on.
func differenceOf(residual int32) int32 { return residual>>1 ^ -(residual & 1) }

// mirrorOf is the mask that turns a value into its distance from the end of the range nearer to the prediction.
// Differences alternate in sign only while both signs are possible; beyond that, the residual is this distance.
func mirrorOf(prediction int32) int32 { return -(prediction >> (sampleBits - 1)) & maxSample }
