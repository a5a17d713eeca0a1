package refmodel_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// softwarePacket is Cfg $01, none of whose parameters reaches the ASIC.
const softwarePacket = 1

// generator draws one trial.
type generator struct {
	*rand.Rand
	trial
}

func randomTrial(seed int) trial {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0))}
	g.drawConfig()
	// The scenes take turns, so that a short run has them all.
	if turn := seed % (3 * len(scenes)); turn < len(scenes) {
		scenes[turn](g)
	}
	for range g.between(1, 5) {
		g.burst()
	}
	g.pulses = slices.DeleteFunc(g.pulses, func(p pulse) bool {
		return p.start < 0 || p.start >= trialSeconds*framesPerSecond*nanosPerFrame
	})
	slices.SortStableFunc(g.pulses, func(a, b pulse) int { return cmp.Compare(a.start, b.start) })
	return g.trial
}

func (g *generator) oneIn(n int) bool          { return g.IntN(n) == 0 }
func (g *generator) between(low, high int) int { return low + g.IntN(high-low+1) }
func (g *generator) among(values ...int) int   { return values[g.IntN(len(values))] }

func (g *generator) drawConfig() {
	c := &g.config
	*c = defaultConfig()
	aligned, resets := g.oneIn(3), g.oneIn(4)
	for _, p := range lsl.Parameters() {
		low, high := int(p.Min), int(p.Max)
		value := g.among(low, high, g.between(low, min(high, low+8)), g.between(low, high), g.between(low, high))
		switch is := func(prefix string) bool { return strings.HasPrefix(p.Name, prefix) }; {
		case p.Packet == softwarePacket:
			continue
		case is("Rst"):
			value = int(oneIf(resets && g.oneIn(12)))
		case is("AssoEnable"):
			value = int(oneIf(!g.oneIn(12)))
		case is("EvtKeep"):
			value = int(oneIf(!g.oneIn(5)))
		case is("Delay") && aligned:
			value = 0
		case len(p.Choices) > 0 || high == 1:
			value = g.between(low, high)
		}
		p.Set(c, uint32(value))
	}
	c.HslXferLength = uint16(g.among(9, g.between(9, 40), g.between(9, 40), g.between(41, 200), g.between(100, 600), 2000, 4096, 4096, 4096))
}

// boundary picks the clock of an 8 Hz edge. Those that end a second's counters or its status are favoured.
func (g *generator) boundary() int {
	return clocksPerFrame * g.among(g.between(0, trialSeconds*framesPerSecond), 7, 8, 8, 15)
}

// add takes its times in clocks, and moves each edge about within its clock.
func (g *generator) add(line stimulus.Line, start, width int) *pulse {
	p := pulse{line: line, start: int64(start*nanosPerClock + g.IntN(nanosPerClock))}
	p.width = max(int64((start+width)*nanosPerClock+g.IntN(nanosPerClock))-p.start, 1)
	if line.CarriesWords() {
		p.word, p.hasWord = uint16(g.Uint32()), true
	}
	if line == stimulus.PSD && !g.oneIn(4) {
		p.word = p.word&^detectorField | uint16(g.IntN(3))
	}
	g.pulses = append(g.pulses, p)
	return &g.pulses[len(g.pulses)-1]
}

// burst is a dense run of pulses of every kind, often across a boundary.
func (g *generator) burst() {
	count, spacing := g.among(3, 10, 40, 150, 400), g.among(2, 6, 20, 60, 200)
	channels, longest := g.among(1, 3, 3, detectors), g.among(5, 12, 60, 500)
	troubleOneIn, shieldWeight := g.among(2, 10, 1000), g.among(0, 1, 4)
	tmiss := 26 + 128*(int(g.config.ToutValMissNrj)+1)
	at := g.boundary() - g.IntN(count*spacing/2+1)
	switch g.IntN(6) {
	case 0:
		at += g.IntN(clocksPerFrame)
	case 1: // So that time-outs fall about the boundary.
		at -= tmiss
	case 2: // And so drops.
		at -= 2 << dropExponents[min(g.config.ToutScaleDropNrj, 12)]
	}
	for range count {
		at += g.among(0, 1, g.IntN(2*spacing), g.IntN(2*spacing))
		width := g.among(g.IntN(5), g.between(3, longest), g.between(3, longest), g.between(3, 8))
		line := g.drawLine(channels, shieldWeight)
		if line == stimulus.ACS && g.oneIn(3) {
			width = int(g.config.XtndThresh) + g.between(0, 3)
		}
		if p := g.add(line, at, width); p.hasWord && g.oneIn(troubleOneIn) {
			delay := g.among(g.IntN(50), g.IntN(3*tmiss), max(tmiss-width+g.between(3, 22), 0))
			p.wordDelay, p.hasWord = int64(delay*nanosPerClock+g.IntN(nanosPerClock)), !g.oneIn(3)
		}
	}
}

func (g *generator) drawLine(channels, shieldWeight int) stimulus.Line {
	d := lsl.Detector(g.IntN(channels))
	switch kind := g.IntN(9 + shieldWeight); {
	case kind < 5:
		return stimulus.Afee(d)
	case kind < 7:
		return stimulus.Sat(d)
	case kind < 9:
		return stimulus.PSD
	}
	return stimulus.ACS
}
