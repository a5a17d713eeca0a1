package emulator

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	delayBits = 4
	delayTaps = 1 << delayBits
)

var inputFaults = []Fault{
	perLine("line-dead", "a pulse input is open, though words still arrive", func(b *build, line stimulus.Line) {
		b.onPulses(line, hideTag)
	}),
	perLine("line-intermittent", "a pulse input misses one pulse in 200", func(b *build, line stimulus.Line) {
		now := b.oneIn(200, "missed pulse")
		b.onPulses(line, func(p *stimulus.Pulse) {
			if now() {
				hideTag(p)
			}
		})
	}),
	perLine("line-noisy", "a pulse input sees about one pulse a second that was not sent", func(b *build, line stimulus.Line) {
		dice := b.dice("noise")
		b.frameIn.add(func(in *frameInput) {
			if dice.IntN(lsl.FramesPerSecond) == 0 {
				in.addPulses(stimulus.Pulse{Line: line, Start: stimulus.Nanos(dice.Int64N(int64(lsl.FramePeriod))), Width: 400})
			}
		})
	}),
	perPair("channels-swapped", "two channels' tags and energies are swapped", func(b *build, low, high lsl.Detector) {
		b.swapLines(stimulus.Afee(low), stimulus.Afee(high))
		b.swapLines(stimulus.Sat(low), stimulus.Sat(high))
	}),
	perPair("tag-crosstalk", "each nominal tag puts a short pulse on the next channel", func(b *build, low, high lsl.Detector) {
		b.frameIn.add(func(in *frameInput) {
			var echoes []stimulus.Pulse
			for _, p := range in.pulses {
				if p.Line == stimulus.Afee(low) {
					echoes = append(echoes, stimulus.Pulse{Line: stimulus.Afee(high), Start: p.Start, Width: min(p.Width, 200)})
				}
			}
			in.addPulses(echoes...)
		})
	}),
	perChannel("tag-stretched", "a channel's receiver lengthens each nominal tag by 300 ns", func(b *build, d lsl.Detector) {
		b.onPulses(stimulus.Afee(d), func(p *stimulus.Pulse) { p.Width, p.WordDelay = p.Width+300, max(p.WordDelay-300, 0) })
	}),
	perLine("deglitch-bypassed", "an input has no glitch filter", func(b *build, line stimulus.Line) { b.setDeglitch(line, 1) }),
	perLine("deglitch-long", "an input's glitch filter needs one sample too many",
		func(b *build, line stimulus.Line) { b.setDeglitch(line, b.deglitch+1) }),
	perChannel("tag-late", "a channel's nominal tags are one clock late at every setting", func(b *build, d lsl.Detector) {
		b.lengthenDelay(stimulus.Afee(d), func(*lsl.Config) bool { return true })
	}).undetectable("a cable that is 50 ns longer does the same, and alignment cancels both; egse compare shows a change in the skew"),
	perChannelAnd("tag-delay-tap", "one setting of a channel's DelayAfeeTT delays by a clock too many", "setting", delayTaps,
		func(b *build, d lsl.Detector, tap int) {
			b.lengthenDelay(stimulus.Afee(d), func(c *lsl.Config) bool { return int(c.DelayAfeeTT[d]) == tap })
		}),
	perChannelAnd("sat-delay-tap", "one setting of a channel's DelayAfeeSat delays by a clock too many", "setting", delayTaps,
		func(b *build, d lsl.Detector, tap int) {
			b.lengthenDelay(stimulus.Sat(d), func(c *lsl.Config) bool { return int(c.DelayAfeeSat[d]) == tap })
		}),
	per("psd-delay-tap", "one setting of DelayPsd delays by a clock too many", "setting", 32, func(b *build, tap int) {
		b.lengthenDelay(stimulus.PSD, func(c *lsl.Config) bool { return int(c.DelayPsd) == tap })
	}),
	perChannel("sat-delay-shared", "a channel's saturating tag is delayed by DelayAfeeTT", func(b *build, d lsl.Detector) {
		b.registersDecoded.add(func(c *lsl.Config) { c.DelayAfeeSat[d] = c.DelayAfeeTT[d] })
	}),
}

func perLine(name, description string, apply func(*build, stimulus.Line)) Fault {
	argument := fmt.Sprintf("line [nominal tags from %d, PSD %d, saturating tags from %d, ACS %d]",
		stimulus.Afee(0), stimulus.PSD, stimulus.Sat(0), stimulus.ACS)
	f := per(name, description, argument, int(stimulus.Lines), func(b *build, n int) { apply(b, stimulus.Line(n)) })
	f.channel = func(n int) (lsl.Detector, bool) {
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

func (b *build) onPulses(line stimulus.Line, alter func(*stimulus.Pulse)) {
	b.frameIn.add(func(in *frameInput) {
		for i := range in.pulses {
			if p := &in.pulses[i]; p.Line == line {
				alter(p)
			}
		}
	})
}

func (in *frameInput) addPulses(more ...stimulus.Pulse) {
	in.pulses = slices.Concat(in.pulses, more)
	slices.SortStableFunc(in.pulses, func(a, b stimulus.Pulse) int { return cmp.Compare(a.Start, b.Start) })
}

func (b *build) swapLines(one, other stimulus.Line) {
	b.frameIn.add(func(in *frameInput) {
		for i := range in.pulses {
			switch p := &in.pulses[i]; p.Line {
			case one:
				p.Line = other
			case other:
				p.Line = one
			default:
			}
		}
	})
}

func (b *build) setDeglitch(line stimulus.Line, width lsl.Clocks) {
	b.asicStarted.add(func(a *asic) {
		if line == stimulus.ACS {
			a.front.veto.deglitch = width
		} else {
			a.front.lines[line].deglitch = width
		}
	})
}

func (b *build) lengthenDelay(line stimulus.Line, when func(*lsl.Config) bool) {
	b.asicStarted.add(func(a *asic) {
		switch {
		case !when(&a.config):
		case line == stimulus.ACS:
			a.front.veto.delay++
		default:
			a.front.lines[line].delay++
		}
	})
}
