package psd

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
)

// unitWith has the default templates on detector 0, and no baseline averaging unless change asks for it.
func unitWith(g Gomega, change func(*parameters)) *Unit {
	u, p := poweredUp(1), defaultParameters()
	p.averageShare, p.maxOutliers = 0, 0
	if change != nil {
		change(&p)
	}
	g.Expect(u.loadDefaultLibrary(0)).To(Succeed())
	g.Expect(u.Upload(Block{Curve: ParameterCurve, Data: p.encode()})).To(Succeed())
	g.Expect(u.Select(0, Selection{Bins: 64, Templates: 26})).To(Succeed())
	return u
}

// run is a level from one bin up to another.
type run struct {
	from, to int
	level    uint16
}

func drawn(base uint16, runs ...run) *Samples {
	var s Samples
	for _, r := range append([]run{{0, shapeBins, base}}, runs...) {
		for i := r.from; i < r.to; i++ {
			s[i] = r.level
		}
	}
	return &s
}

func TestEveryErrorCode(t *testing.T) {
	good := run{25, 45, 100}
	cases := []struct {
		want     Science
		detector lsl.Detector
		samples  *Samples
		change   func(*parameters)
	}{
		{want: 0x8000, detector: 1, samples: drawn(45, good)},
		{want: 0x8001, samples: drawn(45, good, run{30, 31, 511})},
		{want: 0x8002, samples: drawn(45, run{25, 45, 55})},
		{want: 3, samples: drawn(45, run{0, 20, 100})},
		{want: 4, samples: drawn(45, good, run{95, 96, 200})},
		{want: 5, samples: drawn(19, good)},
		{want: 6, samples: drawn(45, run{16, 50, 100}, run{45, 46, 120})},
		{want: 7, samples: drawn(45, run{30, 80, 100})},
		{want: 8, samples: drawn(45, run{70, 96, 100})},
		{want: 9, samples: drawn(45, run{30, 33, 300})},
		{want: 9, samples: drawn(45, run{92, 94, 300}), change: func(p *parameters) { p.minDuration = 2 }}, // In step 3.
		{want: 10, samples: drawn(45, run{10, 70, 100})},
		{want: 11, detector: 19, samples: drawn(45, good)},
		{want: 12, samples: drawn(45, run{20, 40, 0}, run{40, 41, 60})},
		{want: 12, samples: drawn(45, run{1, 12, 200}, run{20, 25, 210}, run{25, 75, 20})}, // In step 3.
		{want: 13, samples: drawn(101, run{25, 45, 200})},
		{want: 14, samples: drawn(45, good), change: func(p *parameters) { p.maxOutliers = 1 }},
		{want: 0x800F, samples: drawn(45, run{25, 45, 400})},
	}
	g, codes := NewWithT(t), map[Rejection]bool{}
	for _, c := range cases {
		got := unitWith(g, c.change).Analyse(c.detector, c.samples)
		g.Expect(got).To(Equal(c.want))
		code, _ := got.Rejection()
		g.Expect(code).To(MatchError(MatchRegexp(fmt.Sprintf(`^PSD error %d: \w`, c.want&15))))
		codes[code] = true
	}
	g.Expect(codes).To(HaveLen(16))
}

func TestPulsesJustInsideTheLimitsAreFitted(t *testing.T) {
	g := NewWithT(t)
	for name, samples := range map[string]*Samples{
		"saturation":                   drawn(45, run{25, 45, 100}, run{30, 31, 510}),
		"minbase":                      drawn(20, run{25, 45, 100}),
		"maxbase":                      drawn(100, run{25, 45, 200}),
		"minpulse":                     drawn(45, run{25, 35, 78}),
		"maxpulse":                     drawn(45, run{25, 45, 309}),
		"shortest":                     drawn(45, run{30, 34, 300}),
		"longest":                      drawn(45, run{10, 69, 100}),
		"late, after the start block":  drawn(45, run{17, 50, 100}, run{45, 46, 120}),
		"early, before the end block":  drawn(45, run{30, 79, 100}),
		"late, in the end block":       drawn(45, run{70, 94, 100}),
		"early, in the start block":    drawn(45, run{5, 30, 100}),
		"peak at time_mid, thus early": drawn(45, run{10, 50, 100}, run{40, 41, 120}),
	} {
		g.Expect(unitWith(g, nil).Analyse(0, samples).Unpack(26)).Error().NotTo(HaveOccurred(), name)
	}
}

