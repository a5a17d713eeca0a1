package boxproto

import (
	"encoding/binary"
	"fmt"
	"time"

	"example.com/egse/hw"
	"example.com/egse/stimulus"
)

type kind byte

const (
	helloKind    kind = 0x01
	aliveKind    kind = 0x02
	byeKind      kind = 0x03
	pingKind     kind = 0x04
	exchangeKind kind = 0x10
	captureKind  kind = 0x11
	clockKind    kind = 0x12
	powerKind    kind = 0x13
	pulsesKind   kind = 0x14
	haltKind     kind = 0x15
	failsafeKind kind = 0x16

	identityKind kind = 0x81
	tickKind     kind = 0x82
	faultKind    kind = 0x83
	echoKind     kind = 0x84
	replyKind    kind = 0x90
	chunkKind    kind = 0x91
	switchedKind kind = 0x93
)

// Message is one of the types below.
type Message interface {
	kind() kind
	appendTo([]byte) []byte
}

// Messages from the host.
type (
	// Hello starts a session. A follower takes its frames from the leader's sync line.
	Hello struct {
		Version  byte
		Nonce    uint32
		Follower bool
	}
	// Alive feeds the watchdog. It carries the next sequence number without using it up.
	Alive struct{ Done hw.Frame }
	// Bye ends a session with no failsafe command.
	Bye struct{}
	// Ping asks for an Echo.
	Ping struct{ Data []byte }
	// Request carries a request. The pulses of a Play must fit one message: see [Split].
	Request struct{ hw.Request }
)

// Messages from the box.
type (
	// Identity answers Hello.
	Identity struct {
		Version byte
		Nonce   uint32
		Info    hw.Info
	}
	// Tick starts a frame. Rejected is how much noise the box has passed over in this session.
	Tick struct {
		Frame    hw.Frame
		Rejected uint16
	}
	// Fault says that the box could not do as it was told, and has halted.
	Fault struct {
		Code  FaultCode
		Frame hw.Frame
	}
	// Echo returns a Ping's data.
	Echo struct{ Data []byte }
	// Reply ends an exchange.
	Reply hw.Reply
	// Chunk is part of an HSL transfer.
	Chunk struct {
		Frame         hw.Frame
		Total, Offset uint32
		Data          []byte
	}
	// Switched answers a Power request.
	Switched struct{ On bool }
)

// Unreadable is a message with a good CRC, but an unknown type or a wrong length.
type Unreadable struct {
	Type    byte
	Payload []byte
}

// MaxChunk is the most data in a Chunk.
const MaxChunk = MaxPayload - 12

// FaultCode is why a box halted.
type FaultCode byte

// The fault codes.
const (
	Lost FaultCode = iota + 1
	Late
	Malformed
	Unsupported
	Full
	Expired
)

func (m Fault) Error() string {
	causes := map[FaultCode]string{
		Lost:        "a message to it was lost or damaged; check the cable",
		Late:        "a request came after its frame; the host stalled or the link is too slow",
		Malformed:   "it could not read a request",
		Unsupported: "it was asked for a function that it lacks",
		Full:        "its pulse buffer or request queue overflowed",
		Expired:     fmt.Sprintf("it heard nothing from the host for %v", Watchdog),
	}
	if cause, known := causes[m.Code]; known {
		return fmt.Sprintf("the box halted in frame %d: %s", m.Frame, cause)
	}
	return fmt.Sprintf("the box halted in frame %d with its own fault code %d", m.Frame, m.Code)
}

func u16[T ~uint16 | ~int](b []byte, v T) []byte { return binary.BigEndian.AppendUint16(b, uint16(v)) }

func u32[T ~uint32 | ~int32 | ~int | ~int64](b []byte, v T) []byte {
	return binary.BigEndian.AppendUint32(b, uint32(v))
}

func flag(b []byte, set bool) []byte {
	if set {
		return append(b, 1)
	}
	return append(b, 0)
}

func (Hello) kind() kind        { return helloKind }
func (Alive) kind() kind        { return aliveKind }
func (Bye) kind() kind          { return byeKind }
func (Ping) kind() kind         { return pingKind }
func (Identity) kind() kind     { return identityKind }
func (Tick) kind() kind         { return tickKind }
func (Fault) kind() kind        { return faultKind }
func (Echo) kind() kind         { return echoKind }
func (Reply) kind() kind        { return replyKind }
func (Chunk) kind() kind        { return chunkKind }
func (Switched) kind() kind     { return switchedKind }
func (m Unreadable) kind() kind { return kind(m.Type) }

