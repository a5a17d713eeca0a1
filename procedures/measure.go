package procedures

import (
	"fmt"
	"math"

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
	guarded   bool // The limits are a tolerance, which the bench's error could hide a breach of.
	others    *otherReading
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

// Assuming names assumptions on which the limits rest. A value outside them blames the unit only if all are confirmed.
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
	m.m = m.underReadings(matcher)
	m.Record()
}
