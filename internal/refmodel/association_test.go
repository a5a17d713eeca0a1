package refmodel_test

import "example.com/egse/lsl"

const (
	maxElements = 31
	queueDepth  = 64
)

type element struct {
	detector int
	at       clock
	word     uint16
	received bool // The word came over the serial line.
}

type object struct {
	elements []element
	time     uint16
	vetoed   bool
	lastTag  clock
	patterns []lineSet
	// swaps are the frame boundaries to act on once the object is done with.
	swaps int
	// loneBoundaries are those of them that came after it, and so have places of their own in the queue.
	loneBoundaries int
}

func (m *model) gateFakesPSD() bool {
	return m.RouteMode == lsl.RouteAcLeft || m.RouteMode == lsl.RouteAcBoth
}

// pattern is the tags that reach the association on this clock.
func (m *model) pattern(s signals) lineSet {
	risen := s.lines &^ m.previous.lines
	afee, psdTag := risen.nominal(), risen&psdLine != 0
	switch m.RouteMode {
	case lsl.NoRouting:
	case lsl.RouteSat:
		afee = risen.saturating()
	case lsl.RouteAcLeft:
		psdTag = s.gate() && !m.previous.gate()
	case lsl.RouteAcBoth:
		psdTag = s.gate() != m.previous.gate()
	}
	for d := range afee.rising() {
		if !m.AssoEnableAfee[d] {
			afee &^= 1 << d
		}
	}
	if psdTag && m.AssoEnablePsd {
		return afee | psdLine
	}
	return afee
}

func (m *model) vetoes(gate bool) bool {
	return m.AcMode == lsl.AcForced || m.AcMode == lsl.AcOn && gate || m.AcMode == lsl.AcInverted && !gate
}

// timeUnit is the clocks in one unit of the window and of ΔT.
func (m *model) timeUnit() clock { return 1 + clock(oneIf(m.LowResMode)) }

func (m *model) closeExpiredObject() {
	o := m.open
	if o == nil || m.now-o.lastTag <= clock(m.AssoMultWinSize)*m.timeUnit() {
		return
	}
	m.open = nil
	if m.queueHasRoom() {
		m.queue = append(m.queue, o)
		return
	}
	m.raise(lsl.NotePobjOvf, queueOverflow)
	if o.swaps > 0 {
		m.raise(lsl.Note8HzProgr, lostObjectAtBoundary)
	}
}

func (m *model) queueHasRoom() bool {
	places := len(m.queue)
	for _, o := range m.queue {
		places += o.loneBoundaries
	}
	return places < queueDepth
}

// passBoundary puts the buffer swap behind every object that began before it.
func (m *model) passBoundary() {
	switch {
	case m.open != nil:
		m.open.swaps++
		m.reach(objectSpansFrames)
		m.reachIf(m.frame%framesPerSecond == 0, objectSpansSeconds)
	case !m.queueHasRoom():
		m.raise(lsl.NotePobjOvf|lsl.Note8HzProgr, boundaryLost)
	case len(m.queue) > 0:
		m.queue[len(m.queue)-1].loneBoundaries++
		m.queue[len(m.queue)-1].swaps++
		m.reach(backlogAtBoundary)
	default:
		m.swap()
	}
}

func (m *model) associate(s signals) {
	pattern := m.pattern(s)
	if pattern == 0 {
		return
	}
	if m.open == nil {
		counter := m.now - frameStart(m.frame) + 1
		m.open = &object{time: uint16(counter / 2048)}
		m.reachIf(counter == 1, tagOnFrameEdge)
	}
	o := m.open
	o.lastTag = m.now
	o.vetoed = o.vetoed || m.vetoes(s.gate())
	o.patterns = append(o.patterns, pattern)
	if len(o.patterns) == 2 && o.patterns[0] == psdLine && pattern&psdLine != 0 && pattern.nominal() != 0 {
		m.halted = true
		m.reach(stall)
		return
	}
	for d := range pattern.rising() {
		if len(o.elements) == maxElements {
			m.raise(lsl.NoteItemOvf, itemOverflow)
			break
		}
		o.elements = append(o.elements, element{detector: d, at: m.now})
	}
}
