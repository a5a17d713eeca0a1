// Package lsl encodes and decodes the packets of the DFEE's Low Speed Link: the three
// configuration packets, the commands and the housekeeping blocks. It also holds the
// parameter table, the interface profile and the health rules. It does no I/O of its own.
//
// Names are those of the DFEE User Manual. As there, bytes count from 1 and bit 0 is the
// most significant.
package lsl

import "time"

// Detector is a germanium detector and its AFEE channel, 0 to 18.
type Detector uint8

// Detectors is the number of detectors. It has no type, so that it can size arrays;
// range over Detector(Detectors) to visit them.
const Detectors = 19

// Clocks counts periods of the ASIC's 20 MHz oscillator.
type Clocks int64

// The unit's time base.
const (
	ClockPeriod            = 50 * time.Nanosecond
	FramePeriod            = 125 * time.Millisecond
	FramesPerSecond        = 8
	ClocksPerFrame  Clocks = 2_500_000
)

// Duration is how long c lasts on an exact oscillator.
func (c Clocks) Duration() time.Duration { return time.Duration(c) * ClockPeriod }

// Position is a place in a packet, as the manual's tables give it.
type Position struct{ Byte, Bit int }

func (p Position) offset() int { return (p.Byte-1)*8 + p.Bit }

func (p Position) plus(bits int) Position {
	offset := p.offset() + bits
	return Position{offset/8 + 1, offset % 8}
}

func (p Position) read(packet []byte, bits int) (value uint32) {
	for i := p.offset(); i < p.offset()+bits; i++ {
		value = value<<1 | uint32(packet[i/8]>>(7-i%8)&1)
	}
	return value
}

// write expects the bits to be clear.
func (p Position) write(packet []byte, bits int, value uint32) {
	for i := p.offset() + bits - 1; i >= p.offset(); i-- {
		packet[i/8] |= byte(value&1) << (7 - i%8)
		value >>= 1
	}
}
