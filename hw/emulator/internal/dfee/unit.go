package dfee

import (
	"bytes"
	"time"

	"example.com/egse/stimulus"
)

// unit is the DFEE with its cables and its supply.
type unit struct {
	*build
	inputs   *inputs
	software *software // Nil when the unit is off.
	line     []byte
}

func newUnit(b *build) *unit {
	u := &unit{build: b, inputs: newInputs(b)}
	if b.Powered {
		u.power(true, -time.Minute)
	}
	return u
}

func (u *unit) power(on bool, now time.Duration) {
	if !on {
		u.software = nil
	} else if u.software == nil {
		u.software = powerOn(u.build, now)
	}
}

// frameInput is what reaches a powered unit in one frame.
type frameInput struct {
	*software
	inputs *inputs
	edge   bool
	pulses []stimulus.Pulse
}

// frame plays 125 ms, and returns what a transfer of so many words reads from the HSL.
func (u *unit) frame(edge bool, pulses []stimulus.Pulse, words int) []byte {
	in := frameInput{u.software, u.inputs, edge, pulses}
	if u.software != nil {
		u.frameIn.pass(&in)
	}
	u.inputs.nextFrame()
	var packet []byte
	if u.software != nil {
		packet = u.software.frame(u.inputs, in.edge, in.pulses, words)
		if u.idlePacket != nil && u.software.run == nil {
			packet = u.idlePacket(&in, words)
		}
	}
	if len(packet) >= 2*words {
		return packet[:2*words]
	}
	const idleLevel = 0xFF
	u.line = append(append(u.line[:0], packet...), bytes.Repeat([]byte{idleLevel}, 2*words-len(packet))...)
	return u.line
}

func (u *unit) exchange(command []byte, now time.Duration) (reply []byte, latency time.Duration) {
	if u.software == nil {
		return nil, 0
	}
	return u.software.exchange(command, now)
}
