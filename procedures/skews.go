package procedures

import (
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// checkSkews records each path's delay against the typical AFEE tag's, less the cable delays that the bench file gives.
// What is left is the unit's own, if those are right, and the bench file may set a limit on it.
func (d *DFEE) checkSkews(skews [stimulus.Lines]float64) {
	const clock, surveyNoise = float64(lsl.ClockPeriod), 0.2
	var nanos [stimulus.Lines]float64
	for line, skew := range skews {
		nanos[line] = skew * clock
		if cables := d.session.Setup.CableDelays; len(cables) == len(nanos) {
			nanos[line] -= cables[line]
		}
	}
	typical := median(nanos[:lsl.Detectors])
	skewOf := func(path string, line stimulus.Line) Measurement {
		return Measure("skew of the "+path, nanos[line]-typical).In("ns")
	}
	judge := func(m Measurement) {
		if limit := d.Limits().SkewNanos; limit > 0 {
			m.Uncertain((2*d.Uncertainty().Edge + surveyNoise) * clock).To(BeWithin(limit, 0))
		} else {
			m.Record()
		}
	}
	for channel := range lsl.Detector(lsl.Detectors) {
		judge(skewOf("nominal tag's path", stimulus.Afee(channel)).On(channel))
	}
	for channel := range lsl.Detector(lsl.Detectors) {
		judge(skewOf("saturating tag's path", stimulus.Sat(channel)).On(channel))
	}
	judge(skewOf("PSD's path", stimulus.PSD))
	judge(skewOf("ACS path", stimulus.ACS))
}
