package recording

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"example.com/egse/hw"
)

// Player is a box that gives a recording's reports, as long as it is sent the recording's requests.
type Player struct {
	info    hw.Info
	reader  *reader
	encoder requestEncoder
	buffer  []byte
	frame   hw.Frame

	ahead    entry
	aheadErr error
	peeked   bool

	difference error
}

// Play reads a recording of a box that described itself as info.
func Play(file io.Reader, info hw.Info) *Player { return &Player{info: info, reader: newReader(file)} }

// Difference is the first point at which the harness and the recording parted, or nil.
func (p *Player) Difference() error { return p.difference }

// Info implements [hw.Box].
func (p *Player) Info() hw.Info { return p.info }

// Close implements [hw.Box]. It fails if traffic is left over.
func (p *Player) Close() error {
	if e, err := p.peek(); !errors.Is(err, io.EOF) {
		return p.differ(e, err, "have finished")
	}
	return p.difference
}

func (p *Player) peek() (entry, error) {
	if !p.peeked {
		p.ahead, p.aheadErr = p.reader.next()
		p.peeked = true
	}
	return p.ahead, p.aheadErr
}

func (p *Player) differ(e entry, err error, did string) error {
	if p.difference == nil {
		has := "has " + e.String()
		if errors.Is(err, io.EOF) {
			has = "ends"
		} else if err != nil {
			has = "is damaged: " + err.Error()
		}
		p.difference = fmt.Errorf("at packet %d, in frame %d, the procedures %s, but the recording %s", p.reader.packets, p.frame, did, has)
	}
	return p.difference
}

// Send implements [hw.Box].
func (p *Player) Send(request hw.Request) error {
	err := p.encoder.each(request, func(kind byte, payload []byte) error {
		e, err := p.peek()
		if p.difference != nil || err != nil || e.kind != kind || !bytes.Equal(e.payload, payload) {
			return p.differ(e, err, "send "+entry{kind: kind, payload: payload}.String())
		}
		p.peeked = false
		return nil
	})
	if e, unread := p.peek(); err == nil && unread == nil && e.kind == refusedType {
		p.peeked = false
		return errors.New(string(e.payload))
	}
	return err
}

// Next implements [hw.Box].
func (p *Player) Next(context.Context) (hw.Report, error) {
	e, err := p.peek()
	if p.difference != nil || err != nil || e.fromHost() {
		return nil, p.differ(e, err, "wait for the box")
	}
	p.peeked, p.frame = false, e.frame
	if e.kind == errorType {
		return nil, errors.New(string(e.payload))
	}
	report, err := decodeReport(e, &p.buffer)
	if err != nil {
		return nil, p.differ(e, err, "wait for the box")
	}
	return report, nil
}
