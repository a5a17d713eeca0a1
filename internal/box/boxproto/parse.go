package boxproto

import (
	"encoding/binary"
	"slices"
	"strings"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/stimulus"
)

// fields reads a payload from the front. Past its end it gives zeros, and remembers that it did.
type fields struct {
	data  []byte
	short bool
}

func (f *fields) take(n int) []byte {
	if len(f.data) < n {
		f.data, f.short = nil, true
		return make([]byte, n)
	}
	taken := f.data[:n]
	f.data = f.data[n:]
	return taken
}

func (f *fields) u8() byte        { return f.take(1)[0] }
func (f *fields) flag() bool      { return f.u8() != 0 }
func (f *fields) u16() uint16     { return binary.BigEndian.Uint16(f.take(2)) }
func (f *fields) u32() uint32     { return binary.BigEndian.Uint32(f.take(4)) }
func (f *fields) frame() hw.Frame { return hw.Frame(f.u32()) }
func (f *fields) rest() []byte    { return slices.Clone(f.take(len(f.data))) }

// text keeps only printable ASCII, since a box's name is shown on terminals.
func (f *fields) text() string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, string(f.take(int(f.u8()))))
}

// parse relies on Go's rule that the calls in a composite literal run from left to right.
func parse(k kind, payload []byte) Message {
	f := &fields{data: payload}
	var m Message
	switch k {
	case helloKind:
		m = Hello{f.u8(), f.u32(), f.flag()}
		f.rest() // A later version may say more.
	case aliveKind:
		m = Alive{f.frame()}
	case byeKind:
		m = Bye{}
	case pingKind:
		m = Ping{f.rest()}
	case exchangeKind:
		m = Request{hw.Exchange{At: f.frame(), Tag: hw.Tag(f.u16()), ReplyLength: int(f.u8()), Command: f.rest()}}
	case captureKind:
		m = Request{hw.Capture{At: f.frame(), Words: int(f.u16())}}
	case clockKind:
		m = Request{hw.Clock{At: f.frame(), On: f.flag()}}
	case powerKind:
		m = Request{hw.Power{On: f.flag()}}
	case pulsesKind:
		m = Request{hw.Play{At: f.frame(), Pulses: f.pulses()}}
	case haltKind:
		m = Request{hw.Halt{}}
	case failsafeKind:
		m = Request{hw.Failsafe{Command: f.rest()}}
	case identityKind:
		m = f.identity()
	case tickKind:
		m = Tick{f.frame(), f.u16()}
	case faultKind:
		m = Fault{FaultCode(f.u8()), f.frame()}
	case echoKind:
		m = Echo{f.rest()}
	case replyKind:
		m = Reply{Tag: hw.Tag(f.u16()), Sent: f.frame(), Latency: time.Duration(f.u32()) * time.Microsecond, Bytes: f.rest()}
	case chunkKind:
		m = Chunk{f.frame(), f.u32(), f.u32(), f.rest()}
	case switchedKind:
		m = Switched{f.flag()}
	}
	if m == nil || f.short || len(f.data) > 0 {
		return Unreadable{byte(k), slices.Clone(payload)}
	}
	return m
}

func (f *fields) identity() Identity {
	m := Identity{Version: f.u8(), Nonce: f.u32()}
	if m.Version == Version {
		m.Info = hw.Info{
			Functions: hw.Functions(f.u8()) & hw.AllFunctions, Emulated: f.flag(), LinkRate: int(f.u32()), PulseBuffer: int(f.u32()),
			Model: f.text(), Serial: f.text(), Firmware: f.text(),
		}
	}
	f.rest()
	return m
}

func (f *fields) pulses() []stimulus.Pulse {
	pulses := make([]stimulus.Pulse, 0, len(f.data)/pulseSize)
	for len(f.data) > 0 {
		line := f.u8()
		p := stimulus.Pulse{Line: stimulus.Line(line &^ wordFollows), HasWord: line&wordFollows != 0, Start: stimulus.Nanos(f.u32()), Width: stimulus.Nanos(f.u32())}
		if p.HasWord {
			p.Word, p.WordDelay = hsl.Word(f.u16()), stimulus.Nanos(f.u32())
		}
		pulses = append(pulses, p)
	}
	return pulses
}
