// Package rice is the lossless coding of CCSDS 121.0-B at the settings that SPI uses for its spectra: unsigned
// 16-bit samples, blocks of 16, segments of 64 blocks, a reference sample every 128 blocks, and the unit-delay
// predictor.
//
// The code does not say how many samples it holds, so the caller of [Decode] must know. If that number is no
// multiple of 16, [Encode] fills the last block by repeating the last sample, and Decode reads the whole block and
// drops the filling. The end of the samples also ends the last segment.
//
// The package keeps no state between calls, so they may run concurrently.
package rice

const (
	sampleBits     = 16
	maxSample      = 1<<sampleBits - 1
	blockSamples   = 16
	segmentBlocks  = 64
	segmentSamples = segmentBlocks * blockSamples
	// intervalSamples is the distance between reference samples.
	intervalSamples = 128 * blockSamples
)

// A coded block opens with its option's identifier. Those between the two named here split off one bit fewer than
// their value; the fundamental sequence is the split of no bits.
const (
	idBits          = 4
	idLowEntropy    = 0 // One more bit follows: 0 for zero blocks, 1 for the second extension.
	idNoCompression = 15
	maxSplit        = 13
)

// remainderOfSegment is the run code for zero blocks up to the segment's end. It takes the place of a run of five,
// so shorter runs are coded as their length less one, and longer runs as their length.
const remainderOfSegment = 4

// A block holds samples or their residuals. The residual in the place of a reference sample is zero.
type block = [blockSamples]uint16

// referencesAt is how many reference samples, 0 or 1, the block that starts at a sample carries.
func referencesAt(sample int) uint {
	if sample%intervalSamples == 0 {
		return 1
	}
	return 0
}
