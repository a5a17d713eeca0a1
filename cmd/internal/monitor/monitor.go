// Package monitor shows the links' traffic as a live, read-only page.
// It only listens: what it cannot keep up with, it skips and counts.
package monitor

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// backlog bounds the traffic that waits. Packets may take a quarter of it, so that they never crowd out the LSL.
const backlog = 1024

// traffic is an LSL command or a report.
type traffic struct {
	exchange hw.Exchange
	report   hw.Report
}

// Monitor keeps what the page shows.
type Monitor struct {
	title   string
	box     hw.Info
	queue   chan traffic
	skipped atomic.Int64
	run     atomic.Pointer[progress]
	ending  atomic.Pointer[string]

	mu    sync.Mutex // The capture never takes it.
	state state
}

// New starts a monitor, which works until ctx ends.
func New(ctx context.Context, title string, profile *lsl.Profile, box hw.Info) *Monitor {
	m := &Monitor{title: title, box: box, queue: make(chan traffic, backlog)}
	m.state = state{profile: profile, decoder: hsl.NewDecoder(profile), commands: map[hw.Tag][]byte{}}
	go func() {
		for {
			select {
			case t := <-m.queue:
				m.apply(t)
			case <-ctx.Done():
				return
			}
		}
	}()
	return m
}

func (m *Monitor) apply(t traffic) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state.take(t)
}

// Exchange and Report show a recording's traffic, none of which is skipped.
func (m *Monitor) Exchange(e hw.Exchange) { m.apply(traffic{exchange: e}) }

// Report goes with [Monitor.Exchange].
func (m *Monitor) Report(r hw.Report) { m.apply(traffic{report: r}) }

// End says on the page why no more will come.
func (m *Monitor) End(why string) { m.ending.Store(&why) }

// Watch gives a box that passes all on to the given one, and lets the monitor see it.
func (m *Monitor) Watch(box hw.Box) hw.Box { return tap{box, m} }

type tap struct {
	hw.Box
	m *Monitor
}

func (t tap) offer(what traffic) {
	select {
	case t.m.queue <- what:
	default:
		t.m.skipped.Add(1)
	}
}

func (t tap) Send(request hw.Request) error {
	if e, ok := request.(hw.Exchange); ok {
		e.Command = slices.Clone(e.Command)
		t.offer(traffic{exchange: e})
	}
	return t.Box.Send(request)
}

func (t tap) Next(ctx context.Context) (hw.Report, error) {
	report, err := t.Box.Next(ctx)
	switch r := report.(type) {
	case hw.Tick, hw.Switched:
		t.offer(traffic{report: r})
	case hw.Reply:
		r.Bytes = slices.Clone(r.Bytes)
		t.offer(traffic{report: r})
	case hw.Packet:
		if len(t.m.queue) > backlog/4 {
			t.m.skipped.Add(1)
			break
		}
		r.Bytes = slices.Clone(r.Bytes)
		t.offer(traffic{report: r})
	}
	return report, err
}
