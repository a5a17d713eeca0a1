package serial

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// OpenConverter uses a port that carries bare LSL bytes to a synchronous converter. A baud of 0 is 115,200.
// The converter has no frames, so the host's clock counts them, and it has no function but the LSL.
func OpenConverter(name string, baud int) (hw.Box, error) {
	if baud == 0 {
		baud = converterBaud
	}
	p, err := open(name, baud)
	if err != nil {
		return nil, err
	}
	if err := p.SetReadTimeout(readSlice); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return &converter{port: p, began: time.Now()}, nil
}

const (
	// Waits are counted in slices, so that a host that was itself stopped does not miss a reply.
	readSlice = 10 * time.Millisecond
	// replyGap ends a reply that is shorter than expected, as a refusal is. USB adapters hold bytes for up to 16 ms.
	replyGap = 50 * time.Millisecond
)

type converter struct {
	*port
	began     time.Time
	frame     hw.Frame
	exchanges []hw.Exchange
	broken    error
}

func (c *converter) Info() hw.Info {
	return hw.Info{Model: "LSL converter", Functions: hw.LSL, Bare: true}
}

func (c *converter) Send(request hw.Request) error {
	switch r := request.(type) {
	case hw.Exchange:
		r.At, r.Command = max(r.At, c.frame+1), slices.Clone(r.Command)
		c.exchanges = append(c.exchanges, r)
	case hw.Halt:
		c.exchanges = nil
	case hw.Failsafe: // It has no watchdog.
	default:
		return fmt.Errorf("an LSL converter lacks the function %v", r.Needs())
	}
	return nil
}

func (c *converter) Next(ctx context.Context) (hw.Report, error) {
	if c.broken != nil {
		return nil, c.broken
	}
	untilTick := time.Until(c.began.Add(time.Duration(c.frame) * lsl.FramePeriod))
	if untilTick > 0 && len(c.exchanges) > 0 && c.exchanges[0].At <= c.frame {
		e := c.exchanges[0]
		c.exchanges = c.exchanges[1:]
		reply, err := c.exchange(e)
		if err != nil {
			c.broken = fmt.Errorf("the link to the converter broke; was it unplugged? (%w)", err)
			return nil, c.broken
		}
		return reply, nil
	}
	select {
	case <-time.After(untilTick):
		c.frame++
		return hw.Tick{Frame: c.frame}, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (c *converter) exchange(e hw.Exchange) (hw.Reply, error) {
	reply, start := hw.Reply{Tag: e.Tag, Sent: c.frame}, time.Now()
	if err := c.ResetInputBuffer(); err != nil {
		return reply, err
	}
	written := make(chan error, 1)
	go func() {
		_, err := c.Write(e.Command)
		written <- err
	}()
	buffer := make([]byte, e.ReplyLength)
	for patience := hw.ReplyTimeout; patience > 0 && len(reply.Bytes) < len(buffer); patience -= readSlice {
		n, err := c.Port.Read(buffer[len(reply.Bytes):])
		if err != nil {
			return reply, err
		}
		if n > 0 {
			reply.Bytes, reply.Latency, patience = buffer[:len(reply.Bytes)+n], time.Since(start).Truncate(time.Microsecond), replyGap
		}
	}
	select {
	case err := <-written:
		return reply, err
	case <-time.After(hw.ReplyTimeout):
		return reply, errors.New("the port takes no more data")
	}
}
