package procedures

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/matchers"
	"github.com/onsi/gomega/types"
)

func (m *Measurement) limit(matcher types.GomegaMatcher) {
	switch matcher := matcher.(type) {
	case *matchers.EqualMatcher:
		m.narrow("==", numberIn(matcher.Expected), 0)
	case wholeMatcher:
		m.limit(matcher.GomegaMatcher)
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
	includesItsEnd := slices.Contains([]string{"==", "~", "<=", ">="}, comparator)
	if !includesItsEnd || math.IsNaN(value+tolerance) {
		panic(fmt.Sprintf("measurement %q: a limit includes its end and is a number, so %q %v cannot be one",
			m.m.Name, comparator, value))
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
