package hessi

import (
	"encoding/binary"
	"math/bits"
)

const (
	fastCycles, fastCycleSize       = 6, 180
	monitorCycles, monitorCycleSize = 10, 108

	// Bands is the number of a fast rate's energy bands.
	Bands = 4
)

// Fast is one detector's samples over one Tick, which they share evenly: 16, 4 or 1.
type Fast struct {
	Time     Time
	Detector int
	Samples  [][Bands]uint16
}

// fastLayout says where a detector's sample lies in its cycle, and how many bits each band has.
func fastLayout(detector, sample int) (offset int, widths [Bands]int) {
	const quarter = 36
	switch detector / 3 {
	case 0:
		return sample/4*quarter + sample%4*6 + 2*detector, [Bands]int{5, 4, 4, 3}
	case 1:
		offset = sample*quarter + 24
	default:
		offset = 4 * quarter
	}
	return offset + 4*(detector%3), [Bands]int{9, 8, 8, 7}
}

func fastSamples(detector int) int { return 16 >> (detector / 3 * 2) }

func (f *Fast) read(cycle []byte) {
	f.Samples = f.Samples[:0]
	for sample := range fastSamples(f.Detector) {
		offset, widths := fastLayout(f.Detector, sample)
		word := binary.BigEndian.Uint32(cycle[offset:])
		var counts [Bands]uint16
		for band, width := range widths {
			counts[band], word = uint16(word>>(32-width)), word<<width
		}
		f.Samples = append(f.Samples, counts)
	}
}

// Monitor is one second's monitor rates. Each is the least count that its log code stands for.
type Monitor struct {
	Time Time
	// Particles are the low and the high band, eight times.
	Particles [8][2]uint32
	// Segments are by detector, front and rear, and then in the order of [MonitorCounters].
	Segments [Detectors][2][len(MonitorCounters)]uint32
}

// MonitorCounters name each segment's counters.
var MonitorCounters = [...]string{"resets", "valid", "over_uld", "delay_line", "live"}

// Each visits the counts in the order in which they are sent.
func (m *Monitor) Each(visit func(count *uint32)) {
	for i := range 2 * len(m.Particles) {
		visit(&m.Particles[i/2][i%2])
	}
	for i := range segments * len(MonitorCounters) {
		segment := i / len(MonitorCounters)
		visit(&m.Segments[segment/2][segment%2][i%len(MonitorCounters)])
	}
}

// compress is the 19-to-8-bit log code: an exponent, and the four bits below the leading one.
func compress(count uint32) byte {
	shift := max(bits.Len32(count)-5, 0)
	return byte(min(uint32(shift)<<4+count>>shift, 0xFF))
}

func expand(code byte) uint32 {
	if code < 32 {
		return uint32(code)
	}
	return uint32(16+code%16) << (code/16 - 1)
}
