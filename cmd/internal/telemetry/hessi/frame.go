package hessi

import (
	"encoding/binary"

	"example.com/egse/internal/ccsds/coding"
)

// Channel is a virtual channel.
type Channel int8

// The channels. Bare stands for none, when packets come without frames.
const (
	Bare Channel = iota - 1
	liveHealth
	recordedHealth
	liveScience
	recordedScience
	FillChannel Channel = 7
)

const (
	spacecraftID = 0xA7
	// frameStatus has the secondary header's flag and a segment length id of 3.
	frameStatus, secondaryHeaderID = 0x9800, 0x06

	transmitTimeAt = 7
	packetAt       = transmitTimeAt + 6
	controlWordAt  = packetAt + PacketSize
)

// Frame is a transfer frame. The fields after Ours are set only if that is.
type Frame struct {
	coding.Frame
	Version    uint8
	Spacecraft uint16
	Channel    Channel

	Ours                      bool
	MasterCount, ChannelCount uint8
	Time                      Time
	Control                   ControlWord
}

// ControlWord is the CLCW, which tells of the uplink.
type ControlWord uint32

// ControlFields are the names of what [ControlWord.Fields] gives.
var ControlFields = [...]string{"no_rf", "no_bit_lock", "lockout", "wait", "retransmit"}

// Fields gives the flags, and the number of the telecommand frame that is expected next.
func (w ControlWord) Fields() (flags [len(ControlFields)]bool, report uint8) {
	for i := range flags {
		flags[i] = w&(0x8000>>i) != 0
	}
	return flags, uint8(w)
}

func frameID(c Channel) uint16 { return spacecraftID<<4 | uint16(c)<<1 | 1 }

func isOurs(frame []byte) bool { return binary.BigEndian.Uint16(frame)>>4 == spacecraftID }

func wellFormed(frame []byte) bool {
	return isOurs(frame) && frame[1]&1 == 1 && binary.BigEndian.Uint16(frame[4:]) == frameStatus && frame[6] == secondaryHeaderID
}

func parseFrame(raw coding.Frame) Frame {
	b := raw.Data[:]
	id := binary.BigEndian.Uint16(b)
	f := Frame{Frame: raw, Version: uint8(id >> 14), Spacecraft: id >> 4 & 0x3FF,
		Channel: Channel(id >> 1 & 7), Ours: isOurs(b)}
	if f.Version == 1 { // An AOS frame.
		f.Spacecraft, f.Channel = id>>6&0xFF, Channel(id&0x3F)
	}
	if f.Ours {
		f.MasterCount, f.ChannelCount, f.Time = b[2], b[3], readTime(b[transmitTimeAt:])
		f.Control = ControlWord(binary.BigEndian.Uint32(b[controlWordAt:]))
	}
	return f
}
