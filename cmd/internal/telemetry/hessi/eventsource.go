package hessi

import (
	"encoding/binary"
	"math/rand/v2"
)

// latchPeriod is how often the live times are latched.
const latchPeriod = Tick / 2

// eventSource draws events with all that makes their times hard: roll-overs, lulls, and pairs out of order.
type eventSource struct {
	random   *rand.Rand
	now      Time
	drawn    []Event // And not yet sent.
	readouts [segments]readout
	sent     []Event
}

// readout is a segment's live time on its way out.
type readout struct {
	latch       Time
	value, left int16
}

func (s *eventSource) draw() {
	const meanGap, lulls, races = 60, 100, 30 // The last two are one in so many.
	r := s.random
	gap := Time(r.ExpFloat64() * meanGap)
	if r.IntN(lulls) == 0 {
		gap = Time(r.IntN(int(4 * Tick)))
	}
	// A gap of almost a tick would look like a race.
	if s.now += gap; gap >= Tick-2 {
		s.drawn = append(s.drawn, Event{Time: s.now &^ (Tick - 1), Type: Stamp, Live: NoLiveTime})
	}
	first := s.event(Segment(r.IntN(segments)))
	if gap < Tick-2 && r.IntN(races) == 0 {
		s.now++
		s.drawn = append(s.drawn, s.event((first.Segment+1+Segment(r.IntN(segments-1)))%segments))
	}
	s.drawn = append(s.drawn, first)
}

func (s *eventSource) event(segment Segment) Event {
	const lineChannel, channels = 1600, 1 << 13
	r, e := s.random, Event{Time: s.now, Segment: segment, Live: NoLiveTime}
	switch chance := r.IntN(100); {
	case chance < 2:
		e.Type = Reset + EventType(chance)
		return e
	case chance < 8:
		e.Energy = uint16(lineChannel + max(min(6*r.NormFloat64(), 99), -99))
	default:
		e.Energy = uint16(int(1200*r.ExpFloat64()) % channels)
	}
	e.HighRange = segment.Rear() && r.IntN(5) == 0
	return e
}

// livePiece gives a photon's live-time field, and the photon the whole value if this is its last piece.
func (s *eventSource) livePiece(e *Event) (field uint32) {
	r := &s.readouts[e.Segment]
	if latch := e.Time / latchPeriod; r.left == 0 && latch > r.latch {
		*r, field = readout{latch, int16(s.random.IntN(1 << 9)), 3}, firstPiece
	} else if r.left == 0 {
		return 0
	}
	if r.left--; r.left == 0 {
		e.Live = r.value
	}
	return field | uint32(r.value>>(3*r.left)&7)
}

// fill writes a packet's events, and gives them until the next call.
func (s *eventSource) fill(data []byte) []Event {
	for len(s.drawn) < eventsPerPacket {
		s.draw()
	}
	s.sent = append(s.sent[:0], s.drawn[:eventsPerPacket]...)
	s.drawn = append(s.drawn[:0], s.drawn[eventsPerPacket:]...)
	for i := range s.sent {
		e := &s.sent[i]
		word := uint32(e.Time%Tick) << 4
		switch source := uint32(e.Segment); e.Type {
		case Photon:
			if e.HighRange {
				source += Detectors
			}
			word |= source<<27 | uint32(e.Energy)<<14 | s.livePiece(e)
		case Reset, Oversize:
			word |= (resetSource+uint32(e.Type-Reset))<<27 | source<<22
		case Stamp:
			word = stampSource<<27 | uint32(e.Time/Tick)%(1<<stampBits)
		}
		binary.BigEndian.PutUint32(data[4*i:], word)
	}
	return s.sent
}
