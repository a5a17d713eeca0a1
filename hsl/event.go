// Package hsl encodes and decodes the packets of the DFEE's High Speed Link. A packet holds the
// single (SE), multiple (ME) and PSD (PE) events of the frame before, then spectra (SP).
// The package does no I/O.
package hsl

import (
	"time"

	"example.com/egse/lsl"
)

// Time is an event's time from the start of its frame, in units of [TimeUnit].
type Time uint16

// TimeUnit is 102.4 µs.
const TimeUnit lsl.Clocks = 2048

// Duration is the start of the unit in which the event fell.
func (t Time) Duration() time.Duration { return (lsl.Clocks(t) * TimeUnit).Duration() }

// Word is an energy or a PSD id, as it came from the AFEE or the PSD.
type Word uint16

const (
	// TimedOut stands in for a word that did not come.
	TimedOut Word = 0
	// GateID is the id of a fake PSD tag that marks an edge of the veto gate.
	GateID Word = 0x1D13
	// PSD is the detector number of a PSD element.
	PSD lsl.Detector = 0x13
	// MaxElements is the most elements in a multiple event.
	MaxElements = 31
	// MaxBlock is the most words in a block's body. A block this long has lost events.
	MaxBlock = 8192
)

const (
	topBit   = 1 << 15
	spareBit = 1 << 14
	lowBits  = 5
	lowMask  = 1<<lowBits - 1
	labelMax = 1<<10 - 1
)

// Energy makes the word for a 14-bit channel of the low or the high range.
func Energy(channel uint16, highRange bool) Word {
	w := Word(spareBit | channel&(spareBit-1))
	if highRange {
		w |= topBit
	}
	return w
}

// Channel splits an energy word.
func (w Word) Channel() (channel uint16, highRange bool) {
	return uint16(w & (spareBit - 1)), w&topBit != 0
}

// ID makes a PSD id. The label counts modulo 1024.
func ID(processed bool, label uint16, d lsl.Detector) Word {
	w := Word(label&labelMax)<<lowBits | Word(d&lowMask)
	if processed {
		w |= topBit
	}
	return w
}

// Processed is the P flag of a PSD id.
func (w Word) Processed() bool { return w&topBit != 0 }

// Label is the running number in a PSD id, in either format.
func (w Word) Label() uint16 { return uint16(w>>lowBits) & labelMax }

// Detector is the detector that a PSD id names.
func (w Word) Detector() lsl.Detector { return lsl.Detector(w & lowMask) }

// WithTiming turns a PSD id into the timing format. It takes ΔT and whether the PSD tag came first or with the AFEE tag.
func (w Word) WithTiming(dt uint8, psdFirst bool) Word {
	return ID(!psdFirst, w.Label(), lsl.Detector(dt))
}

// Timing reads the timing format: how long after the AFEE tag the PSD tag or the gate's edge came.
func (w Word) Timing() lsl.Clocks {
	if w&topBit == 0 {
		return -lsl.Clocks(w & lowMask)
	}
	return lsl.Clocks(w & lowMask)
}

// Single is an SE.
type Single struct {
	Time     Time
	Detector lsl.Detector
	Energy   Word
}

// PSDEvent is a PE.
type PSDEvent struct {
	Time     Time
	Detector lsl.Detector
	Energy   Word
	ID       Word
}

// Element is one tag of a multiple event. DT is its distance from the element before,
// or for the first element a code.
type Element struct {
	Detector lsl.Detector
	DT       uint8
	Word     Word
}

// The first element's DT when the first two tags are one unit apart.
const (
	HighestFirst = 1
	LowestFirst  = 3
)

// Multiple is an ME.
type Multiple struct {
	Time     Time
	Elements []Element
}

// InTimeOrder gives the elements in the order of their tags, with the first element's code resolved:
// its DT is then 0, and the second's is its true distance.
func (m Multiple) InTimeOrder() []Element {
	elements := append([]Element(nil), m.Elements...)
	if len(elements) < 2 || elements[0].DT == 0 {
		return elements
	}
	if (elements[0].Detector < elements[1].Detector) != (elements[0].DT == LowestFirst) {
		elements[0], elements[1] = elements[1], elements[0]
	}
	elements[0].DT, elements[1].DT = 0, 1
	return elements
}

// Spectrum is the body of an SP block.
type Spectrum struct {
	Detector lsl.Detector
	Energies []Word
}

func join(high uint16, low uint8) Word { return Word(high)<<lowBits | Word(low&lowMask) }

func (w Word) split() (high uint16, low uint8) { return uint16(w >> lowBits), uint8(w & lowMask) }

// Append adds the event's two words to a block's body.
func (e Single) Append(body []Word) []Word {
	return append(body, e.Energy, join(uint16(e.Time), uint8(e.Detector)))
}

// Append adds the event's three words to a block's body.
func (e PSDEvent) Append(body []Word) []Word {
	return append(body, e.ID, e.Energy, join(uint16(e.Time), uint8(e.Detector)))
}

// Append adds the event's elements and its label to a block's body.
func (m Multiple) Append(body []Word) []Word {
	for _, e := range m.Elements {
		body = append(body, e.Word, join(uint16(e.DT), uint8(e.Detector)))
	}
	return append(body, join(uint16(m.Time), uint8(len(m.Elements))))
}
