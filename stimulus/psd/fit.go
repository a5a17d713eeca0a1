package psd

import "math"

// searchReach is how far the double fit moves one of its templates from the best single one.
const searchReach = 2

// curve is a template, or a pulse made ready for fitting. Bins that are not in use are 0.
type curve [maxBins]float64

// dot keeps four sums, so that each addition need not wait for the one before.
func dot(f, g *curve) float64 {
	var a, b, c, d float64
	for i := 0; i <= maxBins-4; i += 4 {
		a += f[i] * g[i]
		b += f[i+1] * g[i+1]
		c += f[i+2] * g[i+2]
		d += f[i+3] * g[i+3]
	}
	return a + b + c + d
}

// fit is steps 3 and 4: the best single template, then the best pair. Alpha is TTP1's share, 0 to 1.
// Each χ² lacks the pulse's product with itself, which is the same for every candidate.
func (l *library) fit(shape *curve) Fit {
	var products [maxTemplates]float64
	single, least := 0, math.Inf(1)
	for i := range l.templates {
		t := &l.templates[i]
		products[i] = dot(shape, &t.shape)
		if chi2 := t.products[i] - 2*products[i]; chi2 < least {
			single, least = i, chi2
		}
	}

	best := Fit{TTP1: single, TTP2: single, Alpha: 1}
	for near := max(single-searchReach, 0); near <= min(single+searchReach, len(l.templates)-1); near++ {
		t := &l.templates[near]
		shared := t.products[near] - products[near]
		alone := shared - products[near]
		for other := range l.templates {
			n := shared + products[other] - t.products[other]
			alpha := n * t.inverseDistances[other]
			if chi2 := alone - alpha*n; chi2 < least && alpha > 0 && alpha < 1 {
				best, least = Fit{TTP1: other, TTP2: near, Alpha: alpha}, chi2
			}
		}
	}
	return best
}

// smallerFirst opens step 5.
func (f Fit) smallerFirst() Fit {
	if f.Alpha > 0.5 {
		return Fit{TTP1: f.TTP2, TTP2: f.TTP1, Alpha: 1 - f.Alpha}
	}
	return f
}

// multiple is the verdict of step 5: the second site is both far enough away and large enough.
func (b *band) multiple(f Fit) bool {
	switch spacing := f.TTP1 - f.TTP2; {
	case spacing < -int(b.dttpMin):
		return f.Alpha >= b.maxThresNeg.value()
	case spacing > int(b.dttpMax):
		return f.Alpha >= b.maxThresPos.value()
	}
	return false
}
