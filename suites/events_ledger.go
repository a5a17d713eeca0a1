package suites

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// eachTag visits the AFEE tags of a packet's events.
func eachTag(p *hsl.Packet, visit func(lsl.Detector, hsl.Word)) {
	for _, e := range p.Singles {
		visit(e.Detector, e.Energy)
	}
	for _, e := range p.PSDEvents {
		visit(e.Detector, e.Energy)
	}
	for _, m := range p.Multiples {
		for _, e := range m.Elements {
			if e.Detector != hsl.PSD {
				visit(e.Detector, e.Word)
			}
		}
	}
}

// ledger counts tags and sums their words, so that two lists can be compared in any order.
type ledger [stimulus.Lines]struct{ tags, words int }

func (l *ledger) add(line stimulus.Line, word hsl.Word) {
	l[line].tags++
	l[line].words += int(word)
}

func (l *ledger) addAll(pulses []stimulus.Pulse) {
	for i := range pulses {
		l.add(pulses[i].Line, pulses[i].Word)
	}
}

// audited notes what a source sends.
type audited struct {
	stimulus.Seeded
	sent ledger
	// atStart is those of the sent pulses that are so early that the unit may put them in the frame before the first.
	// The manual does not give the latency of the 8 Hz edge.
	atStart ledger
	started bool
}

func (a *audited) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	pulses, err := a.Seeded.Next(dst)
	a.sent.addAll(pulses[len(dst):])
	if !a.started {
		const edgeLatency = stimulus.Nanos(5 * us)
		for _, p := range pulses[len(dst):] {
			if p.Start < edgeLatency {
				a.atStart.add(p.Line, p.Word)
			}
		}
	}
	a.started = true
	return pulses, err
}
