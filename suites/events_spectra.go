package suites

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// spectrumFills are the backgrounds with which the spectrum buffers are filled, one after another.
var spectrumFills = [...]background{plainCells, invertedCells, chequeredCells}

const (
	// Each filling frame brings one buffer's worth of energies, and each draining frame takes nearly as many.
	fillingFrames, drainingFrames = lsl.Detectors, lsl.Detectors + 2
	framesPerFill                 = fillingFrames + drainingFrames
)

// fillSpectra has all the spectrum buffers full at once, so that a word which lands in another buffer, or fades
// while it waits, is missed. The energies are SEs too, whose block leaves the packet no room for the spectra.
func fillSpectra(dfee *DFEE) {
	dfee.Step("filling all the spectra together with %d energies each, behind a full SE block, "+
		"and letting them drain, %d times", hsl.MaxBlock, len(spectrumFills))
	config := configured(func(c *lsl.Config) {
		c.SpeStorageMode, c.HslXferLength = lsl.SpeAll, hsl.MinLength+hsl.MaxBlock
	})
	var came [lsl.Detectors][]hsl.Word
	for d := range came {
		came[d] = make([]hsl.Word, 0, len(spectrumFills)*hsl.MaxBlock)
	}
	seen := dfee.Acquire(Run{
		Config: config, Source: new(spectrumFiller), Seconds: (len(spectrumFills)*framesPerFill-1)/frames + 1,
		OnPacket: func(_ int, p *hsl.Packet) {
			for _, spectrum := range p.Spectra {
				came[spectrum.Detector] = append(came[spectrum.Detector], spectrum.Energies...)
			}
		},
	})

	allowForOverflow(dfee, seen)
	due := make([]hsl.Word, len(spectrumFills)*hsl.MaxBlock)
	for d := range detectors {
		for i := range due {
			due[i] = spectrumWord(i/hsl.MaxBlock, d, i%hsl.MaxBlock)
		}
		difference := CompareSpectrum(hsl.Spectrum{Detector: d, Energies: came[d]}, due)
		AsDue("the spectrum holds a pattern, its inverse and a chequered one", difference).On(d).To(BeSet())
	}
}

// spectrumWord differs from every other in its buffer, and from those in the same cell of the other buffers.
func spectrumWord(fill int, d lsl.Detector, cell int) hsl.Word {
	const channelStride = 0x2F1B
	return hsl.Word(cell+int(d)*channelStride) ^ spectrumFills[fill].wordMask
}

// spectrumFiller gives the channels a word each in turn.
type spectrumFiller struct{ frame int }

func (f *spectrumFiller) Recipe() string { return "spectrum fills v2" }

func (f *spectrumFiller) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	const period = 14 * us
	fill, frame := f.frame/framesPerFill, f.frame%framesPerFill
	f.frame++
	if fill >= len(spectrumFills) || frame >= fillingFrames {
		return dst, nil
	}
	for i := range hsl.MaxBlock {
		n := frame*hsl.MaxBlock + i
		d := nth(n)
		// Of two buffers that share a cell, only the one that is written first is spoilt.
		if fill%2 == 1 {
			d = detectors - 1 - d
		}
		dst = append(dst, briefTag(d, spectrumWord(fill, d, n/lsl.Detectors)).After(ms+time.Duration(i)*period))
	}
	return dst, nil
}
