package tmspi

import (
	"fmt"
	"slices"

	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

const (
	channelsPerBin = 16
	energyBins     = 1 << 14 / channelsPerBin
	curvesOnPage   = 12
	sampleStep     = 10 // In ns.
)

// charts gathers the page's charts in fixed memory. A nil one gathers nothing.
type charts struct {
	onBoard, events    energies
	rates              [3]tmout.Rate // By hsl.Kind.
	vetoGates, psdTags tmout.Rate
	curves             []evidence.Chart
}

type energies struct {
	low, high  [energyBins]float64
	byDetector [lsl.Detectors]float64
}

func (e *energies) add(d lsl.Detector, channel int, highRange bool, count float64) {
	e.byDetector[d] += count
	if highRange {
		e.high[channel/channelsPerBin] += count
	} else {
		e.low[channel/channelsPerBin] += count
	}
}

func (e *energies) addPhoton(d lsl.Detector, energy hsl.Word) {
	if d < lsl.Detectors && energy != hsl.TimedOut {
		channel, high := energy.Channel()
		e.add(d, int(channel), high, 1)
	}
}

func (e *energies) charts(title string) []evidence.Chart {
	total := 0.0
	for _, count := range e.byDetector {
		total += count
	}
	if total == 0 {
		return nil
	}
	var shares []float64 // The counts of a long file would not fit in the hexagons.
	for _, count := range e.byDetector {
		shares = append(shares, 100*count/total)
	}
	return []evidence.Chart{
		{Kind: evidence.Spectrum, Title: title + ", all detectors", X: "channel",
			Y: fmt.Sprintf("counts in %d channels", channelsPerBin), Start: channelsPerBin / 2, Step: channelsPerBin,
			Series: []evidence.Series{{Name: "low range", Values: e.low[:]}, {Name: "high range", Values: e.high[:]}}},
		{Kind: evidence.Hexagon, Title: fmt.Sprintf("%s, %.0f counts by detector", title, total),
			Y: "%", Series: []evidence.Series{{Values: shares}}},
	}
}

func (p *charts) reply(obt telemetry.OBT, b lsl.Block) {
	if p == nil {
		return
	}
	for _, f := range lsl.Layout(b.ID()) {
		switch f.Name {
		case "CntVetoGate":
			p.vetoGates.Add(int64(obt/telemetry.Second), int(b.Value(f)), 1)
		case "CntPsdTT":
			p.psdTags.Add(int64(obt/telemetry.Second), int(b.Value(f)), 1)
		}
	}
}

func (p *charts) cycle(c *telemetry.Cycle) {
	if p == nil {
		return
	}
	for kind, count := range [...]int{len(c.Singles), len(c.Multiples), len(c.PSDEvents)} {
		if hsl.Kind(kind) != hsl.ME || c.ReducedWords == 0 {
			p.rates[kind].Add(int64(c.OBT/telemetry.Second), count, telemetry.Frame.Seconds())
		}
	}
	for _, e := range c.Singles {
		p.events.addPhoton(e.Detector, e.Energy)
	}
	for _, m := range c.Multiples {
		for _, e := range m.Elements {
			p.events.addPhoton(e.Detector, e.Word)
		}
	}
	for _, e := range c.PSDEvents {
		p.events.addPhoton(e.Detector, e.Energy)
	}
	for _, curve := range c.Curves[:min(len(c.Curves), curvesOnPage-len(p.curves))] {
		var current []float64
		for _, sample := range curve.Samples[1:] {
			current = append(current, float64(sample))
		}
		p.curves = append(p.curves,
			evidence.Chart{Kind: evidence.Curve, X: "ns", Y: "current, ADC units", Start: sampleStep, Step: sampleStep,
				Title:  fmt.Sprintf("Detector %d at %.3f s, science word $%04X", curve.Detector, c.OBT.Seconds(), curve.Science),
				Series: []evidence.Series{{Values: current}}})
	}
}

func (p *charts) spectrum(s *telemetry.Spectrum) {
	if p == nil {
		return
	}
	for channel, count := range &s.Low {
		p.onBoard.add(s.Detector, channel, false, float64(count))
	}
	for channel, count := range &s.High {
		p.onBoard.add(s.Detector, channel, true, float64(count))
	}
}

func (p *charts) sections() []tmout.Section {
	if p == nil {
		return nil
	}
	return []tmout.Section{
		{Title: "Spectra", Note: "Summed over the file.",
			Charts: slices.Concat(p.onBoard.charts("On-board spectra"), p.events.charts("Energies of the events"))},
		{Title: "Rates", Note: "Over the cycles and seconds that were read. A bin with no data has no bar.",
			Charts: slices.Concat(
				p.rates[hsl.SE].Charts("Single events"), p.rates[hsl.ME].Charts("Multiple events"),
				p.rates[hsl.PE].Charts("PSD events"),
				p.vetoGates.Charts("Veto gates, from housekeeping"), p.psdTags.Charts("PSD time tags, from housekeeping"))},
		{Title: "PSD curves", Note: fmt.Sprintf("The first in the file, up to %d.", curvesOnPage), Charts: p.curves},
	}
}
