package boxproto

import (
	"io"
	"sync"
	"time"
)

// Outbox numbers messages and writes them from a goroutine of its own, so that a stuck stream never blocks the sender.
type Outbox struct {
	mu      sync.Mutex
	changed *sync.Cond
	next    Sequence
	queued  []byte
	writing bool
	closed  bool
	limit   int
}

// NewOutbox writes to w until it is closed or a write fails, and then calls failed, if that was why.
// Past limit queued bytes it drops messages, which the other side sees as a gap in the sequence.
func NewOutbox(w io.Writer, limit int, failed func(error)) *Outbox {
	o := &Outbox{limit: limit}
	o.changed = sync.NewCond(&o.mu)
	go func() {
		var batch []byte
		for o.take(&batch) {
			if _, err := w.Write(batch); err != nil {
				o.Close(0)
				failed(err)
			}
		}
	}()
	return o
}

func (o *Outbox) take(batch *[]byte) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	for o.writing = false; len(o.queued) == 0 && !o.closed; {
		o.changed.Wait()
	}
	*batch, o.queued, o.writing = o.queued, (*batch)[:0], !o.closed
	return o.writing
}

// Send queues messages, together. Hello and Identity drop what waits and start the numbers again.
func (o *Outbox) Send(messages ...Message) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, m := range messages {
		if m.kind() == helloKind || m.kind() == identityKind {
			o.next, o.queued = 0, o.queued[:0]
		}
		if len(o.queued) < o.limit && !o.closed {
			o.queued = Append(o.queued, o.next, m)
		}
		if m.kind() != aliveKind {
			o.next++
		}
	}
	o.changed.Signal()
}

// SendRaw queues bytes as they are, and uses up so many sequence numbers. It is for testing a box.
func (o *Outbox) SendRaw(data []byte, numbers Sequence) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.queued, o.next = append(o.queued, data...), o.next+numbers
	o.changed.Signal()
}

// Close waits up to patience for what is queued to be written, and stops.
func (o *Outbox) Close(patience time.Duration) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for until := time.Now().Add(patience); (o.writing || len(o.queued) > 0) && !o.closed && time.Now().Before(until); {
		o.mu.Unlock()
		time.Sleep(time.Millisecond)
		o.mu.Lock()
	}
	o.closed = true
	o.changed.Signal()
}
