// Package science does the flight software's work on one frame of data: it correlates the DFEE's PEs
// with the PSD's results, picks curves, and says which energies go to the spectra.
package science

import (
	"slices"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus/psd"
)

// The PSD's default curve rates.
const (
	curvePeriod    = 4 * lsl.FramesPerSecond
	curvesPerFrame = 5
)

// Builder makes the cycles of one run. Set its fields first.
type Builder struct {
	Mode telemetry.Mode
	// Correlate replaces each PE's id by the PSD's result, or by 0 if there is none.
	Correlate bool
	// ManualRange ignores the range bit in the spectra. OnlyMultiple adds only multi-site PEs to them in an emergency.
	ManualRange, OnlyMultiple bool

	cycle     telemetry.Cycle
	results   [1024]result // By label.
	frame     int
	nextCurve int
}

type result struct {
	id      hsl.Word
	science psd.Science
	until   int // An event at the end of the PSD's frame can fall in the DFEE's next.
}

// Cycle is valid until the next call, and while p is. A nil p is a packet that could not be read.
func (b *Builder) Cycle(obt telemetry.OBT, p *hsl.Packet, analysed []psd.Event) *telemetry.Cycle {
	b.frame++
	c := &b.cycle
	*c = telemetry.Cycle{OBT: obt, Mode: b.Mode, PSDEvents: c.PSDEvents[:0], Curves: c.Curves[:0]}
	if p == nil {
		p, c.Flags = &hsl.Packet{}, [3]telemetry.Flags{{Parity: true}, {Parity: true}, {Parity: true}}
	}
	for _, block := range p.Blocks {
		if block.Kind != hsl.SP {
			c.Flags[block.Kind] = telemetry.Flags{Partial: block.Partial, Parity: block.ParityError}
		}
	}
	for i := range analysed {
		e := &analysed[i]
		b.results[e.ID.Label()] = result{e.ID, e.Science, b.frame + 1}
	}
	c.Singles, c.Multiples = p.Singles, p.Multiples
	for _, e := range p.PSDEvents {
		if b.Correlate {
			e.ID = hsl.Word(b.resultFor(e.ID))
		}
		c.PSDEvents = append(c.PSDEvents, e)
	}
	for i := range min(b.curvesDue(), len(analysed)) {
		c.Curves, b.nextCurve = append(c.Curves, b.curve(&analysed[i], p)), b.frame+curvePeriod
	}
	return c
}

func (b *Builder) resultFor(id hsl.Word) psd.Science {
	if r := b.results[id.Label()]; r.id == id && b.frame <= r.until {
		return r.science
	}
	return 0
}

func (b *Builder) curvesDue() int {
	switch {
	case b.Mode == telemetry.Calibration || b.Mode == telemetry.Diagnostic:
		return curvesPerFrame
	case b.Mode == telemetry.Operational && b.frame >= b.nextCurve:
		return 1
	}
	return 0
}

func (b *Builder) curve(e *psd.Event, p *hsl.Packet) telemetry.Curve {
	c := telemetry.Curve{Detector: e.ID.Detector(), ID: e.ID, Science: uint16(e.Science), Samples: e.Curve}
	i := slices.IndexFunc(p.PSDEvents, func(pe hsl.PSDEvent) bool { return pe.ID == e.ID })
	if b.Correlate && i >= 0 && p.PSDEvents[i].Energy != hsl.TimedOut {
		pe := p.PSDEvents[i]
		c.Correlated, c.ID, c.Time, c.Detector, c.Energy = true, 0, pe.Time, pe.Detector, pe.Energy
	}
	return c
}

// Accumulate adds the energies of the packet that Cycle was last given.
func (b *Builder) Accumulate(to *telemetry.Spectra, p *hsl.Packet) {
	for _, s := range p.Spectra {
		for _, energy := range s.Energies {
			to.Add(s.Detector, energy, b.ManualRange)
		}
	}
	if b.Mode != telemetry.Emergency || !b.Correlate {
		return
	}
	for _, e := range b.cycle.PSDEvents {
		if e.ID != 0 && (!b.OnlyMultiple || psd.Science(e.ID).Multiple()) {
			to.Add(e.Detector, e.Energy, b.ManualRange)
		}
	}
}
