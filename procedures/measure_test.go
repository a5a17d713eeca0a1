package procedures

import (
	"math"
	"testing"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"example.com/egse/lsl"
)

func TestAMatcherBecomesLimits(t *testing.T) {
	for limits, matcher := range map[string]types.GomegaMatcher{
		"5":           gomega.Equal(uint16(5)),
		"0":           gomega.BeZero(),
		"1":           BeSet(),
		"9.5 to 10.5": BeWithin(0.5, 10),
		"at least 3":  BeAtLeast(3),
		"at most 4":   BeAtMost(lsl.Clocks(4)),
		"2 to 6":      gomega.And(BeAtLeast(1), BeAtMost(6), BeAtLeast(2), BeAtMost(9)),
	} {
		m := Measure("value", 0)
		m.limit(matcher)
		gomega.NewWithT(t).Expect(m.m.Limits()).To(gomega.Equal(limits))
	}
}

func TestAMatcherThatStatesNoLimitsIsRefused(t *testing.T) {
	for _, matcher := range []types.GomegaMatcher{
		gomega.Not(gomega.BeZero()), gomega.BeNumerically("<", 3), BeWithin(1, math.NaN()), gomega.Equal("three"),
	} {
		m := Measure("value", 0)
		gomega.NewWithT(t).Expect(func() { m.limit(matcher) }).To(gomega.Panic())
	}
}

func TestValuesAreRoundedAndANonNumberIsNoValue(t *testing.T) {
	g := gomega.NewWithT(t)
	g.Expect(Measure("sum", math.Nextafter(0.3, 1)).m.Value).To(gomega.HaveValue(gomega.Equal(0.3)))
	g.Expect(Measure("mean of nothing", Mean(nil)).m.Value).To(gomega.BeNil())
	g.Expect(Measure("ratio", math.Inf(1)).m.Value).To(gomega.BeNil())
}

func TestATallyCountsAllCasesAndDescribesTheFirst(t *testing.T) {
	g := gomega.NewWithT(t)
	var odd Tally
	for n := range 6 {
		odd.Unless(n%2 == 0, "%d is odd", n)
	}
	measured := odd.Measure("odd numbers").m
	g.Expect(*measured.Value).To(gomega.Equal(3.0))
	g.Expect(measured.Detail).To(gomega.ContainSubstring("1 is odd"))
}
