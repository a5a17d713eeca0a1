package psd

import (
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/onsi/gomega"
)

// residual is χ² as defined, with no term dropped or worked out ahead.
func residual(pulse, f, g []float64, alpha float64) (chi2 float64) {
	for i, c := range pulse {
		miss := c - alpha*f[i] - (1-alpha)*g[i]
		chi2 += miss * miss
	}
	return chi2
}

// searchDirectly finds the least χ² by narrowing down alpha for each pair, without the closed form.
func searchDirectly(pulse []float64, templates [][]float64) float64 {
	single, least := 0, math.Inf(1)
	for i, f := range templates {
		if chi2 := residual(pulse, f, f, 1); chi2 < least {
			single, least = i, chi2
		}
	}
	for _, g := range templates[max(single-2, 0):min(single+3, len(templates))] {
		for _, f := range templates {
			low, high := 0.0, 1.0
			for high-low > 1e-7 {
				if mid := (low + high) / 2; residual(pulse, f, g, mid-1e-8) < residual(pulse, f, g, mid+1e-8) {
					high = mid
				} else {
					low = mid
				}
			}
			least = min(least, residual(pulse, f, g, low))
		}
	}
	return least
}

func TestFastFitFindsTheLeastChiSquared(t *testing.T) {
	g, random, u := NewWithT(t), rand.New(rand.NewPCG(2, 2)), poweredUp(1)
	for trial := range 600 {
		// Even trials use the default templates; odd ones use noise, with negative samples and a duplicate.
		count, bins := 1+random.IntN(defaultTemplates), 40+random.IntN(25)
		stored := defaultCurves()[:]
		if trial%2 == 1 {
			count, bins = 1+random.IntN(maxTemplates), 6+random.IntN(59)
			stored = make([]record, count)
			for i := range stored {
				for bin := range stored[i] {
					stored[i][bin] = uint32(random.IntN(1000) - 50)
				}
			}
			stored[random.IntN(count)] = stored[0]
		}
		templates := make([][]float64, count)
		for i := range templates {
			g.Expect(u.Upload(Block{Curve: int16(i), Data: stored[i][:]})).To(Succeed())
			area := 0.0
			for _, word := range stored[i][:bins] {
				area += float64(int32(word))
			}
			for _, word := range stored[i][:bins] {
				templates[i] = append(templates[i], float64(int32(word))/area)
			}
		}
		g.Expect(u.Upload(parameterBlock(func(p *parameters) { p.templates = maxTemplates }))).To(Succeed())
		g.Expect(u.Select(0, Selection{Bins: int16(bins), Templates: int16(count)})).To(Succeed())

		var shape curve
		a, b, share := templates[random.IntN(count)], templates[random.IntN(count)], random.Float64()
		for i := range bins {
			shape[i] = share*a[i] + (1-share)*b[i] + 0.002*random.NormFloat64()
		}
		fit := u.libraries[0].fit(&shape).smallerFirst()
		g.Expect(fit.Alpha).To(BeNumerically("~", 0.25, 0.25))
		g.Expect(residual(shape[:bins], templates[fit.TTP1], templates[fit.TTP2], fit.Alpha)).
			To(BeNumerically("~", searchDirectly(shape[:bins], templates), 1e-9), "trial %d", trial)
	}
}
