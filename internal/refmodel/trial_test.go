package refmodel_test

import (
	"fmt"
	"strings"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// trialSeconds is how long pulses may start for.
const trialSeconds = 2

// pulse has its times in nanoseconds, and its start counted from the first acquired frame.
type pulse struct {
	start, width, wordDelay int64
	line                    stimulus.Line
	word                    uint16
	hasWord                 bool
}

// trial is a configuration, and pulses in order of their start.
type trial struct {
	config lsl.Config
	pulses []pulse
}

func defaultConfig() lsl.Config {
	c := lsl.DefaultConfig()
	c.EnHslErrAct = false // The software's reset is no part of the ASIC.
	return c
}

func (t trial) String() string {
	var text strings.Builder
	defaults := defaultConfig()
	for _, p := range lsl.Parameters() {
		if value := p.Get(&t.config); value != p.Get(&defaults) {
			fmt.Fprintf(&text, "%s = %d\n", p.Name, value)
		}
	}
	const mostShown = 12
	for _, p := range t.pulses[:min(len(t.pulses), mostShown)] {
		fmt.Fprintf(&text, "%v: frame %d + %d ns, for %d ns", p.line, p.start/nanosPerFrame, p.start%nanosPerFrame, p.width)
		if p.hasWord {
			fmt.Fprintf(&text, ", word %04X after %d ns more", p.word, p.wordDelay)
		}
		text.WriteByte('\n')
	}
	fmt.Fprintf(&text, "%d pulses in all", len(t.pulses))
	return text.String()
}
