package psd

import "fmt"

// Rejection is the reason why a pulse was not fitted: the manual's error code, 0 to 15.
type Rejection uint8

const (
	noLibrary Rejection = iota
	saturated
	areaTooSmall
	peakTooEarly
	peakTooLate
	baselineTooLow
	startsInBaseline
	endsInBaseline
	endsTooLate
	tooShort
	tooLong
	invalidDetector
	areaNotPositive
	baselineTooHigh
	baselineOutlier
	areaTooLarge

	accepted Rejection = 0xFF // What a step returns to let the pulse go on.
)

var rejectionTexts = [...]string{
	noLibrary:        "no valid library is selected",
	saturated:        "the pulse saturates the ADC",
	areaTooSmall:     "the area is below minpulse",
	peakTooEarly:     "the peak is in the first bin",
	peakTooLate:      "the peak is in the last bin",
	baselineTooLow:   "the baseline is below minbase",
	startsInBaseline: "a late pulse starts in the start block",
	endsInBaseline:   "an early pulse ends in the end block",
	endsTooLate:      "the pulse lasts to the last bin",
	tooShort:         "the pulse is too short",
	tooLong:          "the pulse is too long",
	invalidDetector:  "the detector is not 0 to 18",
	areaNotPositive:  "the area is not positive",
	baselineTooHigh:  "the baseline is above maxbase",
	baselineOutlier:  "the baseline is far from its average",
	areaTooLarge:     "the area is above maxpulse",
}

func (r Rejection) Error() string {
	if int(r) >= len(rejectionTexts) {
		return fmt.Sprintf("PSD error %d: unknown code", uint8(r))
	}
	return fmt.Sprintf("PSD error %d: %s", uint8(r), rejectionTexts[r])
}

// science is the code with the S/M flag that goes with it.
func (r Rejection) science() Science {
	switch r {
	case noLibrary, saturated, areaTooSmall, areaTooLarge:
		return multipleFlag | Science(r)
	default:
		return Science(r)
	}
}
