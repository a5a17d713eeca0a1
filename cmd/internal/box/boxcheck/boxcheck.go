// Package boxcheck tests a box against the box protocol. It needs no unit. It plays no pulse, leaves the
// supply alone, and sends the unit only the request for HK $01.
package boxcheck

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Result is one check's outcome.
type Result struct {
	Name    string
	Err     error
	Skipped bool
}

// Run greets the box and reports each check as it ends. It closes the stream. Its error is for a box that does not answer.
func Run(ctx context.Context, stream io.ReadWriteCloser, greeted func(hw.Info), report func(Result)) error {
	s := &session{Link: boxproto.NewLink(stream), ctx: ctx}
	defer s.Close()
	defer s.Send(boxproto.Bye{})
	for i, c := range checks {
		var err error
		if s.info, err = s.Greet(ctx, false); err != nil {
			return err
		}
		if s.frame = 0; i == 0 {
			greeted(s.info)
		}
		result := Result{Name: c.name, Skipped: !s.info.Functions.Has(c.needs)}
		if !result.Skipped {
			result.Err = c.run(s)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		report(result)
	}
	return nil
}

type session struct {
	*boxproto.Link
	ctx      context.Context
	info     hw.Info
	frame    hw.Frame
	rejected uint16
}

// expect reads until a message of type T comes. It checks the ticks on the way, and gives up after so many.
func expect[T boxproto.Message](s *session, frames hw.Frame) (wanted T, err error) {
	for until := s.frame + frames; s.frame <= until; {
		r, err := s.Receive(s.ctx, boxproto.Silence)
		if err != nil {
			return wanted, err
		}
		if r.Missed > 0 || r.Noise > 0 {
			return wanted, fmt.Errorf("the box skipped %d sequence numbers and sent %d damaged messages", r.Missed, r.Noise)
		}
		tick, isTick := r.Message.(boxproto.Tick)
		if isTick && tick.Frame != s.frame+1 {
			return wanted, fmt.Errorf("frame %d followed frame %d", tick.Frame, s.frame)
		} else if isTick {
			s.frame, s.rejected = tick.Frame, tick.Rejected
		}
		if m, ok := r.Message.(T); ok {
			return m, nil
		} else if !isTick {
			return wanted, fmt.Errorf("a %T was due, but the box sent %.200s", wanted, fmt.Sprintf("%T %+[1]v", r.Message))
		}
	}
	return wanted, fmt.Errorf("no %T came within %d frames", wanted, frames)
}

// quiet lets frames pass in which the box must send only ticks.
func (s *session) quiet(frames int) (err error) {
	for ; frames > 0 && err == nil; frames-- {
		_, err = expect[boxproto.Tick](s, 1)
	}
	return err
}

func (s *session) ask(r hw.Request) { s.Send(boxproto.Request{Request: r}) }

func (s *session) expectFault(code boxproto.FaultCode, frames hw.Frame) error {
	fault, err := expect[boxproto.Fault](s, frames)
	if err == nil && fault.Code != code {
		err = fmt.Errorf("the fault code is %d, not %d", fault.Code, code)
	}
	return err
}

func (s *session) echo(data []byte) error {
	s.Send(boxproto.Ping{Data: data})
	echo, err := expect[boxproto.Echo](s, 8)
	if err == nil && !bytes.Equal(echo.Data, data) {
		err = fmt.Errorf("the echo of %d bytes differs", len(data))
	}
	return err
}

// steps runs until one fails.
func steps(all ...func() error) error {
	for _, step := range all {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

var checks = []struct {
	name  string
	needs hw.Functions
	run   func(*session) error
}{
	{"gives its model, and a pulse buffer if it plays pulses", 0, func(s *session) error {
		if s.info.Model == "" || s.info.Functions.Has(hw.Pulses) && s.info.PulseBuffer == 0 {
			return errors.New("one is missing")
		}
		return nil
	}},
	{"counts frames from 1, eight a second", 0, checkTicks},
	{"carries empty, longest and all-zero messages", 0, func(s *session) error {
		every := make([]byte, boxproto.MaxPayload)
		for i := range every {
			every[i] = byte(i + i/256)
		}
		return errors.Join(s.echo(nil), s.echo(every), s.echo(make([]byte, 300)), s.echo(bytes.Repeat([]byte{1}, 1000)))
	}},
	{"passes over noise and a wrong CRC, and counts them", 0, checkNoise},
	{"reports a lost message, and goes on", 0, func(s *session) error {
		s.SendRaw(nil, 1)
		return steps(func() error { return s.expectFault(boxproto.Lost, 8) }, func() error { return s.echo([]byte{1}) })
	}},
	{"reports a message that it cannot read", 0, func(s *session) error {
		s.Send(boxproto.Unreadable{Type: 0x7F})
		return s.expectFault(boxproto.Malformed, 8)
	}},
	{"runs LSL exchanges in their frames, in order", hw.LSL, checkExchanges},
	{"reports a request that is late", hw.LSL, func(s *session) error {
		if err := s.quiet(2); err != nil {
			return err
		}
		s.ask(request(1, 1))
		return s.expectFault(boxproto.Late, 8)
	}},
	{"forgets its requests on a halt", hw.LSL, func(s *session) error {
		s.ask(request(lead, 1))
		s.ask(hw.Halt{})
		return s.quiet(lead + 4)
	}},
	{"captures the HSL in the frames asked for", hw.HSL, checkCapture},
	{"accepts the starting and stopping of the 8 Hz clock", hw.Clock8Hz, func(s *session) error {
		s.ask(hw.Clock{On: true})
		s.ask(hw.Clock{At: lead})
		return s.quiet(lead + 1)
	}},
	{"holds as many pulses as it says, and reports one more", hw.Pulses, checkPulseBuffer},
	{"goes quiet when the host does", 0, checkWatchdog},
	{"starts a new session afterwards", 0, func(s *session) error { return s.quiet(1) }},
}

// lead is far enough ahead for a request not to be late.
const lead = 6

func request(at hw.Frame, tag hw.Tag) hw.Exchange {
	command := lsl.Command{Action: lsl.Request, Block: 1}
	packet, _ := lsl.DefaultProfile().Encode(command) // The block exists.
	return hw.Exchange{At: at, Tag: tag, Command: packet, ReplyLength: command.ReplyLength()}
}

// checkTicks catches a wrong divider. The host's clock can do no better; the clock monitor's spec does.
func checkTicks(s *session) error {
	const frames = 16
	if err := s.quiet(1); err != nil {
		return err
	}
	start := time.Now()
	if err := s.quiet(frames); err != nil {
		return err
	}
	if period := time.Since(start) / frames; period < lsl.FramePeriod*3/4 || period > lsl.FramePeriod*5/4 {
		return fmt.Errorf("a frame lasts about %v", period.Round(time.Millisecond))
	}
	return nil
}

func checkNoise(s *session) error {
	damaged := boxproto.Append(nil, 1, boxproto.Ping{Data: []byte("damaged")})
	damaged[8] ^= 0x20
	s.SendRaw(append(append(damaged, bytes.Repeat([]byte{0x55}, 3*boxproto.MaxPayload)...), 0, 9, 1, 2), 0)
	return steps(func() error { return s.echo([]byte("sound")) }, func() error { return s.quiet(1) }, func() error {
		if s.rejected < 3 {
			return fmt.Errorf("its ticks count %d rejections, for 3", s.rejected)
		}
		return nil
	})
}

func checkExchanges(s *session) error {
	// The one for the earlier frame is sent last. Frames are far enough apart for a unit that is absent.
	for _, e := range []hw.Exchange{request(lead+4, 0xBEEF), request(lead+4, 7), request(lead, 0x100)} {
		s.ask(e)
	}
	for i, tag := range []hw.Tag{0x100, 0xBEEF, 7} {
		reply, err := expect[boxproto.Reply](s, lead+4)
		due := hw.Frame(lead + 4*i)
		if err == nil && (reply.Tag != tag || i < 2 && reply.Sent != due || len(reply.Bytes) > lsl.BlockID(1).Length()) {
			err = fmt.Errorf("reply %d has tag %d, frame %d and %d bytes", i+1, reply.Tag, reply.Sent, len(reply.Bytes))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func checkCapture(s *session) error {
	const words = 2500
	s.ask(hw.Capture{At: lead, Words: words})
	s.ask(hw.Capture{At: lead + 2})
	for frame := hw.Frame(lead); frame < lead+2; frame++ {
		for got := 0; got < 2*words; {
			c, err := expect[boxproto.Chunk](s, lead+2)
			if err != nil {
				return err
			}
			if c.Frame != frame || c.Total != 2*words || int(c.Offset) != got || len(c.Data) == 0 || s.frame > frame+1 {
				return fmt.Errorf("byte %d of frame %d was due, but in frame %d came byte %d of %d of frame %d",
					got, frame, s.frame, c.Offset, c.Total, c.Frame)
			}
			got += len(c.Data)
		}
	}
	return s.quiet(3)
}

func checkPulseBuffer(s *session) error {
	const never, batch = 1 << 30, 20_000
	pulses := make([]stimulus.Pulse, batch)
	for i := range pulses {
		pulses[i] = stimulus.Shield(time.Microsecond)
	}
	if s.info.LinkRate > 0 {
		pulses = pulses[:min(batch, max(s.info.LinkRate/40, 1))] // So that each echo comes in time.
	}
	for left := s.info.PulseBuffer; left > 0; left -= len(pulses) {
		s.Send(boxproto.Split(hw.Play{At: never, Pulses: pulses[:min(left, len(pulses))]})...)
		if err := s.echo(nil); err != nil {
			return err
		}
	}
	s.ask(hw.Play{At: never, Pulses: pulses[:1]})
	return s.expectFault(boxproto.Full, 8)
}

func checkWatchdog(s *session) error {
	s.Muted.Store(true)
	const frames = hw.Frame(boxproto.Watchdog / lsl.FramePeriod)
	if err := s.expectFault(boxproto.Expired, frames+4); err != nil {
		return err
	}
	if s.frame < frames-2 {
		return fmt.Errorf("it gave up after only %d frames", s.frame)
	}
	if r, err := s.Receive(s.ctx, 4*lsl.FramePeriod); !errors.Is(err, boxproto.ErrSilent) {
		return errors.Join(err, fmt.Errorf("it went on to send a %T", r.Message))
	}
	return nil
}
