// Package dfee is the model of the unit, with a file for each stage. It takes pulses and link bytes and gives link
// bytes. The box drives it through [Unit]. A catalogue alters it through the fault points, which start at [Build].
package dfee

import (
	"time"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Options describe the unit and its cables, as [example.com/egse/hw/emulator.Options] does.
// Here they are within range, and the defaults have been filled in.
type Options struct {
	Profile           *lsl.Profile
	Skew              [stimulus.Lines]time.Duration
	Jitter, ReplyTime time.Duration
	DriftPPM          float64
	Seed              uint64
	Powered           bool
}

// Unit is the DFEE with its cables and its supply.
type Unit = unit

// SoundBuild describes a unit with no fault.
func SoundBuild(o Options) *Build { return soundBuild(o) }

// New makes a unit to a build.
func New(b *Build) *Unit { return newUnit(b) }

// Power switches the supply.
func (u *unit) Power(on bool, now time.Duration) { u.power(on, now) }

// Frame plays 125 ms, and returns what a transfer of so many words reads from the HSL.
func (u *unit) Frame(edge bool, pulses []stimulus.Pulse, words int) []byte {
	return u.frame(edge, pulses, words)
}

// Exchange gives the reply to an LSL command, which is empty if the unit is silent.
func (u *unit) Exchange(command []byte, now time.Duration) (reply []byte, latency time.Duration) {
	return u.exchange(command, now)
}
