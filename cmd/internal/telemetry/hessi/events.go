package hessi

import "encoding/binary"

// Detectors is how many there are. Each has a front and a rear segment.
const Detectors = 9

// Segment is a detector's number, plus [Detectors] for its rear.
type Segment uint8

// Detector is the segment's detector.
func (s Segment) Detector() int { return int(s % Detectors) }

// Rear tells whether it is a rear segment.
func (s Segment) Rear() bool { return s >= Detectors }

// EventType is a kind of event.
type EventType uint8

// The types.
const (
	Photon EventType = iota
	Reset
	Oversize
	Stamp
)

// NoLiveTime is the Live of an event that does not complete a measurement.
const NoLiveTime = -1

// Event is one event. A stamp has only its time; HighRange, Energy and Live are a photon's.
type Event struct {
	Time      Time
	Type      EventType
	Segment   Segment
	HighRange bool
	Energy    uint16
	// Live is the segment's 9-bit live time, on the event that brings its third piece.
	Live int16
}

const (
	eventsPerPacket = 270

	segments                                 = 2 * Detectors
	resetSource, oversizeSource, stampSource = 27, 28, 31

	stampBits  = 27
	firstPiece = 0b1000
)

// liveTimes holds each segment's pieces under a leading 1, or 0 when none is being read out.
type liveTimes [segments]uint16

func (l *liveTimes) add(s Segment, field uint16) int16 {
	if field&firstPiece != 0 {
		l[s] = 1
	} else if l[s] == 0 {
		return NoLiveTime
	}
	pieces := l[s]<<3 | field&7
	if l[s] = pieces; pieces < 1<<9 {
		return NoLiveTime
	}
	l[s] = 0
	return int16(pieces - 1<<9)
}

// clock gives time tags their full times.
type clock struct {
	latest  Time
	segment Segment // Of the latest event.
	tagged  bool    // Whether there has been one since the packet's time or a stamp.
}

// stamp takes a stamp, which lacks the high bits, as the nearest time that fits.
// It refuses one that goes back a second or more.
func (c *clock) stamp(ticks uint32) bool {
	ahead := Time(int32((ticks-uint32(c.latest/Tick))<<(32-stampBits))>>(32-stampBits)) * Tick
	if ahead <= -Second || c.latest+ahead < 0 {
		return false
	}
	*c = clock{latest: c.latest&^(Tick-1) + ahead}
	return true
}

func (c *clock) tag(tag Time, s Segment) Time {
	ahead := (tag - c.latest) & (Tick - 1)
	switch {
	case !c.tagged:
		ahead = tag - c.latest&(Tick-1)
	case ahead == Tick-1 && s != c.segment:
		return c.latest - 1 // It lost the race into the packet. This is no roll-over.
	}
	*c = clock{c.latest + ahead, s, true}
	return c.latest
}

// appendEvents also counts the words that are no event.
func appendEvents(events []Event, data []byte, collected Time, live *liveTimes) (_ []Event, invalid int) {
	c := clock{latest: collected}
	for i := range eventsPerPacket {
		word := binary.BigEndian.Uint32(data[4*i:])
		events = append(events, Event{Live: NoLiveTime})
		e, source, tag := &events[len(events)-1], word>>27, Time(word>>4)&(Tick-1)
		switch named := Segment(word >> 22 & 31); {
		case source < resetSource:
			if e.Segment, e.HighRange = Segment(source), source >= segments; e.HighRange {
				e.Segment -= Detectors
			}
			e.Time, e.Energy, e.Live = c.tag(tag, e.Segment), uint16(word>>14&0x1FFF), live.add(e.Segment, uint16(word&15))
		case source <= oversizeSource && named < segments:
			e.Time, e.Type, e.Segment = c.tag(tag, named), Reset+EventType(source-resetSource), named
		case source == stampSource && c.stamp(word):
			e.Time, e.Type = c.latest, Stamp
		default:
			events, invalid = events[:len(events)-1], invalid+1
		}
	}
	return events, invalid
}
