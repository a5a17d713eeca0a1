package telemetry

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const (
	curveWords = 48
	sampleBits = 9
	sampleMask = 1<<sampleBits - 1
	// detectorBits is the width of the detector number below a time.
	detectorBits = 5
)

// Curve is a pulse shape from the PSD. A correlated curve carries the Time and Energy of its
// DFEE event, and any other its ID. Only an Energy of 0 tells the two apart, so a curve whose
// energy timed out is sent as not correlated.
type Curve struct {
	Correlated bool
	Time       hsl.Time
	Detector   lsl.Detector
	ID, Energy hsl.Word
	Science    uint16
	// Samples have 9 bits. The first is the PSD's estimate of the energy; the rest are the current, 10 ns apart.
	Samples [80]uint16
}

func (c *Curve) append(words []hsl.Word) []hsl.Word {
	switch {
	case c.Correlated && c.Energy != hsl.TimedOut:
		words = append(words, hsl.Word(c.Time)<<detectorBits|hsl.Word(c.Detector), c.Energy)
	case c.ID == hsl.TimedOut:
		words = append(words, hsl.ID(true, 0, c.Detector), 0)
	default:
		words = append(words, c.ID, 0)
	}
	words = append(words, hsl.Word(c.Science))
	var pending uint32
	bits := 0
	for _, sample := range c.Samples {
		pending |= uint32(min(sample, sampleMask)) << bits
		if bits += sampleBits; bits >= 16 {
			words = append(words, hsl.Word(pending))
			pending, bits = pending>>16, bits-16
		}
	}
	return words
}

func curveAt(words []hsl.Word) Curve {
	c := Curve{Correlated: words[1] != hsl.TimedOut, Detector: words[0].Detector(), Energy: words[1], Science: uint16(words[2])}
	if c.Correlated {
		c.Time = hsl.Time(words[0] >> detectorBits)
	} else {
		c.ID = words[0]
	}
	var pending uint32
	bits, packed := 0, words[3:]
	for i := range c.Samples {
		if bits < sampleBits {
			pending, bits, packed = pending|uint32(packed[0])<<bits, bits+16, packed[1:]
		}
		c.Samples[i] = uint16(pending & sampleMask)
		pending, bits = pending>>sampleBits, bits-sampleBits
	}
	return c
}
