package telemetry

import (
	"fmt"

	"example.com/egse/internal/ccsds"
)

// slots finds the sound packets in a file. After damage it tries every byte,
// so that bytes put in or taken out cost only the packets that they touch.
type slots struct {
	onPacket func(offset int64, h ccsds.Header, raw []byte)
	onDamage func(offset, length int64, cause string)

	pending []byte
	offset  int64 // Of pending, in the file.
	// The last packet ended at packetEnd. If it was short, its slot runs on to slotEnd.
	packetEnd, slotEnd int64
	cause              string // Why no packet starts at slotEnd.
}

func (s *slots) add(data []byte) {
	s.pending = append(s.pending, data...)
	s.scan(false)
}

func (s *slots) end() {
	s.scan(true)
	s.reportDamage()
}

func (s *slots) scan(final bool) {
	rest := s.pending
	for len(rest) >= PacketSize || final && len(rest) > 0 {
		step := 1
		if h, ok := packetAt(rest); ok {
			s.reportDamage()
			s.onPacket(s.offset, h, rest[:h.Length])
			step, s.packetEnd, s.slotEnd = h.Length, s.offset+int64(h.Length), s.offset+PacketSize
		} else if s.offset == s.slotEnd {
			s.cause = whyNoPacket(rest)
		}
		rest, s.offset = rest[step:], s.offset+int64(step)
	}
	s.pending = append(s.pending[:0], rest...)
}

// reportDamage accounts for the bytes since the last packet.
func (s *slots) reportDamage() {
	switch {
	case s.offset > s.slotEnd:
		s.onDamage(s.slotEnd, s.offset-s.slotEnd, s.cause)
	case s.offset > s.packetEnd && s.offset < s.slotEnd:
		s.onDamage(s.packetEnd, s.offset-s.packetEnd, "the fill after a short packet is cut")
	}
}

func plausible(h ccsds.Header) bool {
	return h.Version == packetVersion && !h.Command && h.Length >= dataStart+crcSize && h.Length <= PacketSize
}

func packetAt(b []byte) (h ccsds.Header, ok bool) {
	if len(b) < ccsds.HeaderSize {
		return h, false
	}
	h = ccsds.ParseHeader(b)
	return h, plausible(h) && h.Length <= len(b) && ccsds.CRC(b[:h.Length]) == 0
}

func whyNoPacket(b []byte) string {
	if len(b) < ccsds.HeaderSize {
		return "the file ends inside a packet's header"
	}
	switch h := ccsds.ParseHeader(b); {
	case !plausible(h):
		return fmt.Sprintf("%X is not the header of an INTEGRAL packet", b[:ccsds.HeaderSize])
	case h.Length > len(b):
		return fmt.Sprintf("the file ends inside packet %d of APID %d, %d bytes short", h.Count, h.APID, h.Length-len(b))
	default:
		return fmt.Sprintf("packet %d of APID %d has a wrong CRC", h.Count, h.APID)
	}
}
