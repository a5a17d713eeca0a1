package procedures

import (
	"math"

	"example.com/egse/internal/evidence"
)

// Chart is data for the report: Kind, Title, axis names X and Y, and Series whose value i lies at Start + i × Step.
type Chart = evidence.Chart

// Series is a Name and Values.
type Series = evidence.Series

// The kinds of chart.
const (
	Histogram = evidence.Histogram
	Curve     = evidence.Curve
	Spectrum  = evidence.Spectrum
	Hexagon   = evidence.Hexagon
	Grid      = evidence.Grid
)

// Plot adds a chart to the spec's evidence.
func Plot(c Chart) {
	for _, series := range c.Series {
		for i, v := range series.Values {
			if series.Values[i] = round(v); math.IsNaN(v) || math.IsInf(v, 0) {
				series.Values[i] = 0
			}
		}
	}
	session().Chart(c)
}
