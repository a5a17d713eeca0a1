package boxserver

import (
	"context"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
)

const (
	outboxLimit = 2 << 20 // Three seconds of the fullest HSL.
	queueLimit  = 256     // Requests other than pulses.
)

type queued struct {
	at      hw.Frame
	request hw.Request
}

// box is one box's firmware.
type box struct {
	*server
	Port
	out *boxproto.Outbox

	inSession, armed, ticking bool
	due                       boxproto.Sequence
	done                      hw.Frame
	rejected                  uint16
	silence                   time.Duration
	failsafe                  []byte

	queue          []queued
	pulses, others int // In the queue.
	transfer       int
	clockOn        bool
	halted         bool // Since the last frame.
}

func (b *box) read(ctx context.Context, events chan<- event) {
	reader := boxproto.NewReader(b.Stream)
	for e := (event{box: b}); e.err == nil; {
		reader.Rejected = 0
		e.sequence, e.message, e.err = reader.Read()
		e.noise = reader.Rejected
		select {
		case events <- e:
		case <-ctx.Done():
			return
		}
	}
}

func (b *box) receive(e event) {
	if hello, ok := e.message.(boxproto.Hello); ok {
		b.greet(hello)
		return
	}
	if !b.inSession {
		return
	}
	b.silence, b.rejected = 0, b.rejected+uint16(e.noise)
	if e.sequence != b.due {
		b.fault(boxproto.Lost)
	}
	b.due = e.sequence + 1
	switch m := e.message.(type) {
	case boxproto.Alive:
		b.due, b.done = e.sequence, m.Done
	case boxproto.Bye:
		b.endSession()
	case boxproto.Ping:
		b.out.Send(boxproto.Echo(m))
	case boxproto.Request:
		if code := b.accept(m.Request); code != 0 {
			b.fault(code)
		}
	default:
		b.fault(boxproto.Malformed)
	}
}

func (b *box) greet(hello boxproto.Hello) {
	b.endSession()
	b.out.Send(boxproto.Identity{Version: boxproto.Version, Nonce: hello.Nonce, Info: b.Info})
	if hello.Version != boxproto.Version {
		return
	}
	b.inSession, b.armed, b.due, b.done, b.rejected, b.silence = true, hello.Follower, 1, 0, 0, 0
	if !hello.Follower {
		b.lead(b)
	}
}

func (b *box) endSession() {
	b.halt()
	b.inSession, b.armed, b.ticking, b.clockOn, b.failsafe = false, false, false, false, nil
	if b.leader == b {
		b.stopSync()
	}
}

func (b *box) halt() {
	b.queue, b.pulses, b.others, b.transfer = nil, 0, 0, 0
	b.halted = true
}

func (b *box) fault(code boxproto.FaultCode) {
	b.halt()
	b.out.Send(boxproto.Fault{Code: code, Frame: b.frame()})
}

func (b *box) accept(request hw.Request) boxproto.FaultCode {
	if !b.Info.Functions.Has(request.Needs()) {
		return boxproto.Unsupported
	}
	at := hw.Soon
	switch r := request.(type) {
	case hw.Halt:
		b.halt()
		return 0
	case hw.Failsafe:
		b.failsafe = r.Command
		return 0
	case hw.Play:
		return b.acceptPulses(r)
	case hw.Capture:
		if at = r.At; r.Words > lsl.MaxTransfer {
			return boxproto.Malformed
		}
	case hw.Exchange:
		at = r.At
	case hw.Clock:
		at = r.At
	}
	if at != hw.Soon && at <= b.frame() {
		return boxproto.Late
	}
	if b.others++; b.others > queueLimit {
		return boxproto.Full
	}
	b.queue = append(b.queue, queued{at, request})
	return 0
}

func (b *box) acceptPulses(r hw.Play) boxproto.FaultCode {
	if r.At <= b.frame() {
		return boxproto.Late
	}
	if b.pulses += len(r.Pulses); b.pulses > b.Info.PulseBuffer {
		return boxproto.Full
	}
	if len(r.Pulses) == 0 {
		return boxproto.Malformed
	}
	b.queue = append(b.queue, queued{r.At, r})
	return 0
}

// beginFrame hands the hardware what is due in the frame that it is about to play.
func (b *box) beginFrame() {
	var failed bool
	b.queue = slices.DeleteFunc(b.queue, func(q queued) bool {
		if !b.ticking || q.at > b.frame() {
			return false
		}
		failed = b.carryOut(q.request) != nil || failed
		return true
	})
	if failed {
		b.fault(boxproto.Malformed)
	}
	if b.Info.Functions.Has(hw.HSL) {
		_ = b.hardware.Send(hw.Capture{Words: b.transfer}) // Its range was checked on receipt.
	}
	if b.Info.Functions.Has(hw.Clock8Hz) {
		_ = b.hardware.Send(hw.Clock{On: b.clockOn})
	}
}

// watch runs the watchdog. It comes before any box's beginFrame, since a halt of the shared hardware undoes those.
func (b *box) watch(period time.Duration) {
	var failsafe []byte
	if b.silence += period; b.inSession && b.silence > boxproto.Watchdog {
		failsafe = b.failsafe
		b.fault(boxproto.Expired)
		b.endSession()
	}
	if b.halted && b.Info.Functions.Has(hw.LSL) {
		_ = b.hardware.Send(hw.Halt{}) // Only exchanges wait in the hardware from one frame to the next.
	}
	if b.halted = false; len(failsafe) > 0 {
		_ = b.hardware.Send(hw.Exchange{Command: failsafe})
	}
	if !b.inSession && b.Idle != nil {
		b.Idle()
	}
}

func (b *box) carryOut(request hw.Request) error {
	if play, ok := request.(hw.Play); ok {
		b.pulses -= len(play.Pulses)
		play.At = b.now
		return b.hardware.Send(play)
	}
	b.others--
	switch r := request.(type) {
	case hw.Capture:
		b.transfer = r.Words
		return nil
	case hw.Exchange:
		r.At = hw.Soon
		request = r
	case hw.Clock:
		b.clockOn = r.On
		return nil
	}
	return b.hardware.Send(request)
}

func (b *box) report(reports []hw.Report) {
	messages := []boxproto.Message{boxproto.Tick{Frame: b.frame(), Rejected: b.rejected}}
	has := b.Info.Functions.Has
	for _, report := range reports {
		switch r := report.(type) {
		case hw.Reply:
			if has(hw.LSL) && r.Sent > b.origin { // Not one from before the session.
				r.Sent -= b.origin
				messages = append(messages, boxproto.Reply(r))
			}
		case hw.Switched:
			if has(hw.PowerSwitch) {
				messages = append(messages, boxproto.Switched{On: r.On})
			}
		case hw.Packet:
			for offset := 0; offset < len(r.Bytes) && has(hw.HSL); offset += boxproto.MaxChunk {
				data := r.Bytes[offset:min(offset+boxproto.MaxChunk, len(r.Bytes))]
				messages = append(messages,
					boxproto.Chunk{Frame: b.frame(), Total: uint32(len(r.Bytes)), Offset: uint32(offset), Data: data})
			}
		}
	}
	b.out.Send(messages...)
}
