package faultless

import (
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var errorVariants = []Variant{{
	Name:        "withheld-transfer-no-error",
	Description: "A transfer that is withheld or cut short is no HSL error, and its unsent spectra stay queued",
	Source:      "HSL error detection",
	Excludes:    []string{"cut-transfer-spoils-next"},
	apply:       forgiveShortTransfers,
}, {
	Name:        "cut-transfer-spoils-next",
	Description: "The transfer after one that was cut short reads an idle line, and is an HSL error too",
	Source:      "TC #E0101 : Software parameters",
	Excludes:    []string{"withheld-transfer-no-error"},
	apply: func(u *unit) {
		var outOfStep bool
		u.OnASICStarted(func(*dfee.ASIC) { outOfStep = false })
		u.OnTransferBegun(func(s *dfee.Software) {
			if outOfStep {
				*s.ASIC().Requested() = false
			}
			outOfStep = s.WordsClocked() > 0 && fallsShort(s)
		})
	},
}, {
	Name:        "stall-line-low-with-flags",
	Description: "A stalled unit holds the HSL low, and shows Note8HzProgr, odd state codes and in time NotePobjOvf",
	Source:      "DFEE-ASIC status elaboration",
	apply:       showStall,
}, {
	Name:        "threshold-8-disables",
	Description: "An HSL error threshold of 8 disables the alert or the reset, even if all eight frames fail",
	Source:      "TC #E0101 : Software parameters",
	apply: func(u *unit) {
		u.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			*v.Alert() = *v.Alert() && v.Config().NHslErrThrshold < lsl.FramesPerSecond
			*v.Reset() = *v.Reset() && v.Config().NHslErrActThrshold < lsl.FramesPerSecond
		})
	},
}, {
	Name:        "hsl-alert-posted-before-boundary",
	Description: "HK $00 shows AlrtHslErr from 20 ms into the second's last frame, and again when the second ends",
	Source:      "HSL error detection",
	apply:       postAlertEarly,
}, {
	Name:        "startup-slot-counts-as-hsl-error",
	Description: "A run's first status slot, which covers the time before its first frame, counts as an HSL error",
	Source:      "DFEE-ASIC status elaboration",
	apply: func(u *unit) {
		u.OnTransferBegun(func(s *dfee.Software) {
			if s.RunFrame() == 0 {
				*s.TransferFailed() = true
			}
		})
	},
}, {
	Name:        "auto-reset-raises-smnrun",
	Description: "The automatic reset sets AlrtSmNRun in the second after the one that shows AlrtHslErrAct",
	Source:      "Conditional ASIC reset on HSL error detection",
	apply: func(u *unit) {
		u.OnTransferJudged(func(s *dfee.Software) {
			if a := s.ASIC(); a.Held() {
				a.RaiseStatus(lsl.AlrtSmNRun)
			}
		})
	},
}}

func fallsShort(s *dfee.Software) bool {
	return s.WordsClocked() < int(s.ASIC().Config().HslXferLength)
}

func forgiveShortTransfers(u *unit) {
	var clocked int
	var unsent [lsl.Detectors][]hsl.Word
	u.OnTransferBegun(func(s *dfee.Software) { clocked = s.WordsClocked() })
	u.OnSpectrumDue(func(a *dfee.ASIC, offset int) {
		d := *a.NextSpectrum()
		body := dfee.Capped(a.Spectra()[d], max(a.RoomAt(offset), 0))
		sent := dfee.Capped(body, max(clocked-offset-markerWords, 0))
		unsent[d] = slices.Clone(body[len(sent):])
	})
	u.OnPacketOut(func(a *dfee.ASIC) {
		for d, words := range unsent {
			a.Spectra()[d] = slices.Insert(a.Spectra()[d], 0, words...)
		}
		clear(unsent[:])
	})
	u.OnTransferJudged(func(s *dfee.Software) {
		if fallsShort(s) && !s.ASIC().Stalled() && !s.ASIC().Config().SilencesHSL() {
			*s.TransferFailed() = false
		}
	})
}

func showStall(u *unit) {
	const wound = lsl.WarnSpvWound &^ (lsl.WarnSpvWound << 1) // The code b001.
	var queued int
	var wasStalled bool
	u.OnTransferBegun(func(s *dfee.Software) { wasStalled = s.ASIC().Stalled() })
	u.WhileRunning(func(in *dfee.FrameInput) {
		if a := in.ASIC(); a.Stalled() {
			queued += objectsIn(in.Pulses(), *a.Window()) + 1 // The frame boundary is one too.
		}
	})
	u.OnTransferJudged(func(s *dfee.Software) {
		a := s.ASIC()
		if !a.Stalled() {
			queued = 0
		} else if *s.TransferStatus() |= wound | lsl.Note8HzProgr; queued > *u.QueueDepth() {
			*s.TransferStatus() |= lsl.NotePobjOvf
		}
		// The automatic reset may have ended the stall since this frame's transfer.
		if a.Packet() == nil && (a.Stalled() || wasStalled) {
			a.SetPacket(make([]byte, 2*s.WordsClocked()))
		}
	})
	u.OnSecond(func(s *lsl.Second) {
		if s.Status&wound != 0 {
			s.Status &^= lsl.WarnStsSerHsl
		}
	})
}

// objectsIn counts the chains of tags in a frame's pulses, as if every line were aligned and enabled.
func objectsIn(pulses []stimulus.Pulse, window lsl.Clocks) (objects int) {
	last := -lsl.FramePeriod
	for _, p := range pulses {
		if !p.Line.CarriesWords() || p.Width == 0 {
			continue
		}
		if p.Start.Duration()-last > window.Duration() {
			objects++
		}
		last = p.Start.Duration()
	}
	return objects
}

// postAlertEarly posts the alert when a command comes, since nothing else could show it.
func postAlertEarly(u *unit) {
	const delay = 20 * time.Millisecond
	var frameStart, due time.Duration
	var verdict *dfee.ErrorVerdict
	u.OnSelfTestBegun(func(*dfee.Software) { verdict = nil })
	u.OnFrameIn(func(in *dfee.FrameInput) { frameStart = in.Start() })
	u.OnErrorsJudged(func(v *dfee.ErrorVerdict) { verdict, due = v, frameStart+delay })
	u.OnCommandIn(func(t *dfee.Transaction) {
		if verdict == nil || t.At() < due {
			return
		}
		if *verdict.Alert() {
			*t.Gathered() |= lsl.AlrtHslErr
		}
		verdict = nil
	})
}
