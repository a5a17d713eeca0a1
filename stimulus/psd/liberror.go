package psd

import "fmt"

// LibraryError is the housekeeping code of a failed upload (0x30 to 0x40) or selection (0x41 to 0x4F).
// The errors of [Unit.Upload] and [Unit.Select] wrap one, and say what was wrong.
type LibraryError uint8

// A code for a range means "too small", and the one after it "too large".
const (
	uploadCurve     LibraryError = 0x30
	uploadSet       LibraryError = 0x32
	uploadDetector  LibraryError = 0x34
	uploadLength    LibraryError = 0x36
	uploadTemplates LibraryError = 0x38
	uploadStartBins LibraryError = 0x3A
	uploadEndBins   LibraryError = 0x3C
	uploadTimeMid   LibraryError = 0x3E
	selectSet       LibraryError = 0x41
	selectBins      LibraryError = 0x43
	selectTemplates LibraryError = 0x45
	storedTemplates LibraryError = 0x47
	storedStartBins LibraryError = 0x4A
	storedEndBins   LibraryError = 0x4C
	storedTimeMid   LibraryError = 0x4E
)

// Codes that stand alone.
const (
	writeFailed   LibraryError = 0x40
	blocksOverlap LibraryError = 0x49
)

func (e LibraryError) Error() string { return fmt.Sprintf("PSD library error 0x%02X", uint8(e)) }

// limit is a value with its range.
type limit struct {
	name             string
	value, low, high int
	tooSmall         LibraryError
}

func firstViolation(limits ...limit) error {
	for _, l := range limits {
		if l.value >= l.low && l.value <= l.high {
			continue
		}
		code := l.tooSmall
		if l.value > l.high {
			code++
		}
		return fmt.Errorf("%w: %s is %d; it must be %d to %d", code, l.name, l.value, l.low, l.high)
	}
	return nil
}
