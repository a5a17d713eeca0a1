package rice

// Both directions are written so that they compile to conditional moves: on counting noise, a branch on a
// difference's sign or size is mispredicted about half of the time.

// predict maps each sample's difference from the one before to a residual, and returns the residuals' sum.
func predict(residuals, samples *block, previous uint16) (sum uint) {
	before := int32(previous)
	for i, s := range samples {
		sample := int32(s)
		difference := sample - before
		residual := difference<<1 ^ difference>>31
		mirror := mirrorOf(before)
		if distance := sample ^ mirror; residual > 2*(before^mirror) {
			residual = distance
		}
		residuals[i] = uint16(residual)
		sum += uint(residual)
		before = sample
	}
	return sum
}

// reconstruct undoes predict.
func reconstruct(samples, residuals *block, previous uint16) {
	before := int32(previous)
	for i, r := range residuals {
		residual := int32(r)
		sample := before + (residual>>1 ^ -(residual & 1))
		mirror := mirrorOf(before)
		if far := residual ^ mirror; residual > 2*(before^mirror) {
			sample = far
		}
		samples[i] = uint16(sample)
		before = sample
	}
}

// mirrorOf is the mask that turns a value into its distance from the end of the range nearer to the prediction.
// Differences alternate in sign only while both signs are possible; beyond that, the residual is this distance.
func mirrorOf(prediction int32) int32 { return -(prediction >> (sampleBits - 1)) & maxSample }
