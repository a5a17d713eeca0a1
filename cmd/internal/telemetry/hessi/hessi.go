// Package hessi decodes and generates the telemetry of HESSI, after its Telemetry Formats document, version E.
// It shares only the CCSDS layers with SPI. docs/reference/hessi.md lists the layouts that are assumed.
package hessi

import (
	"encoding/binary"

	"example.com/egse/internal/ccsds"
)

// Time is spacecraft time, in units of 2^-20 s.
type Time int64

// TimeBits is the binary places of a second in a Time.
const TimeBits = 20

// Lengths of time. A Tick is the range of an event's own time tag.
const (
	Second Time = 1 << TimeBits
	Tick        = Second / 1024
)

// Times are sent as 32 bits of seconds and 16 of fraction.
func readTime(b []byte) Time {
	return Time(binary.BigEndian.Uint32(b))*Second | Time(binary.BigEndian.Uint16(b[4:]))<<4
}

func putTime(b []byte, t Time) {
	binary.BigEndian.PutUint32(b, uint32(t/Second))
	binary.BigEndian.PutUint16(b[4:], uint16(t>>4))
}

// The layout of a packet, in bytes.
const (
	PacketSize = 1098

	collectTimeAt = ccsds.HeaderSize
	dataAt        = collectTimeAt + 6
	scienceAt     = dataAt + 6 // After the spectrometer's header, whose layout is not published.
)

const (
	healthAPID  ccsds.APID = 0
	eventsAPID  ccsds.APID = 100
	fastAPID    ccsds.APID = 101
	monitorAPID ccsds.APID = 102
)

// Content is what a packet holds.
type Content string

// The contents. A Foreign packet does not have HESSI's form.
const (
	Health       Content = "health"
	Diagnostic   Content = "diagnostic"
	Events       Content = "events"
	FastRates    Content = "fast"
	MonitorRates Content = "monitor"
	Aspect       Content = "aspect"
	Fill         Content = "fill"
	Unused       Content = "unused"
	Foreign      Content = "foreign"
)

func hasOurForm(h ccsds.Header) bool { return isTelemetry(h) && h.Secondary && h.Length == PacketSize }

func isTelemetry(h ccsds.Header) bool {
	return h.Version == 0 && !h.Command && h.Grouping == ccsds.Unsegmented
}

func contentOf(h ccsds.Header) Content {
	switch a := h.APID; {
	case !hasOurForm(h):
		return Foreign
	case a == healthAPID:
		return Health
	case a == eventsAPID:
		return Events
	case a == fastAPID:
		return FastRates
	case a == monitorAPID:
		return MonitorRates
	case a < 100 || a >= 150 && a < 200 || a >= 250 && a < 300:
		return Diagnostic
	case a >= 200 && a < 250:
		return Aspect
	case a == ccsds.Idle:
		return Fill
	}
	return Unused
}

// Packet is a source packet. Its Time is the collect time, and is 0 if it is foreign.
type Packet struct {
	ccsds.Header
	Offset  int64
	Channel Channel
	Content Content
	Time    Time
	// Data follows the collect time, or the primary header of a foreign packet.
	Data []byte
}

// Counter names a count of frames or packets.
type Counter string

// The counters.
const (
	MasterCounter  Counter = "master"
	ChannelCounter Counter = "channel"
	PacketCounter  Counter = "packet"
)

// Gap is a jump in a counter.
type Gap struct {
	Offset              int64
	Counter             Counter
	Channel             Channel
	APID                ccsds.APID
	Due, Count, Missing int
}
