package report

import (
	"fmt"
	"html/template"
	"slices"

	"example.com/egse/internal/evidence"
	"example.com/egse/stimulus"
)

const (
	timingWidth, timingLeft, timingRight = 900.0, 120.0, 850.0
	traceHeight, traceGap, timeLabels    = 16.0, 20.0, 50.0
)

// timing lays out a mismatch. Its edges are evenly spaced, in their order: 50 ns between two tags may matter
// as much as the 100 µs that a word is waited for, and no one scale shows both.
type timing struct {
	svg
	edges []int // In ns, in order.
	rows  int
}

// drawTiming gives the pulses of a mismatch, and the veto gate that was due, as inline SVG.
func drawTiming(m evidence.Mismatch) template.HTML {
	t := new(timing)
	var lines []stimulus.Line
	for _, p := range m.Pulses {
		lines, t.edges = append(lines, p.Line), append(t.edges, p.Start, p.Start+p.Width)
		if p.Word != nil {
			t.edges = append(t.edges, wordEnd(p))
		}
	}
	for _, g := range m.Gates {
		t.edges = append(t.edges, g.Opens, g.Closes)
	}
	slices.Sort(lines)
	slices.Sort(t.edges)
	lines, t.edges = slices.Compact(lines), slices.Compact(t.edges)

	for _, line := range lines {
		t.line(line, m.Pulses)
	}
	if len(m.Gates) > 0 {
		t.trace("veto gate, as due", colours[1], m.Gates)
	}
	t.times()
	const open = `<svg viewBox="0 0 %g %g" role="img" aria-label="Timing diagram" font-size="11" fill="#444">`
	return template.HTML(fmt.Sprintf(open, timingWidth, t.base()+timeLabels) + t.String() + "</svg>")
}

func wordEnd(p evidence.Pulse) int { return p.Start + p.Width + p.WordDelay }

func (t *timing) x(ns int) float64 {
	rank, _ := slices.BinarySearch(t.edges, ns)
	return timingLeft + (timingRight-timingLeft)*float64(rank+1)/float64(len(t.edges)+1)
}

// base is the height of the low level of the latest trace.
func (t *timing) base() float64 { return float64(t.rows) * (traceHeight + traceGap) }

func (t *timing) trace(name, colour string, highs []evidence.Gate) {
	t.rows++
	low, high := t.base(), t.base()-traceHeight
	t.text(timingLeft-8, low-4, `text-anchor="end"`, name)
	t.printf(`<path fill="none" stroke="%s" stroke-width="1.5" d="M%g %g`, colour, timingLeft, low)
	for _, h := range highs {
		t.printf("H%.1fV%gH%.1fV%g", t.x(h.Opens), high, t.x(h.Closes), low)
	}
	t.printf(`H%g"/>`, timingRight)
}

// line draws one input, with a dot where each word is complete.
func (t *timing) line(line stimulus.Line, all []evidence.Pulse) {
	pulses := slices.DeleteFunc(slices.Clone(all), func(p evidence.Pulse) bool { return p.Line != line })
	slices.SortFunc(pulses, func(a, b evidence.Pulse) int { return a.Start - b.Start })
	var highs []evidence.Gate
	for _, p := range pulses {
		highs = append(highs, evidence.Gate{Opens: p.Start, Closes: p.Start + p.Width})
	}
	t.trace(line.String(), colours[0], highs)
	for _, p := range pulses {
		if p.Word != nil {
			x := t.x(wordEnd(p))
			t.printf(`<circle cx="%.1f" cy="%g" r="3" fill="%s"/>`, x, t.base(), colours[3])
			t.text(x+5, t.base()-4, `fill="`+colours[3]+`"`, fmt.Sprintf("$%04X", *p.Word))
		}
	}
}

func (t *timing) times() {
	foot := t.base() + 8
	for _, ns := range t.edges {
		x := t.x(ns)
		t.printf(`<path stroke="#9aa5ae" stroke-width=".5" stroke-dasharray="2 3" d="M%.1f 10V%g"/>`, x, foot)
		slanted := fmt.Sprintf(`text-anchor="end" transform="rotate(-45 %.1f %g)"`, x, foot+8)
		t.text(x, foot+8, slanted, fmt.Sprintf("%.3f", float64(ns)/1000))
	}
	t.text(timingLeft-8, foot+20, `text-anchor="end"`, "µs, not to scale")
}
