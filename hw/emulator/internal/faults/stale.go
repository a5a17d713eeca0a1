package faults

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// staleFaults leave some state behind at a transition.
var staleFaults = []Fault{
	oneOf("packet-flag-survives", "a restart does not forget that one Cfg packet has come", "packet", lsl.ConfigBlocks(),
		func(b *dfee.Build, id lsl.BlockID) {
			b.After(lsl.Restart, func(t *dfee.Transaction) { t.Received()[id] = true })
		}),
	plain("refusal-forgets-packets", "a mode command that is refused makes the Cfg packets necessary again",
		func(b *dfee.Build) {
			b.OnReplyOut(func(t *dfee.Transaction) {
				if t.Refusal() != nil && t.Command().Action == lsl.ChangeMode {
					clear(t.Received())
				}
			})
		}),
	oneOf("maintenance-survives", "dumps are still accepted after a way to STDBY has ended maintenance",
		"way", []string{"the STDBY command", "a restart"}, func(b *dfee.Build, way string) {
			var stale bool
			b.OnCommandDue(func(t *dfee.Transaction) {
				takesTheWay := t.Accepted(lsl.ChangeMode) && t.Command().Mode == lsl.Standby
				if way == "a restart" {
					takesTheWay = t.Accepted(lsl.Restart)
				}
				stale = (stale || takesTheWay && t.InMaintenance()) && !t.Accepted(lsl.StopMaintenance)
			})
			b.Admit(func(t *dfee.Transaction) bool { return stale && t.Command().Action == lsl.Dump })
		}),
	perChannel("spectra-survive", "one spectrum keeps its waiting energies from one run to the next",
		func(b *dfee.Build, d lsl.Detector) {
			fromLastRun(b, func(last, next *dfee.ASIC) { next.Spectra()[d] = last.Spectra()[d] })
		}),
	plain("sp-index-survives", "a run starts its SP loop where the last run left it", func(b *dfee.Build) {
		fromLastRun(b, func(last, next *dfee.ASIC) { *next.NextSpectrum() = *last.NextSpectrum() })
	}),
	plain("summary-survives-restart", "a restart does not clear the status that HK $00 has gathered", func(b *dfee.Build) {
		var gathered lsl.Status
		b.OnCommandDue(func(t *dfee.Transaction) { gathered = *t.Gathered() })
		b.After(lsl.Restart, func(t *dfee.Transaction) { *t.Gathered() = gathered })
	}),
	plain("reset-keeps-spectra", "the automatic reset leaves the waiting energies in the spectra", func(b *dfee.Build) {
		var kept [][]hsl.Word
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) { kept = slices.Clone(v.ASIC().Spectra()) })
		b.OnTransferJudged(func(s *dfee.Software) {
			if s.ASIC().Held() {
				copy(s.ASIC().Spectra(), kept)
			}
		})
	}),
}

// fromLastRun lets each run but the first inherit from the one before.
func fromLastRun(b *dfee.Build, inherit func(last, next *dfee.ASIC)) {
	var last *dfee.ASIC
	b.OnASICStarted(func(next *dfee.ASIC) {
		if last != nil {
			inherit(last, next)
		}
		last = next
	})
}
