// Package hw says what an interface box can do. Drivers are in the packages below it.
//
// The box owns time. It makes the 8 Hz edge, counts frames from 1, and runs whether or not the host
// keeps up. The host sends it requests, most of them frames ahead, and reads one ordered stream of
// reports, each stamped with its frame. An emulated box may instead advance only when it is read.
package hw

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/egse/stimulus"
)

// Frame is the number of a 125 ms frame, counted by the box from 1.
type Frame uint32

// Soon stands for a request's frame, and means the next frame that the box can manage.
const Soon Frame = 0

// ReplyTimeout is how long a box waits for the unit's reply.
const ReplyTimeout = 250 * time.Millisecond

// Box is an interface box. One goroutine at a time uses it. An error from it is a fault of the
// bench, never of the unit. The box stays usable after one where it can, so that the unit can be made safe.
type Box interface {
	Info() Info
	// Send hands over a request, and keeps none of its slices. It does not wait for the request's frame.
	// A request that is too late for its frame is an error, from Send or from a later Next.
	Send(Request) error
	// Next waits for the next report, whose slices are valid until the next call.
	Next(context.Context) (Report, error)
	Close() error
}

// Functions is a set of things that a box can do.
type Functions uint8

// The functions.
const (
	LSL Functions = 1 << iota
	HSL
	Clock8Hz
	Pulses
	PowerSwitch
	AllFunctions = PowerSwitch<<1 - 1
)

var functionNames = []string{"lsl", "hsl", "clock", "pulses", "power"}

// Has tells whether f holds all of wanted.
func (f Functions) Has(wanted Functions) bool { return f&wanted == wanted }

func (f Functions) String() string {
	var names []string
	for i, name := range functionNames {
		if f.Has(1 << i) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// MarshalText gives the names, with commas between.
func (f Functions) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads what MarshalText gives.
func (f *Functions) UnmarshalText(text []byte) error {
	*f = 0
	for _, name := range strings.FieldsFunc(strings.ToLower(string(text)), func(r rune) bool { return r == ',' || r == ' ' }) {
		i := slices.Index(functionNames, name)
		if i < 0 {
			return fmt.Errorf("unknown box function %q; they are %v", name, AllFunctions)
		}
		*f |= 1 << i
	}
	return nil
}

// Info is what a box says of itself.
type Info struct {
	Model     string    `json:"model"`
	Serial    string    `json:"serial,omitempty"`
	Firmware  string    `json:"firmware,omitempty"`
	Functions Functions `json:"functions"`
	// Emulated is true when no real unit is behind the box.
	Emulated bool `json:"emulated"`
	// Rehearsal is true when the box says that it is hardware, but is known to be the emulator.
	Rehearsal bool `json:"rehearsal,omitempty"`
	// Bare is true when the link to the box has no check of its own and the host keeps the time,
	// so that neither a damaged reply nor a slow one can be laid to the unit.
	Bare bool `json:"bare,omitempty"`
	// LinkRate is the bytes a second that the link to the host carries each way; 0 is no limit.
	LinkRate int `json:"link_rate,omitempty"`
	// PulseBuffer is how many pulses the box can hold; 0 is no limit.
	PulseBuffer int `json:"pulse_buffer,omitempty"`
}

// Request is one of [Exchange], [Capture], [Clock], [Power], [Play], [Halt] and [Failsafe].
type Request interface {
	// Needs is the function that carries it out, or 0 if every box does.
	Needs() Functions
}

// Tag pairs a [Reply] with its [Exchange].
type Tag uint16

// Exchange sends a command on the LSL and reads up to ReplyLength bytes. It starts just after its frame's edge,
// or as soon after as the line is free. Exchanges go in order of frame, then in the order sent.
type Exchange struct {
	At          Frame
	Tag         Tag
	Command     []byte
	ReplyLength int
}

// Capture clocks Words words from the HSL in every frame from At on. 0 stops the HSL clock.
type Capture struct {
	At    Frame
	Words int
}

// Clock starts or stops the 8 Hz edges to the unit. The box's own frames go on.
type Clock struct {
	At Frame
	On bool
}

// Power switches the unit's supply soon, and is answered by [Switched].
type Power struct{ On bool }

// Play gives a frame's pulses, in order of their start. It cannot be [Soon].
type Play struct {
	At     Frame
	Pulses []stimulus.Pulse
	// Recipe recreates the pulses, if they were drawn from a seed.
	Recipe string
}

// Halt stops the pulses and the capture, and forgets every request that has not begun.
// The 8 Hz clock and the power stay as they are.
type Halt struct{}

// Failsafe gives the box an LSL command to send, once, if the host dies.
type Failsafe struct{ Command []byte }

// Needs implements [Request].
func (Exchange) Needs() Functions { return LSL }

// Needs implements [Request].
func (Capture) Needs() Functions { return HSL }

// Needs implements [Request].
func (Clock) Needs() Functions { return Clock8Hz }

// Needs implements [Request].
func (Power) Needs() Functions { return PowerSwitch }

// Needs implements [Request].
func (Play) Needs() Functions { return Pulses }

// Needs implements [Request].
func (Halt) Needs() Functions { return 0 }

// Needs implements [Request].
func (Failsafe) Needs() Functions { return LSL }

// Report is one of [Tick], [Reply], [Packet], [Switched] and [Recovered].
type Report interface{ report() }

// Tick starts a frame. No frame is skipped.
type Tick struct{ Frame Frame }

// Reply ends an [Exchange]. It has no bytes if the unit stayed silent.
type Reply struct {
	Tag     Tag
	Sent    Frame // In which the command went out.
	Latency time.Duration
	Bytes   []byte
}

// Packet is one HSL transfer. It is reported before the tick of the second frame after its own.
type Packet struct {
	Frame Frame
	Bytes []byte
}

// Switched gives the supply's state after a [Power]. Answer is what an operator replied, who may have declined.
type Switched struct {
	On     bool
	Answer string
}

// Recovered says that the link to the box had trouble that lost nothing.
type Recovered struct{ What string }

func (Tick) report()      {}
func (Reply) report()     {}
func (Packet) report()    {}
func (Switched) report()  {}
func (Recovered) report() {}
