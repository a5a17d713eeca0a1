package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	chartWidth, chartHeight  = 460.0, 260.0
	left, right, top, bottom = 54.0, 448.0, 26.0, 216.0
)

// The series' colours differ in lightness too, so that they print in grey.
var colours = []string{"#1b5e9b", "#e08a1e", "#5b6770", "#2e8b57"}

type svg struct{ strings.Builder }

func (s *svg) printf(format string, args ...any) { fmt.Fprintf(s, format, args...) }

// text is the only way in for a string.
func (s *svg) text(x, y float64, attributes, text string) {
	s.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, template.HTMLEscapeString(text))
}

// Draw gives a chart as inline SVG.
func Draw(c evidence.Chart) template.HTML {
	s := new(svg)
	s.printf(`<svg viewBox="0 0 %g %g" role="img" aria-label="%s" font-size="11" fill="#444" text-anchor="middle">`, chartWidth, chartHeight, template.HTMLEscapeString(c.Title))
	c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(series evidence.Series) bool { return len(series.Values) == 0 })
	switch {
	case len(c.Series) == 0:
		s.text(chartWidth/2, chartHeight/2, "", "no data")
	case c.Kind == evidence.Hexagon:
		s.hexagon(c)
	case c.Kind == evidence.Grid:
		s.grid(c)
	default:
		s.plot(c)
	}
	return template.HTML(s.String() + "</svg>")
}

type axis struct{ low, high, from, to float64 }

func (a axis) at(v float64) float64 { return a.from + (v-a.low)/(a.high-a.low)*(a.to-a.from) }

// ticks are round numbers within the axis.
func (a axis) ticks() (ticks []float64) {
	rough := (a.high - a.low) / 6
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for n := math.Ceil(a.low / step); n*step <= a.high && len(ticks) < 12; n++ {
		ticks = append(ticks, n*step)
	}
	return ticks
}

func (s *svg) plot(c evidence.Chart) {
	if c.Step <= 0 {
		c.Step = 1
	}
	scale := func(v float64) float64 { return v }
	if c.Kind == evidence.Spectrum {
		scale = func(v float64) float64 { return math.Log10(max(v, 0.5)) }
	}
	count, low, high := 0, math.Inf(1), math.Inf(-1)
	for _, series := range c.Series {
		count, low, high = max(count, len(series.Values)), min(low, scale(slices.Min(series.Values))), max(high, scale(slices.Max(series.Values)))
	}
	pad := max((high-low)*0.08, 1e-9)
	if c.Kind == evidence.Curve {
		pad = max(pad, 0.5)
		low -= pad
	} else {
		low, high = scale(0), max(high, 1)
	}
	x, y := axis{c.Start - c.Step/2, c.Start + (float64(count)-0.5)*c.Step, left, right}, axis{low, high + pad, bottom, top}
	s.axes(c, x, y)
	for i, series := range c.Series {
		colour := colours[i%len(colours)]
		s.series(c, i, x, func(v float64) float64 { return y.at(scale(v)) }, colour)
		if at := left + float64(i)*130; len(c.Series) > 1 {
			s.printf(`<rect x="%.1f" y="6" width="10" height="10" fill="%s"/>`, at, colour)
			s.text(at+14, 15, `text-anchor="start"`, series.Name)
		}
	}
}

func (s *svg) axes(c evidence.Chart, x, y axis) {
	ticks := y.ticks()
	if c.Kind == evidence.Spectrum {
		ticks = nil
		for power := 0.0; power <= y.high; power++ {
			ticks = append(ticks, power)
		}
	}
	for _, tick := range ticks {
		s.printf(`<path d="M%g %.1fH%g" stroke="#e3e6ea"/>`, left, y.at(tick), right)
		label := tick
		if c.Kind == evidence.Spectrum {
			label = math.Pow(10, tick)
		}
		s.text(left-6, y.at(tick)+4, `text-anchor="end"`, short(label))
	}
	for _, tick := range x.ticks() {
		s.printf(`<path d="M%.1f %gv4" stroke="#888"/>`, x.at(tick), bottom)
		s.text(x.at(tick), bottom+16, "", evidence.Number(&tick))
	}
	s.printf(`<path d="M%g %gH%g" stroke="#888"/>`, left, bottom, right)
	s.text((left+right)/2, chartHeight-8, "", c.X)
	s.text(-(top+bottom)/2, 12, `transform="rotate(-90)"`, c.Y)
}

