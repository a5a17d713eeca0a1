package audit

import (
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// slack allows for the cables, a cascade's length and a frame of the oscillator's drift.
const slack = stimulus.Nanos(80 * time.Microsecond)

// tag is one that was sent. Claim is 1 + the index of its event, or 0.
type tag struct {
	at       stimulus.Nanos
	claim    int32
	word     hsl.Word
	detector lsl.Detector
	shielded bool
}

// event is a tag that was decoded.
type event struct {
	time     hsl.Time
	word     hsl.Word
	detector lsl.Detector
	matched  bool
}

// matching pairs a frame's events with its tags. Two tags alike in one window are rare, but an orbit has many,
// so an event may move an earlier one to its other choice.
type matching struct {
	tags   []tag
	events []event
	tried  []int
}

// match serves first the tags that the shield cannot have vetoed.
func (m *matching) match() {
	for _, shielded := range []bool{false, true} {
		for i := range m.events {
			m.tried = m.tried[:0]
			m.events[i].matched = m.events[i].matched || m.seat(i, shielded)
		}
	}
}

func (m *matching) seat(index int, shielded bool) bool {
	e := m.events[index]
	earliest := stimulus.Nanos(e.time.Duration()) - slack
	latest := stimulus.Nanos((e.time + 1).Duration()) + slack
	i, _ := slices.BinarySearchFunc(m.tags, earliest, func(t tag, at stimulus.Nanos) int { return int(t.at - at) })
	for ; i < len(m.tags) && m.tags[i].at <= latest; i++ {
		t := &m.tags[i]
		if t.detector != e.detector || t.word != e.word || t.shielded && !shielded || slices.Contains(m.tried, i) {
			continue
		}
		if m.tried = append(m.tried, i); t.claim == 0 || m.seat(int(t.claim-1), shielded) {
			t.claim = int32(index + 1)
			return true
		}
	}
	return false
}
