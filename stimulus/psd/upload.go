package psd

import (
	"fmt"

	"example.com/egse/lsl"
)

const (
	librarySets  = 2
	maxTemplates = 38
	maxBins      = 64
	minBins      = 6
)

// ParameterCurve is the curve number of a library's parameter block.
const ParameterCurve = 255

// Block is one library upload. Its numbers are the signed 16-bit words that the unit checks.
type Block struct {
	Detector, Set int16
	// Curve is a template's number, 0 to 37, or ParameterCurve.
	Curve int16
	// Data is up to 64 words, of which the low 24 bits count: a template's signed samples
	// at any scale, or the 46 words of a parameter block.
	Data []uint32
}

// Upload stores a block in the EEPROM. The analysis uses it from the next [Unit.Select].
// A block that fails its checks changes nothing. The error wraps a [LibraryError].
func (u *Unit) Upload(b Block) error {
	if err := u.store(b); err != nil {
		return fmt.Errorf("uploading curve %d of set %d for detector %d: %w", b.Curve, b.Set, b.Detector, err)
	}
	return nil
}

func (u *Unit) store(b Block) error {
	slot, lastSlot, shortest := int(b.Curve), maxTemplates-1, 1
	if b.Curve == ParameterCurve {
		slot, lastSlot, shortest = parameterSlot, parameterSlot, parameterWords
	}
	if err := firstViolation(
		limit{"the curve", slot, 0, lastSlot, uploadCurve},
		limit{"the set", int(b.Set), 0, librarySets - 1, uploadSet},
		limit{"the detector", int(b.Detector), 0, lsl.Detectors - 1, uploadDetector},
		limit{"the length", len(b.Data), shortest, maxBins, uploadLength},
	); err != nil {
		return err
	}
	var r record
	copy(r[:], b.Data)
	if b.Curve == ParameterCurve {
		p := decodeParameters(&r)
		if err := p.check(uploadTemplates, uploadStartBins, uploadEndBins, uploadTimeMid); err != nil {
			return err
		}
	}
	return u.eeprom.write(&u.eeprom.sets[b.Set][b.Detector][slot], &r)
}

// record is one stored curve.
type record [maxBins]uint32

// sample reads a word as a signed 24-bit number.
func (r *record) sample(bin int) float64 { return float64(int32(r[bin]<<8) >> 8) }

// parameterSlot follows the templates, where no template's number reaches it.
const parameterSlot = maxTemplates

type storedLibrary [maxTemplates + 1]record

type eeprom struct {
	sets     [librarySets][lsl.Detectors]storedLibrary
	deadBits uint32 // Data bits that stay 0, as in a worn part.
}

func (e *eeprom) write(to, from *record) error {
	for i, word := range from {
		to[i] = word &^ e.deadBits
	}
	if *to != *from {
		return fmt.Errorf("%w: the EEPROM does not read back what was written", writeFailed)
	}
	return nil
}
