// Package recording keeps all that passes between the harness and the box in a pcapng file, and plays it back.
// docs/evidence/evidence.md gives the format.
package recording

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	version    = 1
	linkType   = 147 // The first of those set aside for private use.
	headerSize = 6
	// snapLength is the longest packet that Wireshark reads.
	snapLength      = 1 << 18
	pulsesPerPacket = 16_000
)

// Entries that are not the box protocol's own messages. Types below 0x80 come from the host.
const (
	pulsesType    = 0x20
	seededType    = 0x21
	tickType      = 0x82
	transferType  = 0xA0
	switchedType  = 0xA1
	recoveredType = 0xA2
	errorType     = 0xA3
	refusedType   = 0xA4 // The error of the request before it.
)

// entry is one pcapng packet. The payload of pulses is deflated in the file, but not here.
type entry struct {
	kind    byte
	frame   hw.Frame
	payload []byte
}

func (e entry) fromHost() bool { return e.kind < 0x80 }

func (e entry) String() string {
	switch {
	case e.kind == pulsesType && len(e.payload) >= 8:
		return fmt.Sprintf("%d pulses for frame %d (digest %.4x)", binary.BigEndian.Uint32(e.payload[4:]), binary.BigEndian.Uint32(e.payload), sha256.Sum256(e.payload))
	case e.kind == seededType && len(e.payload) >= 40:
		return fmt.Sprintf("pulses for frame %d from %q (digest %.4x)", binary.BigEndian.Uint32(e.payload), e.payload[40:], e.payload[8:40])
	case e.fromHost():
		request, _ := boxproto.Decode(e.kind, e.payload).(boxproto.Request)
		if exchange, ok := request.Request.(hw.Exchange); ok {
			return fmt.Sprintf("the LSL command % X", exchange.Command)
		}
		return fmt.Sprintf("%T%+[1]v", request.Request)
	}
	return "a report from the box"
}

// requestEncoder reuses its memory, since pulses are most of a recording's work.
type requestEncoder struct {
	bytes  []byte
	deltas []stimulus.Pulse
}

// each gives the entries of a request, each valid until the next.
func (r *requestEncoder) each(request hw.Request, visit func(kind byte, payload []byte) error) error {
	play, ok := request.(hw.Play)
	if !ok {
		return visit(boxproto.Encode(boxproto.Request{Request: request}))
	}
	head := func(count int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(r.bytes[:0], uint32(play.At)), uint32(count))
	}
	if play.Recipe != "" {
		r.bytes = boxproto.AppendPulses(r.bytes[:0], play.Pulses)
		digest := sha256.Sum256(r.bytes)
		return visit(seededType, append(append(head(len(play.Pulses)), digest[:]...), play.Recipe...))
	}
	for part := range slices.Chunk(play.Pulses, pulsesPerPacket) {
		// Each start counts from the one before, which makes a regular train deflate to almost nothing.
		r.deltas = append(r.deltas[:0], part...)
		for i := 1; i < len(part); i++ {
			r.deltas[i].Start -= part[i-1].Start
		}
		r.bytes = boxproto.AppendPulses(head(len(part)), r.deltas)
		if err := visit(pulsesType, r.bytes); err != nil {
			return err
		}
	}
	return nil
}

func encodeReport(report hw.Report) (kind byte, payload []byte) {
	switch r := report.(type) {
	case hw.Tick:
		return tickType, nil
	case hw.Reply:
		return boxproto.Encode(boxproto.Reply(r))
	case hw.Packet:
		return transferType, encodeTransfer(r)
	case hw.Switched:
		return switchedType, append([]byte{map[bool]byte{true: 1}[r.On]}, r.Answer...)
	case hw.Recovered:
		return recoveredType, []byte(r.What)
	}
	return errorType, fmt.Appendf(nil, "the box gave a %T", report)
}

// encodeTransfer leaves out the run of equal words before the last three, which in a sound packet is the fill.
func encodeTransfer(p hw.Packet) []byte {
	end := max(len(p.Bytes)-6, 0)
	start := end
	var fill [2]byte
	if end >= 2 {
		fill = [2]byte(p.Bytes[end-2:])
		for start -= 2; start >= 64 && bytes.Equal(p.Bytes[start-64:start-2], p.Bytes[start-62:start]) && [2]byte(p.Bytes[start-2:]) == fill; {
			start -= 64
		}
		for start >= 2 && [2]byte(p.Bytes[start-2:]) == fill {
			start -= 2
		}
	}
	out := binary.BigEndian.AppendUint32(make([]byte, 0, 16+start), uint32(p.Frame))
	out = append(binary.BigEndian.AppendUint32(out, uint32(end-start)/2), fill[:]...)
	return append(append(out, p.Bytes[:start]...), p.Bytes[end:]...)
}

var errEntry = errors.New("an entry cannot be read")

// decodeReport may build the report in buffer.
func decodeReport(e entry, buffer *[]byte) (hw.Report, error) {
	switch p := e.payload; {
	case e.kind == tickType:
		return hw.Tick{Frame: e.frame}, nil
	case e.kind == transferType && len(p) >= 10 && binary.BigEndian.Uint32(p[4:]) <= lsl.MaxTransfer:
		data := p[10:]
		end := max(len(data)-6, 0)
		*buffer = append(append(append((*buffer)[:0], data[:end]...), bytes.Repeat(p[8:10], int(binary.BigEndian.Uint32(p[4:])))...), data[end:]...)
		return hw.Packet{Frame: hw.Frame(binary.BigEndian.Uint32(p)), Bytes: *buffer}, nil
	case e.kind == switchedType && len(p) > 0:
		return hw.Switched{On: p[0] != 0, Answer: string(p[1:])}, nil
	case e.kind == recoveredType:
		return hw.Recovered{What: string(p)}, nil
	}
	if reply, ok := boxproto.Decode(e.kind, e.payload).(boxproto.Reply); ok {
		return hw.Reply(reply), nil
	}
	return nil, errEntry
}
