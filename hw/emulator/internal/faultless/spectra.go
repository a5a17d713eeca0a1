package faultless

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var spectrumVariants = []Variant{{
	Name:        "sp-read-live",
	Description: "An SP block takes what its buffer holds as it goes out, so an energy can come a packet before its event",
	Source:      "SP block format",
	apply:       func(u *unit) { u.timesTransfers().live = true },
}, {
	Name:        "sp-needs-room-for-one-word",
	Description: "An SP block is started only if the packet has room for its markers and one word more",
	Source:      "Block chaining policy",
	apply: func(u *unit) {
		u.OnSpectrumDue(func(a *dfee.ASIC, offset int) {
			if a.RoomAt(offset) < 1 {
				a.ClosePacket()
			}
		})
	},
}, {
	Name:        "demoted-pe-not-in-se-spectra",
	Description: "When the spectra take single events only, they leave out a PSD event that was demoted to one",
	Source:      "TC #E0102 : Algorithm variations & HSL settings",
	apply: func(u *unit) {
		var before int
		u.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			if tag, _, isPair := pairOf(o); isPair {
				before = len(a.Spectra()[tag.Detector()])
			}
		})
		u.OnObjectStored(func(a *dfee.ASIC, o *dfee.Object) {
			if tag, _, isPair := pairOf(o); isPair && a.Config().SpeStorageMode == lsl.SpeSENonVetoedOnly {
				spectrum := &a.Spectra()[tag.Detector()]
				*spectrum = dfee.Capped(*spectrum, before)
			}
		})
	},
}, {
	Name:        "sp-overflow-drops-oldest",
	Description: "A full spectrum buffer loses its oldest energy to each new one",
	Source:      "SP block format",
	Excludes:    []string{"sp-overflow-wraps"},
	apply:       overflowKeeps(func(spectrum []hsl.Word, size int) []hsl.Word { return spectrum[len(spectrum)-size:] }),
}, {
	Name:        "sp-overflow-wraps",
	Description: "A write to a full spectrum buffer laps its read pointer, and leaves it holding that energy alone",
	Source:      "SP block format",
	Excludes:    []string{"sp-overflow-drops-oldest"},
	apply:       overflowKeeps(func(spectrum []hsl.Word, size int) []hsl.Word { return spectrum[size:] }),
}, {
	Name:        "sp-survives-stop",
	Description: "Energies that are unsent when a run stops lead the next run's spectra, unless STDBY comes between",
	Source:      "SP block format",
	apply: func(u *unit) {
		var spectra [][]hsl.Word
		u.OnSelfTestBegun(func(*dfee.Software) { spectra = nil })
		u.OnModeChanged(func(s *dfee.Software) {
			if s.Mode() == lsl.Standby {
				spectra = nil
			}
		})
		u.OnASICStarted(func(a *dfee.ASIC) {
			copy(a.Spectra(), spectra)
			spectra = a.Spectra()
		})
	},
}, {
	Name:        "omitted-block-notes-partial",
	Description: "NoteDialPrtl is set for any packet that ends before all 22 blocks, even between two of them",
	Source:      "HK #$00 severity",
	apply: func(u *unit) {
		var started int
		u.OnSpectrumDue(func(a *dfee.ASIC, offset int) {
			if a.RoomAt(offset) >= 0 {
				started++
			}
		})
		u.OnPacketOut(func(a *dfee.ASIC) {
			if started < lsl.Detectors {
				a.RaiseStatus(lsl.NoteDialPrtl)
			}
			started = 0
		})
	},
}}

// overflowKeeps makes a variant that chooses what is left of a spectrum buffer that has outgrown its size.
func overflowKeeps(rest func(spectrum []hsl.Word, size int) []hsl.Word) func(*unit) {
	return func(u *unit) {
		size := *u.SpectrumSize()
		*u.SpectrumSize() += hsl.MaxElements
		u.OnObjectStored(func(a *dfee.ASIC, _ *dfee.Object) {
			for d, spectrum := range a.Spectra() {
				if len(spectrum) > size {
					a.Spectra()[d] = rest(spectrum, size)
				}
			}
		})
	}
}
