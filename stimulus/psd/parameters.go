package psd

import "math"

const (
	parameterWords = 46
	bandCount      = 10
	// A block leaves at least one bin to each of the other two.
	maxBlockBins = shapeBins - 2
)

// Where the parameter block's tables start, in words.
const (
	areasAt    = 9
	spacingsAt = 19 // Ten dttpmin and then ten dttpmax, three to a word.
	negativeAt = 26
	positiveAt = 36
)

// fraction is a share in 23 bits.
type fraction uint32

const whole fraction = 1<<23 - 1

func fractionOf(share float64) fraction { return fraction(math.Round(share * float64(whole))) }

func (f fraction) value() float64 { return float64(f) / float64(whole) }

// parameters is one library's parameter block.
type parameters struct {
	templates, startBins, endBins      uint8
	timeMid, minDuration, maxDuration  uint8
	averageShare, outlier, maxOutliers uint8
	minBase, maxBase                   uint16
	minArea, maxArea                   uint16
	saturation                         uint16
	threshold                          fraction // Of the net area.
	bands                              [bandCount]band
}

// band holds the verdict's limits for pulses near one net area.
type band struct {
	area                     uint16
	dttpMin, dttpMax         uint8
	maxThresNeg, maxThresPos fraction
}

func (p *parameters) bandAt(area float64) *band {
	nearest, least := 0, math.Inf(1)
	for i := range p.bands {
		if distance := math.Abs(area - float64(p.bands[i].area)); distance < least {
			nearest, least = i, distance
		}
	}
	return &p.bands[nearest]
}

// decodeParameters reads any record. Bits that the layout leaves empty are ignored.
func decodeParameters(r *record) parameters {
	byteAt := func(word, i int) uint8 { return uint8(r[word+i/3] >> (i % 3 * 8)) }
	p := parameters{
		templates: byteAt(0, 0), startBins: byteAt(0, 1), endBins: byteAt(0, 2),
		timeMid: byteAt(1, 0), minDuration: byteAt(1, 1), maxDuration: byteAt(1, 2),
		averageShare: byteAt(2, 0), outlier: byteAt(2, 1), maxOutliers: byteAt(2, 2),
		minBase: uint16(r[3]), maxBase: uint16(r[4]),
		minArea: uint16(r[5]), maxArea: uint16(r[6]),
		saturation: uint16(r[7]), threshold: fraction(r[8]) & whole,
	}
	for i := range p.bands {
		p.bands[i] = band{
			area:    uint16(r[areasAt+i]),
			dttpMin: byteAt(spacingsAt, i), dttpMax: byteAt(spacingsAt, bandCount+i),
			maxThresNeg: fraction(r[negativeAt+i]) & whole, maxThresPos: fraction(r[positiveAt+i]) & whole,
		}
	}
	return p
}

func (p *parameters) encode() []uint32 {
	words := make([]uint32, parameterWords)
	setByte := func(word, i int, b uint8) { words[word+i/3] |= uint32(b) << (i % 3 * 8) }
	for i, b := range []uint8{
		p.templates, p.startBins, p.endBins,
		p.timeMid, p.minDuration, p.maxDuration,
		p.averageShare, p.outlier, p.maxOutliers,
	} {
		setByte(0, i, b)
	}
	words[3], words[4] = uint32(p.minBase), uint32(p.maxBase)
	words[5], words[6] = uint32(p.minArea), uint32(p.maxArea)
	words[7], words[8] = uint32(p.saturation), uint32(p.threshold)
	for i, b := range p.bands {
		words[areasAt+i] = uint32(b.area)
		setByte(spacingsAt, i, b.dttpMin)
		setByte(spacingsAt, bandCount+i, b.dttpMax)
		words[negativeAt+i], words[positiveAt+i] = uint32(b.maxThresNeg), uint32(b.maxThresPos)
	}
	return words
}

// check runs at upload and again at selection, which report the same faults under different codes.
func (p *parameters) check(templates, startBins, endBins, timeMid LibraryError) error {
	return firstViolation(
		limit{"the parameter block's n_templates", int(p.templates), 1, maxTemplates, templates},
		limit{"n_start_bins", int(p.startBins), 1, maxBlockBins, startBins},
		limit{"n_end_bins", int(p.endBins), 1, maxBlockBins, endBins},
		limit{"time_mid", int(p.timeMid), 1, shapeBins - 2, timeMid},
	)
}
