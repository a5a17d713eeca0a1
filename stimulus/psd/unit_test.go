package psd

import (
	"fmt"
	"math"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

func TestSeparation(t *testing.T) {
	const pulses = 10_000
	for _, c := range []struct{ keV, singlesKept, multiplesFound float64 }{
		{200, 98, 62}, {500, 98, 71}, {1000, 98, 73}, {1800, 98, 73},
	} {
		t.Run(fmt.Sprint(c.keV, " keV"), func(t *testing.T) {
			g, u := NewWithT(t), NewUnit(1)
			rejected := 0
			rightShare := func(multiSite bool) float64 {
				right := 0
				for i := range pulses {
					s := u.Trigger(lsl.Detector(i%lsl.Detectors), c.keV, multiSite).Science
					if _, is := s.Rejection(); is {
						rejected++
					} else if s.Multiple() == multiSite {
						right++
					}
				}
				return 100 * float64(right) / pulses
			}
			singles, multiples := rightShare(false), rightShare(true)
			t.Logf("single-site called single %.1f %%, multi-site called multiple %.1f %%, rejected %.2f %%",
				singles, multiples, 50*float64(rejected)/pulses)
			g.Expect(singles).To(BeNumerically(">", c.singlesKept))
			g.Expect(multiples).To(BeNumerically(">", c.multiplesFound))
			g.Expect(rejected).To(BeNumerically("<", 2*pulses/100))
		})
	}
}

func TestEveryDetectorFitsItsFirstPulse(t *testing.T) {
	g, u := NewWithT(t), NewUnit(2)
	for d := range lsl.Detector(lsl.Detectors) {
		g.Expect(u.Trigger(d, 800, false).Science.Unpack(defaultTemplates)).Error().NotTo(HaveOccurred())
		g.Expect(u.baselines[d].level).To(BeNumerically("~", pedestal, 0.5))
	}
}

func TestLabelsWrap(t *testing.T) {
	g, u := NewWithT(t), NewUnit(3)
	for i := 1; i < 2100; i++ {
		g.Expect(u.Trigger(7, 300, false).ID).To(Equal(hsl.Word(0x8000 | i%1024<<5 | 7)))
	}
}

func TestSeedDecidesEvents(t *testing.T) {
	g := NewWithT(t)
	first := func(seed uint64) Event { return NewUnit(seed).Trigger(0, 700, true) }
	g.Expect(first(4)).To(Equal(first(4)))
	g.Expect(first(4).Curve).NotTo(Equal(first(5).Curve))
}

func TestCurveHoldsTheEnergy(t *testing.T) {
	g := NewWithT(t)
	curve := NewUnit(6).Trigger(0, 1000, true).Curve
	g.Expect(curve[0]).To(BeEquivalentTo(200))
	area := 0.0
	for _, sample := range curve[1:] {
		area += float64(sample) - pedestal
	}
	g.Expect(area).To(BeNumerically("~", 2200, 50))
}

func TestEnergiesOutOfRange(t *testing.T) {
	g, u := NewWithT(t), NewUnit(7)
	for _, keV := range []float64{math.NaN(), math.Inf(-1), -5, 0, 50, 8000, 1e300, math.Inf(1)} {
		e := u.Trigger(1, keV, true)
		_, rejected := e.Science.Rejection()
		g.Expect(rejected).To(BeTrue(), "%v keV", keV)
		g.Expect(e.Curve).To(HaveEach(BeNumerically("<=", 511)))
	}
}

func TestTriggerDoesNotAllocate(t *testing.T) {
	u := NewUnit(8)
	NewWithT(t).Expect(testing.AllocsPerRun(100, func() { u.Trigger(2, 600, true) })).To(BeZero())
}

func BenchmarkTrigger(b *testing.B) {
	u := NewUnit(1)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		u.Trigger(lsl.Detector(i%lsl.Detectors), 700, i%2 == 0)
	}
}

func BenchmarkNewUnit(b *testing.B) {
	for b.Loop() {
		NewUnit(1)
	}
}
