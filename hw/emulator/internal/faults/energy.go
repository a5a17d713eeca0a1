package faults

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	wordBits       = 16
	conversionBits = 14
)

var energyFaults = []Fault{
	perChannelAnd("energy-bit-stuck", "a bit of a channel's energy word is stuck at 0",
		"bit", wordBits, func(b *dfee.Build, d lsl.Detector, bit int) {
			b.OnPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.Word &^= 1 << bit })
		}),
	perChannelAnd("energy-bits-bridged", "two neighbouring bits of a channel's energy are ORed",
		"lower bit", conversionBits-1,
		func(b *dfee.Build, d lsl.Detector, bit int) {
			b.OnPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.Word = bridged(p.Word, bit) })
		}),
	perChannel("energy-line-dead", "a channel's energies never arrive", func(b *dfee.Build, d lsl.Detector) {
		b.OnPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.HasWord = false })
	}),
	perChannel("energy-sometimes-slips", "one energy in 200 of a channel is shifted by a bit",
		func(b *dfee.Build, d lsl.Detector) {
			now := b.OneIn(200, "bit slip")
			b.OnPulses(stimulus.Afee(d), func(p *stimulus.Pulse) {
				if now() {
					p.Word >>= 1
				}
			})
		}),
	per("psd-id-bit-stuck", "a bit of the PSD id is stuck", "level + 2 × bit", 2*wordBits, func(b *dfee.Build, n int) {
		b.OnPulses(stimulus.PSD, func(p *stimulus.Pulse) { p.Word = stuck(p.Word, n/2, n%2) })
	}),
	plain("time-out-early", "Tmiss lacks its fixed 26 clocks", func(b *dfee.Build) { *b.TmissOffset() = -26 }),
	plain("time-out-word-stale", "a tag that times out gets its line's last word, not $0000", func(b *dfee.Build) {
		var last [hsl.PSD + 1]hsl.Word
		b.OnElements(func(e *dfee.Element) {
			if e.TimedOut() {
				*e.Word() = last[e.Detector()]
			}
			last[e.Detector()] = *e.Word()
		})
	}),
	per("drop-time-wrong", "an unclaimed word is dropped outside Tdrop to 3 Tdrop",
		"wait [0 half of Tdrop, 1 four times Tdrop]", 2,
		func(b *dfee.Build, n int) {
			b.OnASICStarted(func(a *dfee.ASIC) {
				if tdrop, drops := a.Config().Tdrop(); drops {
					*a.DropAfter() = []lsl.Clocks{tdrop / 2, 4 * tdrop}[n]
				}
			})
		}),
	plain("receiver-shallow", "only 4 words can wait on a line", func(b *dfee.Build) { *b.ReceiverDepth() = 4 }),
	plain("acquisition-slow", "the acquisition takes 10 µs to store an element",
		func(b *dfee.Build) { *b.ElementTime() = 200 }),
	plain("demoted-event-lost", "a PE that should become an SE is counted, but not stored", func(b *dfee.Build) {
		b.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			tag, psd := o.Element(0), o.Element(1)
			if tag.Detector() == hsl.PSD {
				tag, psd = psd, tag
			}
			isPair := o.Count() == 2 && tag.Detector() != hsl.PSD && psd.Detector() == hsl.PSD
			if isPair && !psd.Word().Processed() && !a.Config().EvtForceProcPE {
				a.Counters().CntPsdDropped++
				o.Lose()
			}
		})
	}),
}
