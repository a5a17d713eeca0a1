package stimulus

import (
	"math"
	"sync"

	"example.com/egse/hsl"
)

// The assumed energy scale.
const (
	lowRangeKeV  = 2000.0
	highRangeKeV = 8000.0
	channels     = 1 << 14
)

// KeV is the energy that the flight stimulus means by a word. A real AFEE has its own calibration.
func KeV(w hsl.Word) float64 {
	channel, high := w.Channel()
	if high {
		return (float64(channel) + 0.5) * highRangeKeV / channels
	}
	return (float64(channel) + 0.5) * lowRangeKeV / channels
}

func wordOf(keV float64) hsl.Word {
	if keV < lowRangeKeV {
		return hsl.Energy(uint16(keV*channels/lowRangeKeV), false)
	}
	return hsl.Energy(uint16(min(keV*channels/highRangeKeV, channels-1)), true)
}

// backgroundLines are the strongest lines in orbit, in counts a second over the whole camera.
var backgroundLines = []struct{ keV, rate float64 }{
	{198.4, 44}, {66.1, 42}, {53.9, 27}, {139.9, 27}, {93.3, 12}, {24.2, 12}, {510.8, 3.4},
}

const (
	keptOneDetector = 920 // Kept events on one detector, a second. The lines are a share of these.
	lineSigmaKeV    = 0.8
	quantiles       = 1 << 12
)

// spectrum is an inverse cumulative distribution of words, to be interpolated.
type spectrum [quantiles + 1]hsl.Word

// draw takes 20 random bits.
func (s *spectrum) draw(random uint64) hsl.Word {
	low, high := s[random%quantiles], s[random%quantiles+1]
	if step := high - low; step < channels { // Not across the change of range.
		return low + hsl.Word(uint64(step)*(random/quantiles%256)/256)
	}
	return low
}

// newSpectrum adds the lines, if wanted, to a continuum that falls as a power of energy.
func newSpectrum(slope float64, withLines bool) *spectrum {
	const first, step = 20.0, 0.05
	density := make([]float64, int((highRangeKeV-first)/step))
	var continuum float64
	for i := range density {
		density[i] = math.Pow(first+float64(i)*step+100, -slope)
		continuum += density[i]
	}
	total := continuum
	if withLines {
		rest := float64(keptOneDetector)
		for _, line := range backgroundLines {
			rest -= line.rate
		}
		for _, line := range backgroundLines {
			area := continuum * line.rate / rest
			total += area
			for i := int((line.keV - 5*lineSigmaKeV - first) / step); float64(i)*step+first < line.keV+5*lineSigmaKeV; i++ {
				z := (first + float64(i)*step - line.keV) / lineSigmaKeV
				density[i] += area * step * math.Exp(-z*z/2) / (lineSigmaKeV * math.Sqrt(2*math.Pi))
			}
		}
	}
	s, below, next := new(spectrum), 0.0, 0
	for i, d := range density {
		for below += d; next < quantiles && below >= total*float64(next)/quantiles; next++ {
			s[next] = wordOf(first + float64(i)*step)
		}
	}
	s[quantiles] = wordOf(highRangeKeV)
	return s
}

var (
	photonSpectrum    = sync.OnceValue(func() *spectrum { return newSpectrum(1.9, true) })
	continuumSpectrum = sync.OnceValue(func() *spectrum { return newSpectrum(1.5, false) })
)
