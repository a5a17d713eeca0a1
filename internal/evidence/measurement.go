package evidence

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/egse/lsl"
)

// Measurement is one check.
type Measurement struct {
	Name    string        `json:"name"`
	Channel *lsl.Detector `json:"channel,omitempty"`
	// Value is nil when there was nothing to measure, which is a failure.
	Value *float64 `json:"value"`
	Unit  string   `json:"unit"`
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
	// Margin is the distance to the nearer limit, and is negative outside.
	Margin      *float64 `json:"margin"`
	Requirement string   `json:"requirement"`
	Assumes     []string `json:"assumes,omitempty"`
	// Uncertainty is the bench's own error, which Low and High allow for. A value with a margin under Doubt
	// could be a sound unit's or a broken one's, and is inconclusive.
	Uncertainty float64 `json:"uncertainty,omitempty"`
	Doubt       float64 `json:"doubt,omitempty"`
	// Fits tells, for each other known reading of the first assumption, whether the value is within that reading's
	// limits. Reading names the one that Low and High follow, if that is not the assumed one.
	Fits    map[string]bool `json:"fits,omitempty"`
	Reading string          `json:"reading,omitempty"`
	// Unjudged names the assumptions for which the limits were not applied: commissioning is trying them, or refuted them.
	Unjudged []string `json:"unjudged,omitempty"`
	Outcome  Outcome  `json:"outcome"`
	// Step is its place in the spec's steps, or -1 if it draws on them all, and Frames the link traffic that it came from.
	Step   int    `json:"step"`
	Frames Span   `json:"frames"`
	Detail string `json:"detail,omitempty"`
}

// Judge sets the margin and the outcome from the value and the limits.
func (m *Measurement) Judge() {
	m.Outcome, m.Margin = Recorded, nil
	if m.Low == nil && m.High == nil {
		return
	}
	if m.Value != nil {
		margin := math.Inf(1)
		if m.Low != nil {
			margin = *m.Value - *m.Low
		}
		if m.High != nil {
			margin = min(margin, *m.High-*m.Value)
		}
		m.Margin = &margin
	}
	switch {
	case len(m.Unjudged) > 0:
	case !m.WithinLimits():
		m.Outcome = Failed
	case m.InDoubt():
		m.Outcome = Inconclusive
	default:
		m.Outcome = Passed
	}
}

// WithinLimits is false for a measurement with no value or no limits.
func (m Measurement) WithinLimits() bool { return m.Margin != nil && *m.Margin >= 0 }

// InDoubt tells whether the bench's uncertainty keeps a value within its limits from passing.
func (m Measurement) InDoubt() bool { return m.WithinLimits() && *m.Margin < m.Doubt }

// Bad tells whether the measurement keeps its spec from passing.
func (m Measurement) Bad() bool { return m.Outcome == Failed || m.Outcome == Inconclusive }

// Label is the name with its channel.
func (m Measurement) Label() string {
	if m.Channel == nil {
		return m.Name
	}
	return fmt.Sprintf("%s, channel %d", m.Name, *m.Channel)
}

// Number prints a value with up to three decimals.
func Number(v *float64) string {
	if v == nil {
		return "none"
	}
	return strconv.FormatFloat(math.Round(*v*1000)/1000+0, 'f', -1, 64)
}

// Limits puts the limits in words.
func (m Measurement) Limits() string {
	switch {
	case m.Low == nil && m.High == nil:
		return "not judged"
	case m.Low == nil:
		return "at most " + Number(m.High)
	case m.High == nil:
		return "at least " + Number(m.Low)
	case *m.Low == *m.High:
		return Number(m.Low)
	}
	return Number(m.Low) + " to " + Number(m.High)
}

func (m Measurement) String() string {
	withUnit := func(text string) string { return strings.TrimSpace(text + " " + m.Unit) }
	text := fmt.Sprintf("%s: expected %s, saw %s [%s]", m.Label(), withUnit(m.Limits()), withUnit(Number(m.Value)), m.Requirement)
	if m.Uncertainty > 0 {
		text += "; the limits allow " + withUnit("±"+Number(&m.Uncertainty)) + " for the bench"
	}
	if m.Detail != "" {
		text += "; " + m.Detail
	}
	return text
}

// Explain tells an engineer what was sent, expected and seen, for up to most of the spec's bad measurements.
func (s *Spec) Explain(most int) string {
	var lines []string
	step, shown := "", 0
	for _, m := range s.Measurements {
		if !m.Bad() {
			continue
		}
		if shown++; shown > most {
			continue
		}
		if s.StepOf(m) != step {
			step = s.StepOf(m)
			lines = append(lines, fmt.Sprintf("while %s (frames %d to %d):", step, m.Frames.First, m.Frames.Last))
		}
		lines = append(lines, "  "+m.String())
		for _, remark := range m.Remarks() {
			lines = append(lines, "    "+remark)
		}
	}
	if shown > most {
		lines = append(lines, fmt.Sprintf("  and %d more in the record", shown-most))
	}
	if s.Reason != "" {
		lines = append(lines, s.Reason)
	}
	return strings.Join(lines, "\n")
}

// ChartKind is how a chart is drawn.
type ChartKind string

// The kinds of chart.
const (
	Histogram ChartKind = "histogram"
	Curve     ChartKind = "curve"
	Spectrum  ChartKind = "spectrum" // A histogram with a logarithmic count.
	Hexagon   ChartKind = "hexagon"  // One series, with a value for each detector.
	Grid      ChartKind = "grid"     // One row of cells for each series; a cell that is not 0 is marked.
)

// Chart is data that is better looked at than read. Value i of each series lies at Start + i × Step.
type Chart struct {
	Kind   ChartKind `json:"kind"`
	Title  string    `json:"title"`
	X      string    `json:"x,omitempty"`
	Y      string    `json:"y,omitempty"`
	Start  float64   `json:"start"`
	Step   float64   `json:"step"`
	Series []Series  `json:"series"`
}

// Series is one line of a chart.
type Series struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}
