package recording

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"example.com/egse/hw"
)

// Player is a box that gives a recording's reports, as long as it is sent the recording's requests.
type Player struct {
	info    hw.Info
	reader  *reader
	encoder requestEncoder
	buffer  []byte
	frame   hw.Frame
	// A player that starts in mid-recording first tells the frame, and counts its tags from the recording's last.
	untold           bool
	tagsBefore, last hw.Tag

	ahead    entry
	aheadErr error
	aheadAt  Mark
	peeked   bool

	difference error
}

// ErrIncomplete marks a difference that no change of procedure could explain: the recording is damaged, or ends early.
var ErrIncomplete = errors.New("the recording")

// Play reads a recording of a box that described itself as info.
func Play(file io.Reader, info hw.Info) *Player { return &Player{info: info, reader: newReader(file)} }

// PlayFrom reads a recording from a mark, for a DPE that has not yet sent or heard anything.
// Unless the mark is the recording's start, the first report is the tick of the mark's frame.
func PlayFrom(file io.ReaderAt, from Mark, info hw.Info) *Player {
	p := Play(io.NewSectionReader(file, from.offset, math.MaxInt64-from.offset), info)
	p.reader.offset, p.reader.packets = from.offset, from.packets
	p.frame, p.untold, p.tagsBefore, p.last = from.Frame, from.Frame > 0, from.tag, from.tag
	return p
}

// Mark is how far the player has got.
func (p *Player) Mark() Mark {
	if p.peeked {
		return p.aheadAt
	}
	return Mark{Frame: p.frame, offset: p.reader.offset, packets: p.reader.packets, tag: p.last}
}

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
		p.aheadAt = p.Mark()
		p.ahead, p.aheadErr = p.reader.next()
		p.peeked = true
	}
	return p.ahead, p.aheadErr
}

func (p *Player) differ(e entry, err error, did string) error {
	if p.difference != nil {
		return p.difference
	}
	var has error
	switch {
	case errors.Is(err, io.EOF):
		has = fmt.Errorf("%w ends", ErrIncomplete)
	case err != nil:
		has = fmt.Errorf("%w is damaged: %w", ErrIncomplete, err)
	default:
		has = fmt.Errorf("the recording has %v", e)
	}
	p.difference = fmt.Errorf("at packet %d, in frame %d, the procedures %s, but %w", p.reader.packets, p.frame, did, has)
	return p.difference
}

// Send implements [hw.Box].
func (p *Player) Send(request hw.Request) error {
	tag := p.last
	if exchange, ok := request.(hw.Exchange); ok {
		exchange.Tag += p.tagsBefore
		request, tag = exchange, exchange.Tag
	}
	err := p.encoder.each(request, func(kind byte, payload []byte) error {
		e, err := p.peek()
		if p.difference != nil || err != nil || e.kind != kind || !bytes.Equal(e.payload, payload) {
			return p.differ(e, err, "send "+entry{kind: kind, payload: payload}.String())
		}
		p.peeked, p.last = false, tag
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
	if p.untold {
		p.untold = false
		return hw.Tick{Frame: p.frame}, nil
	}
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
	if reply, ok := report.(hw.Reply); ok {
		reply.Tag -= p.tagsBefore
		return reply, nil
	}
	return report, nil
}