func (s *svg) series(c evidence.Chart, number int, x axis, y func(float64) float64, colour string) {
	var path strings.Builder
	for i, v := range c.Series[number].Values {
		centre := c.Start + float64(i)*c.Step
		from, to := x.at(centre-c.Step/2), x.at(centre+c.Step/2)
		switch {
		case c.Kind == evidence.Curve:
			fmt.Fprintf(&path, "L%.1f %.1f", x.at(centre), y(v))
		case c.Kind == evidence.Spectrum:
			fmt.Fprintf(&path, "L%.1f %.1fH%.1f", from, y(v), to)
		case v > 0:
			width := (to - from) * 0.9 / float64(len(c.Series))
			s.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`, from+(to-from)*0.05+width*float64(number), y(v), width, bottom-y(v), colour)
		}
	}
	if path.Len() > 0 {
		s.printf(`<path d="M%s" fill="none" stroke="%s" stroke-width="1.3"/>`, path.String()[1:], colour)
	}
}

func (s *svg) hexagon(c evidence.Chart) {
	const pitch = 53.0
	values := c.Series[0].Values[:min(len(c.Series[0].Values), lsl.Detectors)]
	// The scale spans at least a fifth of the highest value, so that noise does not look like structure.
	high := slices.Max(values)
	low := min(slices.Min(values), high-max(math.Abs(high)/5, 1e-9))
	shade := func(share float64) string {
		return fmt.Sprintf("rgb(%.0f,%.0f,%.0f)", 236-209*share, 243-149*share, 250-95*share)
	}
	for d, v := range values {
		px, py := stimulus.Place(lsl.Detector(d))
		cx, cy, share := 190+pitch*px, chartHeight/2-pitch*py, (v-low)/(high-low)
		s.printf(`<polygon stroke="#fff" stroke-width="2" fill="%s" points="`, shade(share))
		for corner := range 6 {
			sin, cos := math.Sincos(math.Pi/6 + float64(corner)*math.Pi/3)
			s.printf("%.1f,%.1f ", cx+pitch/math.Sqrt(3)*cos, cy+pitch/math.Sqrt(3)*sin)
		}
		s.printf(`"/>`)
		ink := map[bool]string{true: `fill="#fff"`, false: `fill="#123"`}[share > 0.55]
		s.text(cx, cy-5, ink+` font-size="9"`, fmt.Sprint(d))
		s.text(cx, cy+10, ink+` font-weight="600"`, brief(v))
	}
	for i := range 20 {
		s.printf(`<rect x="356" y="%d" width="12" height="7.5" fill="%s"/>`, 193-7*i, shade(float64(i)/19))
	}
	s.text(374, 68, `text-anchor="start"`, brief(high))
	s.text(374, 200, `text-anchor="start"`, brief(low))
	s.text(356, 48, `text-anchor="start"`, c.Y)
}

// short keeps a round number clear of the axis's title.
func short(v float64) string {
	for _, unit := range []struct {
		size   float64
		suffix string
	}{{1e9, "G"}, {1e6, "M"}, {1e3, "k"}} {
		if scaled := v / unit.size; math.Abs(v) >= max(unit.size, 1e4) && math.Mod(v, unit.size/10) == 0 {
			return evidence.Number(&scaled) + unit.suffix
		}
	}
	return evidence.Number(&v)
}

func brief(v float64) string {
	if math.Abs(v) >= 100 {
		return fmt.Sprintf("%.0f", v)
	}
	return fmt.Sprintf("%.3g", v)
}

func (s *svg) grid(c evidence.Chart) {
	columns := 0
	for _, row := range c.Series {
		columns = max(columns, len(row.Values))
	}
	width, height := (right-left)/float64(columns), (bottom-top)/float64(len(c.Series))
	for r, row := range c.Series {
		y := top + float64(r)*height
		s.text(left-6, y+height/2+4, `text-anchor="end"`, row.Name)
		for i, v := range row.Values {
			s.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" stroke="#fff" stroke-width="2" fill="%s"/>`,
				left+float64(i)*width, y, width, height, map[bool]string{true: colours[1], false: "#eef1f4"}[v != 0])
		}
	}
	for i := range columns {
		s.text(left+(float64(i)+0.5)*width, bottom+16, "", evidence.Number(new(c.Start+float64(i)*c.Step)))
	}
	s.printf(`<rect x="%g" y="6" width="10" height="10" fill="%s"/>`, left, colours[1])
	s.text(left+14, 15, `text-anchor="start"`, "set")
	s.text((left+right)/2, chartHeight-8, "", c.X)
	s.text(-(top+bottom)/2, 12, `transform="rotate(-90)"`, c.Y)
}
