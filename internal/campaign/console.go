package campaign

import (
	"context"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
)

// PrepareConsole fills the record for commands given by hand: one spec that verifies nothing, with all of the campaign left out.
func (c *Campaign) PrepareConsole(all []Suite) error {
	whole, err := wholePlan(all)
	if err != nil {
		return err
	}
	r := c.Record
	for _, s := range whole {
		r.Omitted = append(r.Omitted, evidence.Omission{Spec: s.Title(), Requirements: s.Requirements})
	}
	r.Console, r.Specs = true, []*evidence.Spec{{
		Suite: "console", Name: "commands given by hand", Needs: hw.LSL, Outcome: evidence.NotRun, Reason: "the run ended before it",
		Requirements: []string{}, Steps: []evidence.Step{}, Measurements: []evidence.Measurement{},
	}}
	return c.prepareRecord()
}

// RunConsole does work between two safings, and completes the record, which is never a pass.
// An error from work is what cut it short: an [Abort], or a fault of the bench.
func (c *Campaign) RunConsole(ctx context.Context, work func(*Session) error) {
	s := newSession(ctx, c)
	defer s.finish()
	defer s.recoverPanic()
	// The operator may have asked for the refusal, so it is held against no requirement.
	s.DPE.OnLinkError = func(e *egse.UnitError) { s.Note(e.Error()) }
	if !s.start() {
		return
	}
	s.beginSpec(c.Record.Specs[0].Title())
	if err := work(s); err != nil {
		s.cancel(err)
		return
	}
	s.edit(func(*evidence.Spec) {
		s.endSpecLocked(evidence.Inconclusive, "commands given by hand are not judged, and verify no requirement")
	})
}

// Typed starts a step and journals it, so that it outlives a kill. The journal takes the whole spec each time,
// so a long script's steps go there less and less often.
func (s *Session) Typed(line string) {
	const always = 100
	s.Step(line)
	s.edit(func(spec *evidence.Spec) {
		if n := len(spec.Steps); n <= always || time.Since(s.state.journalled) > time.Duration(n)*time.Millisecond {
			s.tell(func(l Listener) error { return l.SpecChanged(s.record, spec) })
			s.state.journalled = time.Now()
		}
	})
}
