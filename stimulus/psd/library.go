package psd

import (
	"fmt"

	"example.com/egse/lsl"
)

// Selection says which part of a detector's stored library the analysis uses.
type Selection struct {
	// Set is 0 or 1. Only its low three bits count, unless it is negative.
	Set int16
	// Bins is how many of each template's bins are fitted, 6 to 64.
	Bins int16
	// Templates is how many templates are fitted, from the first on. [Science.Unpack] needs it.
	Templates int16
}

// Select makes a stored library the detector's working one: the manual's correlate.
// If it fails, the detector's pulses get error code 0 until a selection succeeds.
// The error wraps a [LibraryError], unless the detector does not exist.
func (u *Unit) Select(d lsl.Detector, s Selection) (err error) {
	if d >= lsl.Detectors {
		return fmt.Errorf("selecting a PSD library: the detector is %d; it must be 0 to %d", d, lsl.Detectors-1)
	}
	if u.libraries[d], err = u.eeprom.load(d, s); err != nil {
		return fmt.Errorf("selecting set %d for detector %d: %w", s.Set, d, err)
	}
	return nil
}

// library is a selected library, with every term that does not depend on the pulse worked out.
type library struct {
	parameters parameters
	bins       int
	templates  []template
}

type template struct {
	shape curve // Of unit area.
	// With each template in turn: the inner product, and 1/d, or 0 where the two are alike.
	products, inverseDistances [maxTemplates]float64
}

func (e *eeprom) load(d lsl.Detector, s Selection) (*library, error) {
	if s.Set > 0 {
		s.Set &= 0b111
	}
	if err := firstViolation(
		limit{"the set", int(s.Set), 0, librarySets - 1, selectSet},
		limit{"the number of bins", int(s.Bins), minBins, maxBins, selectBins},
	); err != nil {
		return nil, err
	}
	stored := &e.sets[s.Set][d]
	p := decodeParameters(&stored[parameterSlot])
	if err := p.check(storedTemplates, storedStartBins, storedEndBins, storedTimeMid); err != nil {
		return nil, err
	}
	if bins := int(p.startBins) + int(p.endBins); bins >= shapeBins {
		return nil, fmt.Errorf("%w: the start and end blocks take %d bins; they must take fewer than %d", blocksOverlap, bins, shapeBins)
	}
	if err := firstViolation(limit{"the number of templates", int(s.Templates), 1, int(p.templates), selectTemplates}); err != nil {
		return nil, err
	}

	l := &library{parameters: p, bins: int(s.Bins), templates: make([]template, s.Templates)}
	for i := range l.templates {
		shape := l.templates[i].shape[:l.bins]
		for bin := range shape {
			shape[bin] = stored[i].sample(bin)
		}
		area := sum(shape)
		if area <= 0 {
			return nil, fmt.Errorf("%w: template %d has no positive area; upload it", storedTemplates, i)
		}
		for bin := range shape {
			shape[bin] /= area
		}
	}
	l.correlate()
	return l, nil
}

func (l *library) correlate() {
	for i := range l.templates {
		f := &l.templates[i]
		f.products[i] = dot(&f.shape, &f.shape)
		for j := range i {
			g := &l.templates[j]
			product := dot(&f.shape, &g.shape)
			f.products[j], g.products[i] = product, product
			if d := f.products[i] + g.products[j] - 2*product; d > 0 {
				f.inverseDistances[j], g.inverseDistances[i] = 1/d, 1/d
			}
		}
	}
}
