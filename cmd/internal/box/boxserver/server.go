// Package boxserver is the box's side of the box protocol, with the emulator as its hardware.
// It runs free, as firmware would, and so is also the reference for writing some.
package boxserver

import (
	"context"
	"io"
	"time"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
)

// Port is one box. Several share one unit, and the sync line.
type Port struct {
	Stream io.ReadWriter
	Info   hw.Info
	// Idle, if set, is called in each frame in which the box has no session.
	Idle func()
}

type event struct {
	box      *box
	sequence boxproto.Sequence
	message  boxproto.Message
	noise    int
	err      error
}

type server struct {
	hardware *emulator.Box
	boxes    []*box
	leader   *box
	origin   hw.Frame // The hardware's frame before the leader's first.
	now      hw.Frame // The hardware's.
}

// Serve runs until ctx ends or a stream fails. Above a speed of 1 it goes that much faster than real time
// while the host keeps up, and falls back to real time when it does not.
func Serve(ctx context.Context, hardware *emulator.Box, speed float64, ports ...Port) error {
	s, events := &server{hardware: hardware}, make(chan event, 1024)
	for _, p := range ports {
		b := &box{server: s, Port: p}
		b.out = boxproto.NewOutbox(p.Stream, outboxLimit, func(error) {}) // The reader fails too.
		defer b.out.Close(0)
		s.boxes = append(s.boxes, b)
		go b.read(ctx, events)
	}
	fastest := time.Duration(float64(lsl.FramePeriod) / speed)
	timer := time.NewTimer(0)
	for edge := time.Now(); ; {
		period := max(fastest, lsl.FramePeriod)
		if s.hostKeepsUp() {
			period = fastest
		}
		// A host's messages come first: this process may itself have been held up.
		wait := time.Until(edge.Add(period))
		if wait <= 0 && len(events) == 0 {
			if edge = edge.Add(period); -wait > min(fastest, lsl.FramePeriod) {
				edge = time.Now() // Lost time is not made up, or the host would lose its lead.
			}
			s.step(period)
			continue
		}
		timer.Reset(wait)
		select {
		case e := <-events:
			if e.err != nil {
				return e.err
			}
			e.box.receive(e)
		case <-timer.C:
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *server) frame() hw.Frame { return s.now - s.origin }

func (s *server) hostKeepsUp() bool {
	for _, b := range s.boxes {
		slack := hw.Frame(3) // A host reads its other boxes after the one with the LSL.
		if b.Info.Functions.Has(hw.LSL) || len(s.boxes) == 1 {
			slack = 0
		}
		if b.ticking && b.done+slack < s.frame() {
			return false
		}
	}
	return s.leader != nil
}

func (s *server) step(period time.Duration) {
	s.now++
	for _, b := range s.boxes {
		b.watch(period)
	}
	for _, b := range s.boxes {
		b.beginFrame()
	}
	reports := s.hardware.Step()
	for _, b := range s.boxes {
		if b.ticking {
			b.report(reports)
		}
	}
}

// lead starts the sync line, which numbers the frames of every box that waits for it.
func (s *server) lead(leader *box) {
	s.stopSync()
	s.leader, s.origin = leader, s.now
	for _, b := range s.boxes {
		b.ticking, b.armed = b == leader || b.armed, false
	}
}

func (s *server) stopSync() {
	s.leader = nil
	for _, b := range s.boxes {
		b.ticking = false
	}
}
