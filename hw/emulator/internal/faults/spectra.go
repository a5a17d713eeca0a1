package faults

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var spectrumFaults = []Fault{
	plain("spectrum-small", "the spectrum buffers are full at half their size",
		func(b *dfee.Build) { *b.SpectrumSize() /= 2 }),
	perChannelAnd("spectrum-bit-stuck", "a bit of a channel's spectrum buffer is stuck at 0", "bit", wordBits,
		func(b *dfee.Build, d lsl.Detector, bit int) {
			b.BeforeSwap(func(a *dfee.ASIC) {
				for i := range a.Spectra()[d] {
					a.Spectra()[d][i] &^= 1 << bit
				}
			})
		}),
	plain("spectrum-takes-multiples", "SENonVetoedOnly also stores the energies of multiple events", func(b *dfee.Build) {
		b.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			tags := slices.DeleteFunc(slices.Clone(o.Elements()), func(e dfee.Element) bool {
				return e.Detector() == hsl.PSD
			})
			if a.Config().SpeStorageMode == lsl.SpeSENonVetoedOnly && !o.Vetoed() && len(tags) > 1 {
				for _, e := range tags {
					spectrum := &a.Spectra()[e.Detector()]
					*spectrum = dfee.Capped(append(*spectrum, *e.Word()), *b.SpectrumSize())
				}
			}
		})
	}),
	plain("sp-first-index-wrong", "a run's SP blocks start from 1", func(b *dfee.Build) {
		b.OnASICStarted(func(a *dfee.ASIC) { *a.NextSpectrum() = 1 })
	}),
	plain("sp-resumes-at-zero", "every packet's SP blocks start from 0", func(b *dfee.Build) {
		b.OnPacketOut(func(a *dfee.ASIC) { *a.NextSpectrum() = 0 })
	}),
	plain("sp-resumes-at-next", "after a partial SP block, the next packet starts from the one after it",
		func(b *dfee.Build) {
			afterPartialSpectrum(b, func(a *dfee.ASIC) { *a.NextSpectrum() = (*a.NextSpectrum() + 1) % lsl.Detectors })
		}),
	plain("sp-remainder-lost", "the energies that a partial SP block left behind are lost", func(b *dfee.Build) {
		afterPartialSpectrum(b, func(a *dfee.ASIC) { a.Spectra()[*a.NextSpectrum()] = nil })
	}),
}

func afterPartialSpectrum(b *dfee.Build, alter func(*dfee.ASIC)) {
	onBlocks(b, func(a *dfee.ASIC, block hsl.Block) {
		if block.Kind == hsl.SP && block.Partial {
			alter(a)
		}
	})
}
