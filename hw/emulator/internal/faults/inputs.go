package faults

import (
	"fmt"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	delayBits = 4
	delayTaps = 1 << delayBits
)

var inputFaults = []Fault{
	perLine("line-dead", "a pulse input is open, though words still arrive", func(b *dfee.Build, line stimulus.Line) {
		b.OnPulses(line, hideTag)
	}),
	perLine("line-intermittent", "a pulse input misses one pulse in 200", func(b *dfee.Build, line stimulus.Line) {
		now := b.OneIn(200, "missed pulse")
		b.OnPulses(line, func(p *stimulus.Pulse) {
			if now() {
				hideTag(p)
			}
		})
	}),
	perLine("line-noisy", "a pulse input sees about one pulse a second that was not sent",
		func(b *dfee.Build, line stimulus.Line) {
			dice := b.Dice("noise")
			b.OnFrameIn(func(in *dfee.FrameInput) {
				if dice.IntN(lsl.FramesPerSecond) == 0 {
					start := stimulus.Nanos(dice.Int64N(int64(lsl.FramePeriod)))
					in.AddPulses(stimulus.Pulse{Line: line, Start: start, Width: 400})
				}
			})
		}),
	perPair("channels-swapped", "two channels' tags and energies are swapped", func(b *dfee.Build, low, high lsl.Detector) {
		swapLines(b, stimulus.Afee(low), stimulus.Afee(high))
		swapLines(b, stimulus.Sat(low), stimulus.Sat(high))
	}),
	perPair("tag-crosstalk", "each nominal tag puts a short pulse on the next channel",
		func(b *dfee.Build, low, high lsl.Detector) {
			b.OnFrameIn(func(in *dfee.FrameInput) {
				var echoes []stimulus.Pulse
				for _, p := range in.Pulses() {
					if p.Line == stimulus.Afee(low) {
						echo := stimulus.Pulse{Line: stimulus.Afee(high), Start: p.Start, Width: min(p.Width, 200)}
						echoes = append(echoes, echo)
					}
				}
				in.AddPulses(echoes...)
			})
		}),
	perChannel("tag-stretched", "a channel's receiver lengthens each nominal tag by 300 ns",
		func(b *dfee.Build, d lsl.Detector) {
			b.OnPulses(stimulus.Afee(d), func(p *stimulus.Pulse) {
				p.Width, p.WordDelay = p.Width+300, max(p.WordDelay-300, 0)
			})
		}),
	perLine("deglitch-bypassed", "an input has no glitch filter", func(b *dfee.Build, line stimulus.Line) {
		setDeglitch(b, line, 1)
	}),
	perLine("deglitch-long", "an input's glitch filter needs one sample too many",
		func(b *dfee.Build, line stimulus.Line) { setDeglitch(b, line, *b.Deglitch()+1) }),
	perChannel("tag-late", "a channel's nominal tags are one clock late at every setting",
		func(b *dfee.Build, d lsl.Detector) {
			lengthenDelay(b, stimulus.Afee(d), func(*lsl.Config) bool { return true })
		}).undetectable("a cable that is 50 ns longer does the same, and alignment cancels both; " +
		"egse compare shows a change in the skew"),
	perChannelAnd("tag-delay-tap", "one setting of a channel's DelayAfeeTT delays by a clock too many",
		"setting", delayTaps,
		func(b *dfee.Build, d lsl.Detector, tap int) {
			lengthenDelay(b, stimulus.Afee(d), func(c *lsl.Config) bool { return int(c.DelayAfeeTT[d]) == tap })
		}),
	perChannelAnd("sat-delay-tap", "one setting of a channel's DelayAfeeSat delays by a clock too many",
		"setting", delayTaps,
		func(b *dfee.Build, d lsl.Detector, tap int) {
			lengthenDelay(b, stimulus.Sat(d), func(c *lsl.Config) bool { return int(c.DelayAfeeSat[d]) == tap })
		}),
	per("psd-delay-tap", "one setting of DelayPsd delays by a clock too many", "setting", 32, func(b *dfee.Build, tap int) {
		lengthenDelay(b, stimulus.PSD, func(c *lsl.Config) bool { return int(c.DelayPsd) == tap })
	}),
	perChannel("sat-delay-shared", "a channel's saturating tag is delayed by DelayAfeeTT",
		func(b *dfee.Build, d lsl.Detector) {
			b.OnRegistersDecoded(func(c *lsl.Config) { c.DelayAfeeSat[d] = c.DelayAfeeTT[d] })
		}),
}

func perLine(name, description string, apply func(*dfee.Build, stimulus.Line)) Fault {
	argument := fmt.Sprintf("line [nominal tags from %d, PSD %d, saturating tags from %d, ACS %d]",
		stimulus.Afee(0), stimulus.PSD, stimulus.Sat(0), stimulus.ACS)
	f := per(name, description, argument, int(stimulus.Lines), func(b *dfee.Build, n int) { apply(b, stimulus.Line(n)) })
	f.Channel = func(n int) (lsl.Detector, bool) {
		for d := range lsl.Detector(lsl.Detectors) {
			if line := stimulus.Line(n); line == stimulus.Afee(d) || line == stimulus.Sat(d) {
				return d, true
			}
		}
		return 0, false
	}
	return f
}

// hideTag leaves a pulse with no width, and its word where it was.
func hideTag(p *stimulus.Pulse) { p.Width, p.WordDelay = 0, p.Width+p.WordDelay }

func swapLines(b *dfee.Build, one, other stimulus.Line) {
	b.OnFrameIn(func(in *dfee.FrameInput) {
		for i := range in.Pulses() {
			switch p := &in.Pulses()[i]; p.Line {
			case one:
				p.Line = other
			case other:
				p.Line = one
			default:
			}
		}
	})
}

func setDeglitch(b *dfee.Build, line stimulus.Line, width lsl.Clocks) {
	b.OnASICStarted(func(a *dfee.ASIC) { *a.FilterWidth(line) = width })
}

func lengthenDelay(b *dfee.Build, line stimulus.Line, when func(*lsl.Config) bool) {
	b.OnASICStarted(func(a *dfee.ASIC) {
		if when(a.Config()) {
			*a.Delay(line)++
		}
	})
}
