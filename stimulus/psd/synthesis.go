package psd

import "math/bits"

// The assumed analogue chain.
const (
	pedestal       = 45.0 // Counts.
	areaPerKeV     = 2.2  // Counts times bins. Pulses saturate from about 2 MeV.
	keVPerEstimate = 5.0
	triggerBin     = 20
	leastShare     = 0.1 // Of the energy, at either site of a multi-site pulse.

	typicalKeV  = 500.0
	overloadKeV = 1e6 // Far past full scale, and still safe to convert to an integer.
)

// defaultCorrections undo the mismatch of the synthetic ADCs.
var defaultCorrections = [adcCount]Correction{{0, 0}, {24, -30}, {-18, 22}, {10, 14}}

var adcMismatch = func() (adcs [adcCount]linear) {
	for i, c := range defaultCorrections {
		adcs[i] = c.linear().inverse()
	}
	return adcs
}()

// synthesise draws one or two sites evenly through the crystal, and digitises their current with noise.
func (u *Unit) synthesise(keV float64, multiSite bool) (samples Samples) {
	currents := siteCurrents()
	phase := u.random.Uint64() % phases
	var current [shapeBins]float64
	deposit := func(keV float64) {
		for i, c := range &currents[siteAt(u.uniform())][phase] {
			current[triggerBin+i] += keV * areaPerKeV * c
		}
	}
	if multiSite {
		second := keV * (leastShare + (0.5-leastShare)*u.uniform())
		deposit(second)
		keV -= second
	}
	deposit(keV)

	for i := 0; i < shapeBins; i += adcCount {
		r := u.random.Uint64()
		for k, adc := range &adcMismatch {
			samples[i+k] = digitise(adc.apply(pedestal + current[i+k] + noise(uint16(r>>(16*k)))))
		}
	}
	return samples
}

// noise is binomial, with a deviation of one count. It is close to normal, and four samples cost one draw.
func noise(random uint16) float64 { return float64(bits.OnesCount16(random)-8) / 2 }
