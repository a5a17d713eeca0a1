package faults

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// rareFaults show at one value, in one cell, at one instant or once in many events.
var rareFaults = []Fault{
	perTable("table-cell-stuck", "one bit of one cell is stuck, in one of a table's two buffers",
		func(b *dfee.Build, kind hsl.Kind) {
			const ends = 32 // The cells at the ends of the ME table cannot all be given an energy.
			dice := b.Dice("table cell")
			cell, bit, level := ends+dice.IntN(hsl.MaxBlock-2*ends), dice.IntN(wordBits), dice.IntN(2)
			now := dice.IntN(2) == 0
			if kind != hsl.ME {
				bit %= wordBits - 1 // The top bit of a time is set only late in the frame.
			}
			b.BeforeSwap(func(a *dfee.ASIC) {
				if now = !now; now && len(a.Tables()[kind]) > cell {
					word := &a.Tables()[kind][cell]
					*word = stuck(*word, bit, level)
				}
			})
		}),
	perChannel("spectrum-cell-stuck", "one bit of one cell of a channel's spectrum buffer is stuck",
		func(b *dfee.Build, d lsl.Detector) {
			dice := b.Dice("spectrum cell")
			cell, bit, level := dice.IntN(hsl.MaxBlock), dice.IntN(wordBits), dice.IntN(2)
			b.BeforeSwap(func(a *dfee.ASIC) {
				if words := a.Spectra()[d]; len(words) > cell {
					words[cell] = stuck(words[cell], bit, level)
				}
			})
		}),
	perChannel("fill-like-energy-altered", "a channel's energy of $FFFF loses its lowest bit",
		func(b *dfee.Build, d lsl.Detector) {
			b.OnElements(func(e *dfee.Element) {
				if e.Detector() == d && *e.Word() == 0xFFFF {
					*e.Word()--
				}
			})
		}),
	perChannelAnd("counter-read-torn", "a channel's counter reads 256 too high when it is 511",
		listed("counter", tagCounters), len(tagCounters),
		func(b *dfee.Build, d lsl.Detector, which int) {
			b.OnSecond(func(s *lsl.Second) {
				if count := tagCounter(s, which, d); *count == 0x1FF {
					*count += 0x100
				}
			})
		}),
	plain("full-tables-collide", "when all three event tables are full, a bit of the first PE is inverted",
		func(b *dfee.Build) {
			b.BeforeSwap(func(a *dfee.ASIC) {
				if tables := a.Tables(); len(tables[hsl.SE])+len(tables[hsl.ME])+len(tables[hsl.PE]) == 3*hsl.MaxBlock {
					tables[hsl.PE][1] ^= 1
				}
			})
		}).shownBy("high-rate"),
	plain("dropped-counter-wraps", "CntPsdDropped wraps at 65536, where it should hold", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) { s.CntPsdDropped &= 0xFFFF })
	}).shownBy("high-rate"),
	plain("second-number-8-bits", "NSecFromStart rolls over after 255", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) { s.NSecFromStart &= 0xFF })
	}),
	plain("lone-psd-rarely-lost", "every 50,000th object of a run that is a lone PSD tag is lost", func(b *dfee.Build) {
		count := 0
		b.OnASICStarted(func(*dfee.ASIC) { count = 0 })
		b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) {
			if o.Count() == 1 && o.Element(0).Detector() == hsl.PSD {
				if count++; count%50_000 == 0 {
					o.Lose()
				}
			}
		})
	}),
	plain("time-ends-early", "an event's time stops at 1219, a unit before the frame ends", func(b *dfee.Build) {
		b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) { *o.Time() = min(*o.Time(), 1219) })
	}),
	perChannel("blind-at-frame-end", "a channel misses a saturating tag that begins in a frame's last 100 ns",
		func(b *dfee.Build, d lsl.Detector) {
			b.OnPulses(stimulus.Sat(d), func(p *stimulus.Pulse) {
				if p.Start.Duration() >= lsl.FramePeriod-2*lsl.ClockPeriod {
					p.Width = 0
				}
			})
		}),
}
