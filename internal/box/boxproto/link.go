package boxproto

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"example.com/egse/hw"
)

const (
	// Silence is how long a host waits for a sound message. A box in session ticks eight times as often.
	Silence = time.Second
	// Waits are counted in slices, so that a host that was itself stopped does not blame the box.
	slice = 100 * time.Millisecond

	inboxSize   = 4096     // Messages: 25 s of the fullest HSL.
	outboxLimit = 64 << 20 // Far more than flow control lets be queued.
)

// ErrSilent is a box that sends nothing sound.
var ErrSilent = fmt.Errorf("the box has sent nothing sound for %v", Silence)

// Received is a message from the box, with what came before it.
type Received struct {
	Message
	Missed int // Messages, by the sequence numbers.
	Noise  int // Runs of bytes that were no message.
}

// Link is the host's end of a stream. It reads in the background, and feeds the box's watchdog.
type Link struct {
	*Outbox
	// Done is what Alive reports. Muted stops Alive.
	Done  atomic.Uint32
	Muted atomic.Bool

	stream io.ReadWriteCloser
	inbox  chan Received
	slices *time.Ticker
	ctx    context.Context // Ends when the stream does.
	end    context.CancelCauseFunc
}

// NewLink takes over a stream, whose Close must release a Read.
func NewLink(stream io.ReadWriteCloser) *Link {
	l := &Link{stream: stream, inbox: make(chan Received, inboxSize), slices: time.NewTicker(slice)}
	l.ctx, l.end = context.WithCancelCause(context.Background())
	l.Muted.Store(true)
	l.Outbox = NewOutbox(stream, outboxLimit, l.broke)
	go l.read()
	go l.keepAlive()
	return l
}

func (l *Link) broke(err error) {
	l.end(fmt.Errorf("the link to the box broke; was it unplugged? (%w)", err))
}

func (l *Link) read() {
	reader := NewReader(l.stream)
	for due := Sequence(0); ; {
		reader.Rejected = 0
		sequence, m, err := reader.Read()
		if err != nil {
			l.broke(err)
			return
		}
		select {
		case l.inbox <- Received{m, int(sequence - due), reader.Rejected}:
			due = sequence + 1
		case <-l.ctx.Done():
			return
		}
	}
}

func (l *Link) keepAlive() {
	ticker := time.NewTicker(AlivePeriod)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			if !l.Muted.Load() {
				l.Send(Alive{hw.Frame(l.Done.Load())})
			}
		case <-l.ctx.Done():
			return
		}
	}
}

// Waiting tells whether a message can be received at once.
func (l *Link) Waiting() bool { return len(l.inbox) > 0 }

// Receive waits for a message. After patience it gives [ErrSilent].
func (l *Link) Receive(ctx context.Context, patience time.Duration) (Received, error) {
	for waited := time.Duration(0); waited <= patience; {
		if l.Waiting() {
			return <-l.inbox, nil
		}
		select {
		case r := <-l.inbox:
			return r, nil
		case <-l.slices.C:
			waited += slice
		case <-l.ctx.Done():
			if !l.Waiting() {
				return Received{}, context.Cause(l.ctx)
			}
		case <-ctx.Done():
			return Received{}, context.Cause(ctx)
		}
	}
	return Received{}, ErrSilent
}

// Greet starts a session, and passes over all that an earlier one left in the stream.
func (l *Link) Greet(ctx context.Context, follower bool) (hw.Info, error) {
	const tries = 3 // Opening a port resets some boxes, which then miss the first.
	for range tries {
		hello := Hello{Version, rand.Uint32(), follower}
		l.Send(hello)
		for until := time.Now().Add(4 * Silence); time.Now().Before(until); {
			r, err := l.Receive(ctx, Silence/tries)
			if errors.Is(err, ErrSilent) {
				break
			} else if err != nil {
				return hw.Info{}, err
			}
			if identity, ok := r.Message.(Identity); ok && identity.Nonce == hello.Nonce {
				if identity.Version != Version {
					return hw.Info{}, fmt.Errorf("the box speaks version %d of the protocol, and this egse version %d", identity.Version, Version)
				}
				l.Muted.Store(false)
				return identity.Info, nil
			}
		}
	}
	return hw.Info{}, errors.New("no box answers; check that it is powered, that this is its port, and the baud rate")
}

// Close gives what is queued a moment to leave, and closes the stream.
func (l *Link) Close() error {
	l.Outbox.Close(2 * slice)
	l.slices.Stop()
	l.end(errors.New("the link to the box is closed"))
	return l.stream.Close()
}
