package psd

import (
	"errors"
	"fmt"
)

// Science is the result of one analysis: the S/M flag in bit 15, and below it a packed [Fit] or a [Rejection].
// The PSD never sends 0, which the DPE writes for an event that it could not correlate.
type Science uint16

const (
	multipleFlag Science = 1 << 15
	firstFit             = 16 // Lower values are error codes.
	lastFit              = 1<<15 - 1
)

// Fit is the mixture of two templates that is closest to a pulse.
// TTP1 and TTP2 are the same when no mixture does better than one template.
type Fit struct {
	// TTP1 is the template with the smaller share, TTP2 the one with the larger.
	TTP1, TTP2 int
	// Alpha is TTP1's share of the area, 0 to 0.5.
	Alpha float64
}

// Multiple is the S/M flag: the verdict on a fit, or the flag that goes with an error code.
func (s Science) Multiple() bool { return s&multipleFlag != 0 }

// Rejection gives the error code if the word holds one. The word 0 holds neither a code nor a fit.
func (s Science) Rejection() (code Rejection, rejected bool) {
	if w15 := s &^ multipleFlag; s != 0 && w15 < firstFit {
		return Rejection(w15), true
	}
	return 0, false
}

// Unpack recovers the fit, given how many templates were selected (26 by default). Packing rounds Alpha down.
// If the word holds an error code, the error is that [Rejection].
func (s Science) Unpack(templates int) (Fit, error) {
	if templates < 1 || templates > maxTemplates {
		return Fit{}, fmt.Errorf("psd: the number of templates is %d; it must be 1 to %d", templates, maxTemplates)
	}
	if s == 0 {
		return Fit{}, errors.New("psd: the science word is 0: the DPE found no PSD result for this event")
	}
	if code, rejected := s.Rejection(); rejected {
		return Fit{}, code
	}
	w := int(s&^multipleFlag) - firstFit
	return Fit{
		TTP1:  w % templates,
		TTP2:  w / templates % templates,
		Alpha: float64(w/(templates*templates)) / alphaWeight(templates),
	}, nil
}

func pack(f Fit, templates int, multiple bool) Science {
	// Alpha is cut to whole steps first, or its fraction would spill into the template numbers.
	steps := int(f.Alpha * alphaWeight(templates))
	s := Science(firstFit + (steps*templates+f.TTP2)*templates + f.TTP1)
	if multiple {
		s |= multipleFlag
	}
	return s
}

// alphaWeight is walpha. It spreads alpha over the room that the template numbers leave.
func alphaWeight(templates int) float64 {
	pairs := float64(templates * templates)
	return (lastFit - firstFit - pairs + 1) / (pairs * 0.5)
}
