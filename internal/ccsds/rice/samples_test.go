package rice_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
)

// Counts in the first channel of the continuum, for a short and a long accumulation.
const (
	shortExposure = 3
	longExposure  = 5000
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 121)) }

// spectrum is Poisson counts on a falling continuum with lines.
func spectrum(random *rand.Rand, channels int, exposure float64) []uint16 {
	return generate(channels, func(channel int) uint16 {
		x := float64(channel) / float64(channels)
		rate := math.Pow(1+12*x, -1.8)
		for _, line := range []float64{0.03, 0.07, 0.1, 0.22, 0.255, 0.42, 0.56, 0.68, 0.88} {
			if z := (x - line) * float64(channels) / 2.5; math.Abs(z) < 6 {
				rate *= 1 + 10*math.Exp(-z*z/2)
			}
		}
		return uint16(min(poisson(random, exposure*rate), math.MaxUint16))
	})
}

// poisson draws a count, from the normal approximation if the mean is large.
func poisson(random *rand.Rand, mean float64) (count float64) {
	if mean > 30 {
		return max(0, math.Round(mean+math.Sqrt(mean)*random.NormFloat64()))
	}
	for mean -= random.ExpFloat64(); mean > 0; mean -= random.ExpFloat64() {
		count++
	}
	return count
}

// patchwork strings together stretches of any level and roughness, to reach every option in every position.
func patchwork(random *rand.Rand, length int) []uint16 {
	var samples []uint16
	for len(samples) < length {
		level := []int{0, math.MaxUint16, 1 << 15, random.IntN(1 << 16)}[random.IntN(4)]
		spread, rarity := 1<<random.IntN(18)/2, 1<<random.IntN(3)<<(3*random.IntN(2))
		for range random.IntN(16 << random.IntN(8)) {
			sample := level
			if random.IntN(rarity) == 0 {
				sample += random.IntN(2*spread+1) - spread
			}
			samples = append(samples, uint16(min(max(sample, 0), math.MaxUint16)))
		}
	}
	return samples[:length]
}

// tables is one of each kind of data, by name.
func tables(random *rand.Rand, length int) map[string][]uint16 {
	return map[string][]uint16{
		"short spectrum": spectrum(random, length, shortExposure),
		"long spectrum":  spectrum(random, length, longExposure),
		"all zero":       make([]uint16, length),
		"all full":       slices.Repeat([]uint16{math.MaxUint16}, length),
		"sparse":         generate(length, func(int) uint16 { return uint16(poisson(random, 0.005)) }),
		"noise":          generate(length, func(int) uint16 { return uint16(random.Uint32()) }),
		"extremes":       generate(length, func(int) uint16 { return -uint16(random.IntN(2)) }),
		"patchwork":      patchwork(random, length),
	}
}

func generate(length int, sample func(int) uint16) []uint16 {
	samples := make([]uint16, length)
	for i := range samples {
		samples[i] = sample(i)
	}
	return samples
}

func bigEndian(samples []uint16) (data []byte) {
	for _, sample := range samples {
		data = binary.BigEndian.AppendUint16(data, sample)
	}
	return data
}

func samplesOf(data []byte, order binary.ByteOrder) []uint16 {
	return generate(len(data)/2, func(i int) uint16 { return order.Uint16(data[2*i:]) })
}
