package suites

import (
	"time"

	"example.com/egse/hsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// spellSeconds is the time over which the long run's timings are averaged.
	spellSeconds = 5
	spells       = longRunSeconds/spellSeconds + 1
	// leastDeltaTs have a mean with a standard deviation of 0.05 clocks, with 50 ns of jitter on every pulse.
	leastDeltaTs = 400
)

func spellOf(frame int) int { return min(frame/frames/spellSeconds, spells-1) }

// delayWatch follows each tag line's delay through the long run, in which the tags of every ME are equally far apart.
type delayWatch struct {
	// spells has the ΔT from a line's tags to those before them, which are on each of the other channels in turn.
	spells [spells][tagLines]average
}

func (w *delayWatch) add(frame int, multiples []hsl.Multiple) {
	spell := &w.spells[spellOf(frame)]
	for _, m := range multiples {
		for i, e := range m.Elements {
			if i > 0 && e.Detector <= hsl.PSD {
				spell[e.Detector].add(float64(e.DT))
			}
		}
	}
}

// measure holds each later spell against the first, which cancels the cables and the bench's constant errors.
func (w *delayWatch) measure(dfee *DFEE) {
	for d := range hsl.PSD + 1 {
		var slip worst
		for i, spell := range w.spells {
			if spell[d].count >= leastDeltaTs {
				slip.add(spell[d].value()-w.spells[0][d].value(), i*spellSeconds)
			}
		}
		m := Measure("change in the PSD tag's delay during the run, at worst", slip.error)
		if d != hsl.PSD {
			m = Measure("change in the tag's delay during the run, at worst", slip.error).On(d)
		}
		judgeDifference(dfee, m.Overall().Seen("from second %d", slip.at+1))
	}
}

// gateEdges are the edges that the long run probes, each timed from the start of its ACS pulse.
var gateEdges = [...]struct {
	name         string
	acsWidth, at time.Duration
}{
	{"start", 2 * us, 0},
	{"end, below the threshold,", 800 * ns, 800*ns + nominalExtension},
	{"end, above the threshold,", 2 * us, 2*us + saturatingExtension},
}

// Lone PSD tags probe the gate, since they leave the channels' counters and spectra alone. The difference between
// two spells has a standard deviation of 0.08 clocks, with 50 ns of jitter on every pulse.
const (
	gateProbeSpan           = 16 * clock
	probesPerEdge           = 64 // In a frame.
	firstProbeTime hsl.Time = 900
)

// probeGate spreads PSD tags evenly across each edge of the gate. Their ids tell the edge.
func (t *traffic) probeGate() {
	const clearance = ms // For the oscillator's error.
	t.cursor = firstProbeTime.Duration() + clearance
	for i, edge := range gateEdges {
		for n := range time.Duration(probesPerEdge) {
			at := t.cursor + t.phase()
			t.play(stimulus.Shield(edge.acsWidth).After(at))
			t.play(stimulus.PSDTag(hsl.Word(i + 1)).After(at + edge.at + n*gateProbeSpan/probesPerEdge - gateProbeSpan/2))
			t.cursor += objectPeriod
		}
		t.due().addGates(edge.acsWidth, probesPerEdge)
		t.due().CntPsdTT += probesPerEdge
	}
}

// gateWatch follows the gate's edges through the long run, by the probes that escape the veto.
type gateWatch struct {
	frames  [spells]int
	escaped [spells][len(gateEdges)]int
}

// withoutProbes counts a packet's probes, and gives the rest of it.
func (w *gateWatch) withoutProbes(frame int, p hsl.Packet) *hsl.Packet {
	w.frames[spellOf(frame)]++
	for len(p.Multiples) > 0 {
		last := p.Multiples[len(p.Multiples)-1]
		if last.Time < firstProbeTime || len(last.Elements) != 1 {
			break
		}
		edge := int(last.Elements[0].Word) - 1
		if edge < 0 || edge >= len(gateEdges) {
			break
		}
		w.escaped[spellOf(frame)][edge]++
		p.Multiples = p.Multiples[:len(p.Multiples)-1]
	}
	return &p
}

func (w *gateWatch) measure(dfee *DFEE) {
	const spellFrames = spellSeconds * frames
	const clocksPerProbe = float64(gateProbeSpan/clock) / (probesPerEdge * spellFrames)
	for i, edge := range gateEdges {
		var slip worst
		for spell, escaped := range w.escaped {
			if w.frames[spell] == spellFrames {
				slip.add(float64(w.escaped[0][i]-escaped[i])*clocksPerProbe, spell*spellSeconds)
			}
		}
		judgeDifference(dfee, Measure("growth of the gate at its "+edge.name+" during the run, at worst", slip.error).
			Overall().Seen("from second %d", slip.at+1))
	}
}
