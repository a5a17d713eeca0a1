// Package telemetry writes and reads SPI's science telemetry: the packets in which the flight
// computer sends the DFEE's housekeeping, events, PSD curves and spectra to the ground.
//
// An [Encoder] turns cycles, seconds and spectra into packets. A [Decoder] takes a file in slices
// of any size, and calls a [Handler] with what it finds. Neither does I/O, and neither is safe for
// concurrent use. docs/reference/telemetry.md lists the layouts that are assumed.
package telemetry

import (
	"fmt"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// OBT is on-board time, with 24 bits of seconds and 24 of fraction.
type OBT uint64

// Lengths of on-board time.
const (
	Second OBT = 1 << 24
	Frame      = Second / lsl.FramesPerSecond
)

const (
	obtWords = 3
	obtSize  = 2 * obtWords
)

// Seconds is the time in seconds, without loss.
func (t OBT) Seconds() float64 { return float64(t) / float64(Second) }

func (t OBT) append(words []hsl.Word) []hsl.Word {
	return append(words, hsl.Word(t>>32), hsl.Word(t>>16), hsl.Word(t))
}

func obtAt(words []hsl.Word) OBT { return OBT(words[0])<<32 | OBT(words[1])<<16 | OBT(words[2]) }

// Mode is SPI's science mode.
type Mode uint8

// The modes, in the order of their photon APIDs.
const (
	Operational Mode = iota
	Emergency
	Calibration
	Diagnostic
)

func (m Mode) String() string {
	if m > Diagnostic {
		return fmt.Sprintf("mode %d", uint8(m))
	}
	return [...]string{"operational", "emergency", "calibration", "diagnostic"}[m]
}

func (m Mode) sends(k hsl.Kind) bool { return m != Calibration && (m != Emergency || k == hsl.ME) }

func (m Mode) sendsCurves() bool { return m != Emergency }
