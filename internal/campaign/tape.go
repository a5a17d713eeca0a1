package campaign

import (
	"context"

	"example.com/egse/egse"
	"example.com/egse/hw"
)

// Tape stands in for the bench in a replay. It gives a box for each part of the recorded run, or nil for a part
// that is not to be replayed. The first report of a box is the tick of the frame in which its part began.
type Tape interface {
	// Spec gives the traffic of the spec with this title.
	Spec(title string) hw.Box
	// Shared gives the traffic of a shared step, if that was recorded in another spec than the running one.
	Shared(step string) hw.Box
	// End gives the traffic of the run's last safing.
	End() hw.Box
}

// Replay runs the prepared campaign on a tape. The campaign's own box gives the traffic before the first spec.
// Whatever stops one part, the next still runs.
func (c *Campaign) Replay(ctx context.Context, tape Tape) {
	s := newSession(ctx, c)
	s.tape, s.replayCtx = tape, ctx
	s.start()
	c.runSpecs(s)
	if s.cue(tape.End()) {
		s.finish()
	}
	s.cancel(nil)
}

func (s *Session) dpeOn(box hw.Box) *egse.DPE {
	dpe := egse.New(box, s.Setup.Profile)
	dpe.Consent = s.Setup.Consent
	_ = dpe.Wait(s.replayCtx, 1) // It learns the frame. An error comes again with its first request.
	return dpe
}

// cue gives the session a fresh start on a part's traffic.
func (s *Session) cue(box hw.Box) bool {
	if box == nil {
		return false
	}
	s.cancel(nil)
	s.attach(s.replayCtx, s.dpeOn(box))
	return true
}

// borrow does a shared step on the traffic of the spec that recorded it, and leaves no trace in the running spec.
func (s *Session) borrow(step string, work func(*egse.DPE)) bool {
	box := s.tape.Shared(step)
	if box == nil {
		return false
	}
	s.mu.Lock()
	running := s.spec
	s.spec = nil
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.spec = running
	}()
	work(s.dpeOn(box))
	return true
}
