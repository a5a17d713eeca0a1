package emulator

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	wordBits       = 16
	conversionBits = 14
)

var energyFaults = []Fault{
	perChannelAnd("energy-bit-stuck", "a bit of a channel's energy word is stuck at 0", "bit", wordBits, func(b *build, d lsl.Detector, bit int) {
		b.onPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.Word &^= 1 << bit })
	}),
	perChannelAnd("energy-bits-bridged", "two neighbouring bits of a channel's energy are ORed", "lower bit", conversionBits-1,
		func(b *build, d lsl.Detector, bit int) {
			b.onPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.Word = bridged(p.Word, bit) })
		}),
	perChannel("energy-line-dead", "a channel's energies never arrive", func(b *build, d lsl.Detector) {
		b.onPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.HasWord = false })
	}),
	perChannel("energy-sometimes-slips", "one energy in 200 of a channel is shifted by a bit", func(b *build, d lsl.Detector) {
		now := b.oneIn(200, "bit slip")
		b.onPulses(stimulus.Afee(d), func(p *stimulus.Pulse) {
			if now() {
				p.Word >>= 1
			}
		})
	}),
	per("psd-id-bit-stuck", "a bit of the PSD id is stuck", "level + 2 × bit", 2*wordBits, func(b *build, n int) {
		b.onPulses(stimulus.PSD, func(p *stimulus.Pulse) { p.Word = stuck(p.Word, n/2, n%2) })
	}),
	plain("time-out-early", "Tmiss lacks its fixed 26 clocks", func(b *build) { b.tmissOffset = -26 }),
	plain("time-out-word-stale", "a tag that times out gets its line's last word, not $0000", func(b *build) {
		var last [hsl.PSD + 1]hsl.Word
		b.onElements(func(e *element) {
			if e.timedOut {
				e.word = last[e.detector]
			}
			last[e.detector] = e.word
		})
	}),
	per("drop-time-wrong", "an unclaimed word is dropped outside Tdrop to 3 Tdrop", "wait [0 half of Tdrop, 1 four times Tdrop]", 2,
		func(b *build, n int) {
			b.asicStarted.add(func(a *asic) {
				if tdrop, drops := a.config.Tdrop(); drops {
					a.words.dropAfter = []lsl.Clocks{tdrop / 2, 4 * tdrop}[n]
				}
			})
		}),
	plain("receiver-shallow", "only 4 words can wait on a line", func(b *build) { b.receiverDepth = 4 }),
	plain("acquisition-slow", "the acquisition takes 10 µs to store an element", func(b *build) { b.elementTime = 200 }),
	plain("demoted-event-lost", "a PE that should become an SE is counted, but not stored", func(b *build) {
		b.onObject(func(a *asic, o *object) {
			tag, psd := &o.elements[0], &o.elements[1]
			if tag.detector == hsl.PSD {
				tag, psd = psd, tag
			}
			if o.count == 2 && tag.detector != hsl.PSD && psd.detector == hsl.PSD && !psd.word.Processed() && !a.config.EvtForceProcPE {
				a.counts.CntPsdDropped++
				o.count = 0
			}
		})
	}),
}
