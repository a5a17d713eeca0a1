// Package wire drives a box that speaks the protocol of docs/extending/box-protocol.md, over any byte stream.
//
// Nothing is sent twice. Noise that costs no message is reported as a recovery; a lost message is an error,
// after which the box can still be used to make the unit safe.
package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
)

// Options say how to use a box.
type Options struct {
	// Follower makes the box take its frames from another's sync line. Open followers before their leader.
	Follower bool
	// LinkRate is the most bytes a second that the stream carries, if the box may not know it.
	LinkRate int
}

type box struct {
	link *boxproto.Link
	info hw.Info

	frame     hw.Frame
	rejected  uint16 // The box's count of noise.
	packet    hw.Packet
	pending   hw.Report // It waits behind a report of noise.
	troubled  bool
	lastFault boxproto.Fault
	dead      error

	inBox map[hw.Frame]int // Pulses that the box holds.
	held  []hw.Play        // Those that it has no room for yet.
}

// Open starts a session. The box owns the stream from then on, even after an error. Closing the stream must release a Read.
func Open(ctx context.Context, stream io.ReadWriteCloser, o Options) (hw.Box, error) {
	b := &box{link: boxproto.NewLink(stream), inBox: map[hw.Frame]int{}}
	var err error
	if b.info, err = b.link.Greet(ctx, o.Follower); err != nil {
		b.link.Close()
		return nil, err
	}
	if o.LinkRate > 0 && (b.info.LinkRate == 0 || o.LinkRate < b.info.LinkRate) {
		b.info.LinkRate = o.LinkRate
	}
	return b, nil
}

func (b *box) Info() hw.Info { return b.info }

// Close leaves out the goodbye after any trouble, so that the box's watchdog sends the failsafe command.
func (b *box) Close() error {
	if !b.troubled {
		b.link.Send(boxproto.Bye{})
	}
	return b.link.Close()
}

func (b *box) Send(request hw.Request) error {
	switch r := request.(type) {
	case hw.Play:
		r.Pulses = slices.Clone(r.Pulses)
		b.held = append(b.held, r)
		return b.feed()
	case hw.Halt:
		b.held = nil
		clear(b.inBox)
	case hw.Exchange:
		if len(r.Command) > math.MaxUint8 || r.ReplyLength > math.MaxUint8 {
			return errors.New("an LSL command or reply is at most 255 bytes")
		}
	case hw.Capture:
		if r.Words < 0 || r.Words > lsl.MaxTransfer {
			return fmt.Errorf("a transfer of %d words does not fit a frame", r.Words)
		}
	}
	b.link.Send(boxproto.Request{Request: request})
	return nil
}

// feed is the flow control: it sends the held pulses for which the box has room.
func (b *box) feed() error {
	used := 0
	for frame, pulses := range b.inBox {
		if frame < b.frame {
			delete(b.inBox, frame)
		} else {
			used += pulses
		}
	}
	for len(b.held) > 0 {
		play := b.held[0]
		if play.At <= b.frame {
			b.held = nil
			return fmt.Errorf("the %d pulses of frame %d could not be sent in time; the box holds %d", len(play.Pulses), play.At, b.info.PulseBuffer)
		}
		if used += len(play.Pulses); b.info.PulseBuffer > 0 && used > b.info.PulseBuffer {
			return nil
		}
		b.link.Send(boxproto.Split(play)...)
		b.inBox[play.At] += len(play.Pulses)
		b.held = slices.Delete(b.held, 0, 1)
	}
	return nil
}

func (b *box) Next(ctx context.Context) (report hw.Report, err error) {
	if report, b.pending = b.pending, nil; report != nil {
		return report, nil
	}
	for report == nil && err == nil {
		report, err = b.receive(ctx)
	}
	if err != nil && ctx.Err() == nil {
		b.troubled = true
	}
	return report, err
}

// receive may give neither a report nor an error.
func (b *box) receive(ctx context.Context) (hw.Report, error) {
	if b.dead != nil {
		return nil, b.dead
	}
	// An emulated box that runs faster than real time waits for this.
	if done := hw.Frame(b.link.Done.Load()); b.frame > done && !b.link.Waiting() || b.frame > done+1 {
		b.link.Done.Store(uint32(b.frame))
		b.link.Send(boxproto.Alive{Done: b.frame})
	}
	r, err := b.link.Receive(ctx, boxproto.Silence)
	if err != nil {
		if ctx.Err() == nil {
			b.dead = err
		}
		return nil, err
	}
	noise := r.Noise
	if tick, ok := r.Message.(boxproto.Tick); ok {
		noise, b.rejected = noise+int(tick.Rejected-b.rejected), tick.Rejected
	}
	report, err := b.interpret(r.Message)
	switch {
	case r.Missed > 0:
		return nil, fmt.Errorf("%d messages from the box were lost or damaged near frame %d; check the cable", r.Missed, b.frame)
	case noise > 0 && err == nil:
		b.pending = report
		return hw.Recovered{What: fmt.Sprintf("%d bursts of noise were passed over, and no message was lost", noise)}, nil
	}
	return report, err
}

func (b *box) interpret(message boxproto.Message) (report hw.Report, err error) {
	switch m := message.(type) {
	case boxproto.Tick:
		b.frame = m.Frame
		return hw.Tick{Frame: m.Frame}, b.feed()
	case boxproto.Reply:
		return hw.Reply(m), nil
	case boxproto.Switched:
		return hw.Switched{On: m.On}, nil
	case boxproto.Chunk:
		return b.assemble(m)
	case boxproto.Fault:
		// One stall makes dozens of messages late. Reporting each would use up the patience of safing.
		if m.Code == boxproto.Late && m == b.lastFault {
			return nil, nil
		}
		if b.lastFault = m; m.Code == boxproto.Expired {
			b.dead = m
		}
		return nil, m
	}
	return nil, fmt.Errorf("the box sent a message that makes no sense here (%T); egse box check may say why", message)
}

func (b *box) assemble(c boxproto.Chunk) (report hw.Report, err error) {
	if c.Offset == 0 && c.Total <= 2*lsl.MaxTransfer {
		b.packet = hw.Packet{Frame: c.Frame, Bytes: b.packet.Bytes[:0]}
	} else if c.Frame != b.packet.Frame || int(c.Offset) != len(b.packet.Bytes) || c.Total > 2*lsl.MaxTransfer || c.Offset >= c.Total {
		// Its start was lost, which has been reported, or the box is wrong, and the missing transfer will be.
		return report, nil
	}
	if b.packet.Bytes = append(b.packet.Bytes, c.Data...); len(b.packet.Bytes) >= int(c.Total) {
		report = b.packet
	}
	return report, nil
}