func (m Hello) appendTo(b []byte) []byte      { return flag(u32(append(b, m.Version), m.Nonce), m.Follower) }
func (m Alive) appendTo(b []byte) []byte      { return u32(b, m.Done) }
func (Bye) appendTo(b []byte) []byte          { return b }
func (m Ping) appendTo(b []byte) []byte       { return append(b, m.Data...) }
func (m Tick) appendTo(b []byte) []byte       { return u16(u32(b, m.Frame), m.Rejected) }
func (m Fault) appendTo(b []byte) []byte      { return u32(append(b, byte(m.Code)), m.Frame) }
func (m Echo) appendTo(b []byte) []byte       { return append(b, m.Data...) }
func (m Switched) appendTo(b []byte) []byte   { return flag(b, m.On) }
func (m Unreadable) appendTo(b []byte) []byte { return append(b, m.Payload...) }

func (m Reply) appendTo(b []byte) []byte {
	return append(u32(u32(u16(b, m.Tag), m.Sent), m.Latency/time.Microsecond), m.Bytes...)
}

func (m Chunk) appendTo(b []byte) []byte {
	return append(u32(u32(u32(b, m.Frame), m.Total), m.Offset), m.Data...)
}

func (m Identity) appendTo(b []byte) []byte {
	b = flag(append(u32(append(b, m.Version), m.Nonce), byte(m.Info.Functions)), m.Info.Emulated)
	b = u32(u32(b, m.Info.LinkRate), m.Info.PulseBuffer)
	for _, text := range []string{m.Info.Model, m.Info.Serial, m.Info.Firmware} {
		text = text[:min(len(text), 255)]
		b = append(append(b, byte(len(text))), text...)
	}
	return b
}

func (m Request) kind() kind {
	switch m.Request.(type) {
	case hw.Exchange:
		return exchangeKind
	case hw.Capture:
		return captureKind
	case hw.Clock:
		return clockKind
	case hw.Power:
		return powerKind
	case hw.Play:
		return pulsesKind
	case hw.Failsafe:
		return failsafeKind
	}
	return haltKind
}

func (m Request) appendTo(b []byte) []byte {
	switch r := m.Request.(type) {
	case hw.Exchange:
		return append(append(u16(u32(b, r.At), r.Tag), byte(r.ReplyLength)), r.Command...)
	case hw.Capture:
		return u16(u32(b, r.At), r.Words)
	case hw.Clock:
		return flag(u32(b, r.At), r.On)
	case hw.Power:
		return flag(b, r.On)
	case hw.Play:
		return AppendPulses(u32(b, r.At), r.Pulses)
	case hw.Failsafe:
		return append(b, r.Command...)
	}
	return b
}

const (
	wordFollows = 0x80
	pulseSize   = 9
	wordSize    = 6
)

// AppendPulses adds pulses as the protocol lays them out.
func AppendPulses(b []byte, pulses []stimulus.Pulse) []byte {
	for i := range pulses {
		if p := &pulses[i]; p.HasWord {
			b = u32(u16(u32(u32(append(b, byte(p.Line)|wordFollows), p.Start), p.Width), p.Word), p.WordDelay)
		} else {
			b = u32(u32(append(b, byte(p.Line)), p.Start), p.Width)
		}
	}
	return b
}

// Split cuts a frame's pulses into messages.
func Split(play hw.Play) (messages []Message) {
	for rest := play.Pulses; len(rest) > 0; {
		n := min(len(rest), (MaxPayload-4)/(pulseSize+wordSize))
		messages, rest = append(messages, Request{hw.Play{At: play.At, Pulses: rest[:n]}}), rest[n:]
	}
	return messages
}

// overhead covers stuffing, headers and CRCs, and the LSL's own messages.
func overhead(payload int) int { return payload + payload/64 + 512 }

// PulseBytes is about what a frame's pulses take on the wire.
func PulseBytes(pulses []stimulus.Pulse) int {
	size := pulseSize * len(pulses)
	for i := range pulses {
		if pulses[i].HasWord {
			size += wordSize
		}
	}
	return overhead(size)
}

// TransferBytes is about what one HSL transfer takes on the wire.
func TransferBytes(words int) int { return overhead(2 * words) }
