package faults

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var vetoFaults = []Fault{
	per("veto-first-tap", "one setting of DelayVetoFrst delays by a clock too many",
		"setting", delayTaps, func(b *dfee.Build, tap int) {
			lengthenDelay(b, stimulus.ACS, func(c *lsl.Config) bool { return int(c.DelayVetoFrst) == tap })
		}),
	per("veto-second-tap", "one setting of DelayVetoScnd delays by a clock too many",
		"setting", 64, func(b *dfee.Build, tap int) {
			lengthenDelay(b, stimulus.ACS, func(c *lsl.Config) bool { return int(c.DelayVetoScnd) == tap })
		}),
	plain("threshold-strict", "an ACS pulse exactly as wide as the threshold is taken as nominal",
		func(b *dfee.Build) { *b.ThresholdOffset()++ }),
	plain("gate-below-long", "the gate of a nominal ACS pulse is one clock too long",
		func(b *dfee.Build) { *b.BelowOffset()++ }),
	plain("gate-above-short", "the gate of a saturating ACS pulse is one step of XtndGateAbove short",
		func(b *dfee.Build) { *b.AboveOffset() -= 4 }),
	plain("threshold-code-wrong", "XtndThresh 201 alone gives a threshold one clock too wide", func(b *dfee.Build) {
		b.OnRegistersDecoded(func(c *lsl.Config) {
			if c.XtndThresh == 201 {
				c.XtndThresh++
			}
		})
	}),
	plain("gate-code-long", "XtndGateAbove 142 alone gives a gate one clock too long", func(b *dfee.Build) {
		b.OnASICStarted(func(a *dfee.ASIC) {
			if _, above := a.Extensions(); a.Config().XtndGateAbove == 142 {
				*above++
			}
		})
	}),
	plain("gate-not-retriggered", "an ACS pulse that starts within the nominal extension of the one before is ignored",
		func(b *dfee.Build) {
			b.WhileRunning(func(in *dfee.FrameInput) {
				extension := in.ASIC().BelowExtension().Duration()
				var shut time.Duration
				for i := range in.Pulses() {
					switch p := &in.Pulses()[i]; {
					case p.Line != stimulus.ACS:
					case p.Start.Duration() < shut:
						hideTag(p)
					default:
						shut = (p.Start + p.Width).Duration() + extension
					}
				}
			})
		}),
	perChannel("veto-misses-channel", "the gate does not veto a channel's tags at the association",
		func(b *dfee.Build, d lsl.Detector) {
			vetoOnlyBy(b, func(_ int, e dfee.Element) bool { return e.Detector() != d })
		}),
	plain("veto-first-tag-only", "only an object's first tag can veto it", func(b *dfee.Build) {
		vetoOnlyBy(b, func(i int, _ dfee.Element) bool { return i == 0 })
	}),
	plain("gate-id-wrong", "the gate's fake PSD tags carry $1D12", func(b *dfee.Build) {
		b.OnElements(func(e *dfee.Element) {
			if e.Fake() {
				*e.Word() = hsl.GateID - 1
			}
		})
	}),
	hidden("psd-gate-dead", "no veto gate is sent to the PSD",
		"that gate goes only to the PSD, and nothing on either link depends on it"),
	hidden("veto-delays-exchanged", "the PSD's gate is taken after DelayVetoScnd, not before it",
		"the links show only the sum of the two veto delays"),
}

// vetoOnlyBy judges each object's veto again, from some of its tags.
func vetoOnlyBy(b *dfee.Build, counts func(i int, e dfee.Element) bool) {
	b.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
		o.SetVetoed(false)
		for i, e := range o.Elements() {
			if counts(i, e) && a.Vetoes(e.InGate()) {
				o.SetVetoed(true)
			}
		}
	})
}
