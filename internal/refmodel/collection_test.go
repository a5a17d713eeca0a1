package refmodel_test

import "example.com/egse/lsl"

const (
	collectionClocks = 4
	fakePSDID        = 0x1D13
)

// collector is the machine that gives each element of the queue's first object its word.
type collector struct {
	done     int // Elements.
	freeAt   clock
	deadline clock
}

func (m *model) tmiss() clock { return 26 + 128*(clock(m.ToutValMissNrj)+1) }

func (m *model) collect() {
	c := &m.collector
	if len(m.queue) == 0 || m.now < c.freeAt {
		return
	}
	o := m.queue[0]
	e := &o.elements[c.done]
	if c.done == 0 || o.elements[c.done-1].at != e.at {
		c.deadline = max(e.at, c.freeAt) + m.tmiss()
	}
	line := &m.receivers.waiting[e.detector]
	switch {
	case e.detector == psd && m.gateFakesPSD():
		e.word = fakePSDID
	case len(*line) > 0:
		e.word, e.received = (*line)[0].value, true
		m.reachIf((*line)[0].at < e.at-64, strayWordTaken)
		m.reachIf((*line)[0].at == c.deadline, wordOnDeadline)
		m.reachIf((*line)[0].at > c.deadline, overdueWordTaken)
		*line = (*line)[1:]
	case m.now >= c.deadline:
		m.raise(lsl.NoteTimeOut, timeOut)
	default:
		return
	}
	c.freeAt = m.now + collectionClocks
	if c.done++; c.done < len(o.elements) {
		return
	}
	c.done, m.queue = 0, m.queue[1:]
	m.store(o)
	for range o.swaps {
		m.swap()
	}
}
