package emulator

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

var spectrumFaults = []Fault{
	plain("spectrum-small", "the spectrum buffers are full at half their size", func(b *build) { b.spectrumSize /= 2 }),
	perChannelAnd("spectrum-bit-stuck", "a bit of a channel's spectrum buffer is stuck at 0", "bit", wordBits,
		func(b *build, d lsl.Detector, bit int) {
			b.beforeSwap.add(func(a *asic) {
				for i := range a.output.spectra[d] {
					a.output.spectra[d][i] &^= 1 << bit
				}
			})
		}),
	plain("spectrum-takes-multiples", "SENonVetoedOnly also stores the energies of multiple events", func(b *build) {
		b.onObject(func(a *asic, o *object) {
			tags := slices.DeleteFunc(slices.Clone(o.elements[:o.count]), func(e element) bool { return e.detector == hsl.PSD })
			if a.config.SpeStorageMode == lsl.SpeSENonVetoedOnly && !o.vetoed && len(tags) > 1 {
				for _, e := range tags {
					a.output.spectra[e.detector] = capped(append(a.output.spectra[e.detector], e.word), b.spectrumSize)
				}
			}
		})
	}),
	plain("sp-first-index-wrong", "a run's SP blocks start from 1", func(b *build) {
		b.asicStarted.add(func(a *asic) { a.output.resume = 1 })
	}),
	plain("sp-resumes-at-zero", "every packet's SP blocks start from 0", func(b *build) {
		b.packetOut.add(func(a *asic) { a.output.resume = 0 })
	}),
	plain("sp-resumes-at-next", "after a partial SP block, the next packet starts from the one after it", func(b *build) {
		b.afterPartialSpectrum(func(o *output) { o.resume = (o.resume + 1) % lsl.Detectors })
	}),
	plain("sp-remainder-lost", "the energies that a partial SP block left behind are lost", func(b *build) {
		b.afterPartialSpectrum(func(o *output) { o.spectra[o.resume] = nil })
	}),
}

func (b *build) afterPartialSpectrum(alter func(*output)) {
	b.onBlocks(func(a *asic, block hsl.Block) {
		if block.Kind == hsl.SP && block.Partial {
			alter(&a.output)
		}
	})
}
