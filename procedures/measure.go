package procedures

import (
	"fmt"
	"math"
	"reflect"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/matchers"
	"github.com/onsi/gomega/types"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// Number is what can be measured.
type Number interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float64
}

// Measurement is a value on its way to the record. It gets there through To or Record.
type Measurement struct {
	m         evidence.Measurement
	wholeSpec bool
}

// Measure starts a measurement. A value that is not a number, as the mean of nothing, fails.
func Measure[T Number](name string, value T) Measurement {
	m := Measurement{m: evidence.Measurement{Name: name}}
	if v := float64(value); !math.IsNaN(v) && !math.IsInf(v, 0) {
		m.m.Value = new(round(v))
	}
	return m
}

// round keeps processors that differ in their last bit from giving different records.
func round(v float64) float64 { return math.Round(v*1e6)/1e6 + 0 }

// Flag starts a measurement of 1 for true and 0 for false. Judge it with [BeSet] or [BeClear].
func Flag(name string, set bool) Measurement {
	if set {
		return Measure(name, 1)
	}
	return Measure(name, 0)
}

// Bit starts a measurement of one status bit, under its own name.
func Bit(bit, in lsl.Status) Measurement { return Flag(bit.String(), in&bit != 0) }

// In gives the unit.
func (m Measurement) In(unit string) Measurement {
	m.m.Unit = unit
	return m
}

// On gives the channel.
func (m Measurement) On(d lsl.Detector) Measurement {
	m.m.Channel = &d
	return m
}

// For gives the requirement, if it is not the spec's first.
func (m Measurement) For(requirement string) Measurement {
	m.m.Requirement = requirement
	return m
}

// Assuming names assumptions on which the limits rest.
func (m Measurement) Assuming(assumptions ...string) Measurement {
	m.m.Assumes = append([]string(nil), assumptions...)
	return m
}

// Seen adds what an engineer needs to know beside the value.
func (m Measurement) Seen(format string, args ...any) Measurement {
	m.m.Detail = fmt.Sprintf(format, args...)
	return m
}

// Overall says that the value draws on all of the spec's steps, not just the last.
func (m Measurement) Overall() Measurement {
	m.wholeSpec = true
	return m
}

// Record keeps the value without judging it.
func (m Measurement) Record() { session().Measure(m.m, m.wholeSpec) }

// To judges the value. The matcher must state limits: Gomega's Equal, BeZero, And and BeNumerically
// with ==, ~, <= or >=, or one from this package. Numbers compare by value, whatever their types.
func (m Measurement) To(matcher types.GomegaMatcher) {
	m.limit(matcher)
	m.Record()
}

func (m *Measurement) limit(matcher types.GomegaMatcher) {
	switch matcher := matcher.(type) {
	case *matchers.EqualMatcher:
		m.narrow("==", numberIn(matcher.Expected), 0)
	case *matchers.BeZeroMatcher:
		m.narrow("==", 0, 0)
	case *matchers.AndMatcher:
		for _, part := range matcher.Matchers {
			m.limit(part)
		}
	case *matchers.BeNumericallyMatcher:
		var tolerance float64
		if len(matcher.CompareTo) > 1 {
			tolerance = numberIn(matcher.CompareTo[1])
		}
		m.narrow(matcher.Comparator, numberIn(matcher.CompareTo[0]), tolerance)
	default:
		panic(fmt.Sprintf("measurement %q: a %T states no limits", m.m.Name, matcher))
	}
}

func (m *Measurement) narrow(comparator string, value, tolerance float64) {
	if comparator != "==" && comparator != "~" && comparator != "<=" && comparator != ">=" || math.IsNaN(value+tolerance) {
		panic(fmt.Sprintf("measurement %q: a limit includes its end and is a number, so %q %v cannot be one", m.m.Name, comparator, value))
	}
	if low := round(value - tolerance); comparator != "<=" && (m.m.Low == nil || low > *m.m.Low) {
		m.m.Low = &low
	}
	if high := round(value + tolerance); comparator != ">=" && (m.m.High == nil || high < *m.m.High) {
		m.m.High = &high
	}
}

// numberIn panics on what is no number, which aborts the run as a broken spec.
func numberIn(v any) float64 { return reflect.ValueOf(v).Convert(reflect.TypeFor[float64]()).Float() }

// BeWithin matches a value within a tolerance of the expected one.
func BeWithin[T Number](tolerance float64, expected T) types.GomegaMatcher {
	return gomega.BeNumerically("~", float64(expected), tolerance)
}

// BeAtLeast matches a value at or above a limit.
func BeAtLeast[T Number](limit T) types.GomegaMatcher {
	return gomega.BeNumerically(">=", float64(limit))
}

// BeAtMost matches a value at or below a limit.
func BeAtMost[T Number](limit T) types.GomegaMatcher {
	return gomega.BeNumerically("<=", float64(limit))
}

// BeSetIf matches a [Flag] or a [Bit] that is set when the condition holds, and clear when it does not.
func BeSetIf(condition bool) types.GomegaMatcher {
	if condition {
		return gomega.Equal(1)
	}
	return gomega.Equal(0)
}

// BeSet matches a [Flag] or a [Bit] that is set.
func BeSet() types.GomegaMatcher { return BeSetIf(true) }

// BeClear matches a [Flag] or a [Bit] that is clear.
func BeClear() types.GomegaMatcher { return BeSetIf(false) }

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
