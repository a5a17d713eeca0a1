package refmodel

import (
	"slices"
	"time"

	"example.com/egse/stimulus"
)

// class is an ACS pulse's side of XtndThresh.
type class int

const (
	below class = iota
	above
	classes
)

// gate is one opening of a veto gate. Its class and pulse are those of the ACS pulse that opened it.
type gate struct {
	opens, closes instant
	class         class
	pulse         int
}

// gateCount is what a class's counter gains. The manual does not say how pulses count whose gates overlap.
type gateCount struct {
	sure    span
	assumed int
}

// buildGates extends each ACS pulse as Tables 32, 34 and 35 say, and joins the gates that overlap.
func (p *Prediction) buildGates() *Ambiguous {
	c := p.config
	extensions := [classes]int{below: int(c.XtndGateBelow) - 1, above: 4*int(c.XtndGateAbove) - 1}
	var own []gate
	for _, in := range p.inputs {
		if in.line != stimulus.ACS || c.RstFrontVeto {
			continue
		}
		g := gate{opens: p.bench.leading(in.rises), pulse: in.pulse}
		switch width, threshold := p.bench.apart(g.opens, p.bench.trailing(in.falls)), int(c.XtndThresh)+2; {
		case width.least >= threshold:
			g.class = above
		case width.most >= threshold:
			return &Ambiguous{in.pulse, "may be on either side of XtndThresh"}
		}
		if extensions[g.class] < 0 {
			return &Ambiguous{in.pulse, "has an extension of -1 clock, which the manual does not explain"}
		}
		g.closes = p.bench.trailing(in.falls + time.Duration(extensions[g.class])*clock)
		own = append(own, g)
	}
	var doubt *Ambiguous
	if p.gates, doubt = p.join(slices.Clone(own)); doubt != nil || len(own) == 0 {
		return doubt
	}
	return p.countClasses(own)
}

func (p *Prediction) countClasses(own []gate) *Ambiguous {
	for class := range classes {
		ofClass := slices.DeleteFunc(slices.Clone(own), func(g gate) bool { return g.class != class })
		joined, doubt := p.join(ofClass)
		if doubt != nil {
			return doubt
		}
		p.classGates[class] = gateCount{sure: span{most: len(ofClass)}, assumed: len(joined)}
		p.note(sameClassOverlaps, len(joined) < len(ofClass))
	}
	for _, g := range p.gates {
		p.classGates[g.class].sure.least++
	}
	narrow, wide := p.classGates[below].assumed, p.classGates[above].assumed
	p.note(narrowShield, narrow > 0)
	p.note(wideShield, wide > 0)
	p.note(classesOverlap, narrow+wide > len(p.gates))
	return nil
}

// join gives the OR of gates that are in order of their opening. It overwrites them.
func (p *Prediction) join(gates []gate) ([]gate, *Ambiguous) {
	joined := gates[:min(len(gates), 1)]
	for _, g := range gates[len(joined):] {
		switch last := &joined[len(joined)-1]; {
		case p.bench.surelyBefore(last.closes, g.opens):
			joined = append(joined, g)
		case p.bench.surelyBefore(g.opens, last.closes):
			last.closes.at = max(last.closes.at, g.closes.at)
		default:
			return nil, &Ambiguous{g.pulse, "may or may not open its gate before the last one closes"}
		}
	}
	return joined, nil
}

func (p *Prediction) inGate(tag instant) (inside, sure bool) {
	for _, g := range p.gates {
		if p.bench.surelyBefore(tag, g.opens) {
			break
		}
		if !p.bench.surelyBefore(g.closes, tag) {
			return true, p.bench.surelyBefore(g.opens, tag) && p.bench.surelyBefore(tag, g.closes)
		}
	}
	return false, true
}

// Gates gives the times at which the veto gate opens and closes, as a tag with no delay would meet it.
func (p *Prediction) Gates() (gates [][2]time.Duration) {
	for _, g := range p.gates {
		gates = append(gates, [2]time.Duration{g.opens.at - tagLatency*clock, g.closes.at - tagLatency*clock})
	}
	return gates
}
