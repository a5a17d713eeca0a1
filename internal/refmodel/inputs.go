package refmodel

import (
	"cmp"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// LeastWidth passes any likely input filter. The manual does not give the filter's length.
	LeastWidth = 400 * time.Nanosecond
	// LeastGap keeps two pulses on one line apart, through any likely filter.
	LeastGap = 500 * time.Nanosecond

	// These are the clocks that a tag and the gate take when their delay lines are 0.
	tagLatency, gateLatency = 5, 3
)

// input is a pulse behind its delay line.
type input struct {
	line         stimulus.Line
	rises, falls time.Duration
	pulse        int
	gated        bool
}

// Delay is how long a line takes to reach the association, by Tables 28 to 33.
func Delay(c *lsl.Config, line stimulus.Line) time.Duration {
	switch d := ChannelOf(line); {
	case line == stimulus.ACS:
		return time.Duration(gateLatency+c.DelayVetoFrst+c.DelayVetoScnd) * clock
	case line == stimulus.PSD:
		return time.Duration(tagLatency+c.DelayPsd) * clock
	case saturating(line):
		return time.Duration(tagLatency+c.DelayAfeeSat[d]) * clock
	default:
		return time.Duration(tagLatency+c.DelayAfeeTT[d]) * clock
	}
}

func saturating(line stimulus.Line) bool { return line > stimulus.PSD && line < stimulus.ACS }

// ChannelOf is the detector number of a tag's line.
func ChannelOf(line stimulus.Line) lsl.Detector {
	if saturating(line) {
		return lsl.Detector(line - stimulus.Sat(0))
	}
	return lsl.Detector(line)
}

// detached tells whether a line's front end is in reset.
func (p *Prediction) detached(line stimulus.Line) bool {
	switch line {
	case stimulus.ACS:
		return p.config.RstFrontVeto
	case stimulus.PSD:
		return p.config.RstFrontPsd
	default:
		return p.config.RstFrontAfee[ChannelOf(line)]
	}
}

// align passes the pulses through the delay lines, and puts them in order of time.
func (p *Prediction) align() *Ambiguous {
	p.inputs = make([]input, len(p.Pulses))
	for i, pulse := range p.Pulses {
		rises := pulse.Start.Duration() + Delay(p.config, pulse.Line)
		p.inputs[i] = input{line: pulse.Line, rises: rises, falls: rises + pulse.Width.Duration(), pulse: i}
	}
	slices.SortStableFunc(p.inputs, func(a, b input) int { return cmp.Compare(a.rises, b.rises) })
	var free [stimulus.Lines]time.Duration
	for _, in := range p.inputs {
		switch {
		case in.falls-in.rises < LeastWidth+p.bench.WidthError:
			return &Ambiguous{in.pulse, "may be too short for the input filter"}
		case p.Pulses[in.pulse].Start < 0 || in.falls > p.bench.sceneLength():
			return &Ambiguous{in.pulse, "lies outside the scene"}
		case in.rises < free[in.line]:
			return &Ambiguous{in.pulse, "may merge with the one before it on its line"}
		}
		free[in.line] = in.falls + LeastGap + p.bench.WidthError
	}
	return nil
}

// route finds the tags that reach the association, as Table 36 and the AssoEnable flags say.
func (p *Prediction) route() *Ambiguous {
	c := p.config
	offered := make([]Element, 0, len(p.inputs)+len(p.gates))
	for i := range p.inputs {
		in := &p.inputs[i]
		if in.line == stimulus.ACS {
			continue
		}
		tag := Element{Detector: ChannelOf(in.line), instant: p.bench.leading(in.rises), pulse: in.pulse}
		associated := saturating(in.line) == (c.RouteMode == lsl.RouteSat)
		if in.line == stimulus.PSD {
			associated = !p.fakesPSD()
		}
		var sure bool
		if in.gated, sure = p.inGate(tag.instant); !sure && (associated || in.line < stimulus.PSD) {
			return &Ambiguous{in.pulse, "may be on either side of the gate's edge"}
		}
		if tag.gated = in.gated; associated {
			offered = append(offered, tag)
		}
		p.note(saturatingTag, saturating(in.line))
		p.note(psdTagInGate, in.line == stimulus.PSD && in.gated && !c.RstFrontPsd)
	}
	offered = append(offered, p.fakeTags()...)
	slices.SortStableFunc(offered, func(a, b Element) int { return cmp.Compare(a.at, b.at) })
	if doubt := p.stallRisk(offered); doubt != nil {
		return doubt
	}
	for _, tag := range offered {
		switch {
		case tag.fake && (!c.AssoEnablePsd || c.RstFrontPsd):
			p.objectsAssume = p.objectsAssume.and(fakeTagFlags)
		case c.RouteMode == lsl.RouteSat && tag.Detector != hsl.PSD:
			p.objectsAssume = p.objectsAssume.and(routing)
		}
	}
	if len(p.objectsAssume) > 0 && 2*len(offered) > queueRoom {
		return &Ambiguous{offered[len(offered)-1].pulse, "may overfill its object or the queue, if the unit routes more tags"}
	}
	p.tags = slices.DeleteFunc(offered, func(tag Element) bool {
		return !p.enabled(tag.Detector) || !tag.fake && p.detached(stimulus.Line(tag.Detector))
	})
	return nil
}

func (p *Prediction) fakesPSD() bool { return p.config.RouteMode >= lsl.RouteAcLeft }

func (p *Prediction) enabled(d lsl.Detector) bool {
	if d == hsl.PSD {
		return p.config.AssoEnablePsd
	}
	return p.config.AssoEnableAfee[d]
}

func (p *Prediction) fakeTags() (tags []Element) {
	if !p.fakesPSD() {
		return nil
	}
	for _, g := range p.gates {
		fake := func(edge instant, gated bool) Element {
			edge.slack += fakeTagLeeway
			return Element{Detector: hsl.PSD, Word: hsl.GateID, instant: edge, pulse: g.pulse, fake: true, gated: gated}
		}
		if tags = append(tags, fake(g.opens, true)); p.config.RouteMode == lsl.RouteAcBoth {
			tags = append(tags, fake(g.closes, false))
		}
	}
	return tags
}
