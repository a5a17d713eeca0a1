package emulator

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var vetoFaults = []Fault{
	per("veto-first-tap", "one setting of DelayVetoFrst delays by a clock too many", "setting", delayTaps, func(b *build, tap int) {
		b.lengthenDelay(stimulus.ACS, func(c *lsl.Config) bool { return int(c.DelayVetoFrst) == tap })
	}),
	per("veto-second-tap", "one setting of DelayVetoScnd delays by a clock too many", "setting", 64, func(b *build, tap int) {
		b.lengthenDelay(stimulus.ACS, func(c *lsl.Config) bool { return int(c.DelayVetoScnd) == tap })
	}),
	plain("threshold-strict", "an ACS pulse exactly as wide as the threshold is taken as nominal", func(b *build) { b.thresholdOffset++ }),
	plain("gate-below-long", "the gate of a nominal ACS pulse is one clock too long", func(b *build) { b.belowOffset++ }),
	plain("gate-above-short", "the gate of a saturating ACS pulse is one step of XtndGateAbove short", func(b *build) { b.aboveOffset -= 4 }),
	plain("gate-not-retriggered", "an ACS pulse that starts within the nominal extension of the one before is ignored", func(b *build) {
		b.whileRunning(func(in *frameInput) {
			extension := in.run.asic.front.veto.below.extension.Duration()
			var shut time.Duration
			for i := range in.pulses {
				switch p := &in.pulses[i]; {
				case p.Line != stimulus.ACS:
				case p.Start.Duration() < shut:
					hideTag(p)
				default:
					shut = (p.Start + p.Width).Duration() + extension
				}
			}
		})
	}),
	perChannel("veto-misses-channel", "the gate does not veto a channel's tags at the association", func(b *build, d lsl.Detector) {
		b.vetoOnlyBy(func(_ int, e element) bool { return e.detector != d })
	}),
	plain("veto-first-tag-only", "only an object's first tag can veto it", func(b *build) {
		b.vetoOnlyBy(func(i int, _ element) bool { return i == 0 })
	}),
	plain("gate-id-wrong", "the gate's fake PSD tags carry $1D12", func(b *build) {
		b.onElements(func(e *element) {
			if e.fake {
				e.word = hsl.GateID - 1
			}
		})
	}),
	hidden("psd-gate-dead", "no veto gate is sent to the PSD", "that gate goes only to the PSD, and nothing on either link depends on it"),
	hidden("veto-delays-exchanged", "the PSD's gate is taken after DelayVetoScnd, not before it",
		"the links show only the sum of the two veto delays"),
}

// vetoOnlyBy judges each object's veto again, from some of its tags.
func (b *build) vetoOnlyBy(counts func(i int, e element) bool) {
	b.onObject(func(a *asic, o *object) {
		o.vetoed = false
		for i, e := range o.elements[:o.count] {
			if counts(i, e) && (e.inGate && a.vetoWhen[1] || !e.inGate && a.vetoWhen[0]) {
				o.vetoed = true
			}
		}
	})
}
