package psd

import "example.com/egse/lsl"

// Analyse runs steps 0 to 5 on one pulse. It moves the detector's baseline average, and uses no label.
func (u *Unit) Analyse(d lsl.Detector, samples *Samples) Science {
	// Step 0.
	if d >= lsl.Detectors {
		return invalidDetector.science()
	}
	lib := u.libraries[d]
	if lib == nil {
		return noLibrary.science()
	}

	var p pulse
	if r := p.prepare(samples, &u.adcs, &u.baselines[d], &lib.parameters); r != accepted {
		return r.science()
	}
	if r := p.delimit(&lib.parameters); r != accepted {
		return r.science()
	}
	var shape curve
	if r := p.normalise(&shape, lib.bins); r != accepted {
		return r.science()
	}
	fit := lib.fit(&shape).smallerFirst()
	return pack(fit, len(lib.templates), lib.parameters.bandAt(p.area).multiple(fit))
}

// pulse is what the steps have found out so far.
type pulse struct {
	current        [shapeBins]float64 // Gain corrected.
	peak, start    int                // Bins: the manual's ATTP and starttime.
	late           bool               // The peak is after time_mid, so the start block gives the baseline.
	baseline, area float64
}

// prepare is step 1: gain correction, peak, baseline and net area.
func (p *pulse) prepare(samples *Samples, adcs *[adcCount]linear, average *baseline, par *parameters) Rejection {
	peak, highest, total := 0, adcs[0].apply(float64(samples[0])), 0.0
	for i, raw := range samples {
		c := adcs[i%adcCount].apply(float64(raw))
		p.current[i] = c
		total += c
		if c > highest {
			peak, highest = i, c
		}
	}
	switch {
	case highest > adcs[peak%adcCount].apply(float64(par.saturation)):
		return saturated
	case peak == 0:
		return peakTooEarly
	case peak == shapeBins-1:
		return peakTooLate
	}
	p.peak, p.late = peak, peak > int(par.timeMid)

	quiet := p.current[shapeBins-int(par.endBins):]
	if p.late {
		quiet = p.current[:par.startBins]
	}
	if !average.admit(sum(quiet)/float64(len(quiet)), par) {
		return baselineOutlier
	}
	p.baseline, p.area = average.level, total-average.level*shapeBins
	switch {
	case p.baseline < float64(par.minBase):
		return baselineTooLow
	case p.baseline > float64(par.maxBase):
		return baselineTooHigh
	case p.area <= 0:
		return areaNotPositive
	case p.area < float64(par.minArea):
		return areaTooSmall
	case p.area > float64(par.maxArea):
		return areaTooLarge
	}
	return accepted
}

// delimit is step 2: where the pulse starts and ends.
func (p *pulse) delimit(par *parameters) Rejection {
	threshold := p.baseline + par.threshold.value()*p.area
	start, end := p.peak-1, p.peak+1
	for start > 0 && p.current[start] >= threshold {
		start--
	}
	for end < shapeBins-1 && p.current[end] >= threshold {
		end++
	}
	p.start = start
	switch {
	case p.late && start < int(par.startBins):
		return startsInBaseline
	case !p.late && end >= shapeBins-int(par.endBins):
		return endsInBaseline
	case end == shapeBins-1:
		return endsTooLate
	case end-start < int(par.minDuration):
		return tooShort
	case end-start > int(par.maxDuration):
		return tooLong
	}
	return accepted
}

// normalise opens step 3. It fills a zeroed shape with the pulse from its start, less the baseline, at unit area.
func (p *pulse) normalise(shape *curve, bins int) Rejection {
	window := p.current[p.start:min(p.start+bins, shapeBins)]
	if len(window) < minBins {
		return tooShort
	}
	area := sum(window) - p.baseline*float64(len(window))
	if area <= 0 {
		return areaNotPositive
	}
	scale := 1 / area
	for i, c := range window {
		shape[i] = (c - p.baseline) * scale
	}
	return accepted
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
