// Package stimulus makes the detector pulses that a box plays into the DFEE: from a [Script],
// from a pulse list ([ReadList]), or drawn at the rates seen in orbit ([Flight]).
package stimulus

import (
	"fmt"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Line is one of the DFEE's 40 pulse inputs.
type Line uint8

// The lines that belong to no channel, and the number of lines.
const (
	PSD   = Line(hsl.PSD)
	ACS   = PSD + lsl.Detectors + 1
	Lines = ACS + 1
)

// Afee is a channel's nominal time tag.
func Afee(d lsl.Detector) Line { return Line(d) }

// Sat is a channel's saturating time tag.
func Sat(d lsl.Detector) Line { return PSD + 1 + Line(d) }

// CarriesWords tells whether a serial line for energies or ids goes with this line.
func (l Line) CarriesWords() bool { return l <= PSD }

func (l Line) String() string {
	switch {
	case l < PSD:
		return fmt.Sprint("afee ", uint8(l))
	case l == PSD:
		return "psd"
	case l < ACS:
		return fmt.Sprint("sat ", uint8(l-Sat(0)))
	}
	return "acs"
}

// Nanos is a time of up to a second, in nanoseconds. It keeps a [Pulse] at 16 bytes.
type Nanos int32

// MaxWidth bounds a pulse's width and its word's delay.
const MaxWidth = time.Second

// Duration converts n.
func (n Nanos) Duration() time.Duration { return time.Duration(n) }

// Pulse is one pulse on one line. Its word is complete WordDelay after the pulse ends.
type Pulse struct {
	Start, Width, WordDelay Nanos
	Word                    hsl.Word
	Line                    Line
	HasWord                 bool
}

// Typical widths.
const (
	TagWidth        = 23 * time.Microsecond
	SaturationWidth = 102 * time.Microsecond
	PSDWidth        = 500 * time.Nanosecond
)

// Tag is a nominal tag with its energy.
func Tag(d lsl.Detector, energy hsl.Word) Pulse {
	return Pulse{Line: Afee(d), Width: Nanos(TagWidth), Word: energy, HasWord: true}
}

// Saturation is a saturating tag.
func Saturation(d lsl.Detector) Pulse { return Pulse{Line: Sat(d), Width: Nanos(SaturationWidth)} }

// PSDTag is a PSD tag with its id.
func PSDTag(id hsl.Word) Pulse {
	return Pulse{Line: PSD, Width: Nanos(PSDWidth), Word: id, HasWord: true}
}

// Shield is an ACS pulse.
func Shield(width time.Duration) Pulse { return Pulse{Line: ACS, Width: Nanos(width)} }

// After moves the pulse later, or earlier for a negative d.
func (p Pulse) After(d time.Duration) Pulse {
	p.Start += Nanos(d)
	return p
}

// Lasting sets the pulse's width.
func (p Pulse) Lasting(width time.Duration) Pulse {
	p.Width = Nanos(width)
	return p
}

// WordAt makes the word complete this long after the pulse's leading edge. Set the width first.
func (p Pulse) WordAt(d time.Duration) Pulse {
	p.WordDelay = Nanos(d) - p.Width
	return p
}

// WithoutWord sends no energy or id.
func (p Pulse) WithoutWord() Pulse {
	p.Word, p.HasWord = 0, false
	return p
}

// Valid tells whether a box can play the pulse, with Start counted from the beginning of a frame.
func (p *Pulse) Valid() bool {
	return p.Line < Lines && uint32(p.Start) < uint32(lsl.FramePeriod) &&
		uint32(p.Width-1) < uint32(MaxWidth) && uint32(p.WordDelay) <= uint32(MaxWidth) &&
		(p.Line.CarriesWords() || !p.HasWord)
}

// Source gives pulses frame by frame.
type Source interface {
	// Next appends the next frame's pulses to dst, in order of Start, which counts from that frame's beginning.
	Next(dst []Pulse) ([]Pulse, error)
}

// Seeded is a source that its recipe recreates, so that a recording need not hold its pulses.
type Seeded interface {
	Source
	Recipe() string
}