func TestGainCorrection(t *testing.T) {
	g := NewWithT(t)
	u := unitWith(g, nil)
	u.CorrectADCs([4]Correction{{0, 0}, {100, 0}, {0, -40}, {-128, 127}})
	var p pulse
	g.Expect(p.prepare(drawn(40, run{24, 44, 100}), &u.adcs, &baseline{}, &u.libraries[0].parameters)).To(Equal(accepted))
	for i, want := range []float64{100, 105, 98, 99.95} {
		g.Expect(p.current[24+i]).To(BeNumerically("~", want, 1e-9))
	}

	// Saturation is judged in the ADC's own counts.
	g.Expect(u.Analyse(0, drawn(45, run{25, 45, 100}, run{29, 30, 510})).Unpack(26)).Error().NotTo(HaveOccurred())
	g.Expect(u.Analyse(0, drawn(45, run{25, 45, 100}, run{31, 32, 511}))).To(Equal(saturated.science()))
}

func TestBaselineAverage(t *testing.T) {
	g := NewWithT(t)
	u := unitWith(g, func(p *parameters) { p.averageShare, p.outlier, p.maxOutliers = 204, 10, 2 })
	u.baselines[0].level = 40
	for i, step := range []struct {
		base    uint16
		outlier bool
		average float64
	}{
		{50, false, 42}, {62, true, 42}, {62, true, 42}, {42, false, 42}, // A good pulse ends the run.
		{62, true, 42}, {62, true, 42}, {62, false, 46}, {62, true, 46},
	} {
		got := u.Analyse(0, drawn(step.base, run{25, 45, 150}))
		g.Expect(got == baselineOutlier.science()).To(Equal(step.outlier), "pulse %d", i)
		g.Expect(u.baselines[0].level).To(BeNumerically("~", step.average, 1e-9), "pulse %d", i)
	}
	g.Expect(u.baselines[1]).To(BeZero())
}

func TestVerdict(t *testing.T) {
	g := NewWithT(t)
	b := band{dttpMin: 2, dttpMax: 4, maxThresNeg: fractionOf(0.1), maxThresPos: fractionOf(0.3)}
	for fit, multiple := range map[Fit]bool{
		{8, 10, 0.5}: false, {14, 10, 0.5}: false,
		{7, 10, 0.09}: false, {7, 10, 0.11}: true, {7, 10, b.maxThresNeg.value()}: true,
		{15, 10, 0.29}: false, {15, 10, 0.31}: true,
	} {
		g.Expect(b.multiple(fit)).To(Equal(multiple), "%+v", fit)
	}
}

func TestMixtureIsRecoveredAndJudgedByTheNearestBand(t *testing.T) {
	g := NewWithT(t)
	u := unitWith(g, func(p *parameters) {
		p.bands = [bandCount]band{{area: 3000, maxThresNeg: fractionOf(0.2)}, {area: 4000, maxThresNeg: fractionOf(0.4)}}
	})
	templates := u.libraries[0].templates
	for area, multiple := range map[float64]bool{3450: true, 3550: false} {
		samples := drawn(45)
		for i := range maxBins {
			samples[10+i] = digitise(45 + area*(0.3*templates[4].shape[i]+0.7*templates[20].shape[i]))
		}
		word := u.Analyse(0, samples)
		g.Expect(word.Unpack(26)).To(And(
			HaveField("TTP1", 4), HaveField("TTP2", 20), HaveField("Alpha", BeNumerically("~", 0.3, 0.015))))
		g.Expect(word.Multiple()).To(Equal(multiple))
	}
}
