package psd

import (
	"slices"
	"sync"

	"example.com/egse/lsl"
)

const (
	defaultTemplates = 26
	defaultThreshold = 0.006
	templateScale    = 1 << 20 // A template's area as uploaded. No sample then passes 24 bits.
)

func defaultParameters() parameters {
	p := parameters{
		templates: defaultTemplates, startBins: 16, endBins: 16,
		timeMid: 40, minDuration: 5, maxDuration: 60,
		averageShare: 204, outlier: 8, maxOutliers: 1,
		minBase: 20, maxBase: 100,
		minArea: 150 * areaPerKeV, maxArea: 2400 * areaPerKeV,
		saturation: 510, threshold: fractionOf(defaultThreshold),
	}
	// Noise mimics a larger second site in a smaller pulse, so the limit falls with energy.
	for i, keV := range [bandCount]float64{160, 200, 260, 340, 450, 600, 800, 1100, 1500, 2000} {
		share := fractionOf(0.06 + 20/keV)
		p.bands[i] = band{area: uint16(keV * areaPerKeV), dttpMin: 2, dttpMax: 2, maxThresNeg: share, maxThresPos: share}
	}
	return p
}

// defaultCurves has a template for each bin of electron drift. As in a calibration, each is
// the mean of single-site pulses that are lined up on the start which step 2 would find.
var defaultCurves = sync.OnceValue(func() *[defaultTemplates]record {
	curves := new([defaultTemplates]record)
	for i := range curves {
		for _, current := range &siteCurrents()[i*radiiPerBin] {
			rise := slices.IndexFunc(current[:], func(c float64) bool { return c >= defaultThreshold })
			// The first bin of a template is the last below the threshold, which can precede the table.
			for bin := max(1-rise, 0); bin < maxBins && rise-1+bin < maxBins; bin++ {
				curves[i][bin] += uint32(current[rise-1+bin] * templateScale / phases)
			}
		}
	}
	return curves
})

func (u *Unit) loadDefaultLibrary(d lsl.Detector) error {
	curves := defaultCurves()
	for i := range curves {
		if err := u.Upload(Block{Detector: int16(d), Curve: int16(i), Data: curves[i][:]}); err != nil {
			return err
		}
	}
	p := defaultParameters()
	if err := u.Upload(Block{Detector: int16(d), Curve: ParameterCurve, Data: p.encode()}); err != nil {
		return err
	}
	return u.Select(d, Selection{Bins: maxBins, Templates: defaultTemplates})
}
