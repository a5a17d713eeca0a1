package campaign

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// Session is a campaign under way, as its specs see it.
type Session struct {
	DPE   *egse.DPE
	Setup evidence.Setup

	ctx       context.Context
	cancel    context.CancelCauseFunc
	listeners []Listener
	tape      Tape // Nil unless this is a replay.
	replayCtx context.Context

	mu     sync.Mutex // A spec that ignores cancellation may outlive the run.
	record *evidence.Record
	closed bool
	spec   *evidence.Spec // The running one, or nil.
	state  specState
}

// specState is what is kept about the running spec outside the record.
type specState struct {
	linkErrors, changes int
	notRun              string
	// assumes are what the rest of the spec rests on, beyond what it declares, and stepAssumes the rest of its step.
	assumes, stepAssumes []string
	journalled           time.Time // When a console's steps last were.
}

var current atomic.Pointer[Session]

// Current is the session of the running spec. It is nil outside a campaign.
func Current() *Session { return current.Load() }

func newSession(ctx context.Context, c *Campaign) *Session {
	s := &Session{Setup: c.Record.Setup, record: c.Record, listeners: c.Listeners}
	s.attach(ctx, c.newDPE())
	return s
}

func (s *Session) attach(ctx context.Context, dpe *egse.DPE) {
	s.ctx, s.cancel = context.WithCancelCause(ctx)
	s.DPE = dpe
	dpe.OnLinkError, dpe.Settled = s.linkError, s.settled
	dpe.OnRecovery = func(r hw.Recovered) { s.Note("the link to the box recovered: " + r.What) }
}

// Context ends when the run is cut short.
func (s *Session) Context() context.Context { return s.ctx }

func (s *Session) tell(event func(Listener) error) {
	for _, l := range s.listeners {
		if err := event(l); err != nil {
			s.cancel(Abort{err.Error()})
		}
	}
}

// edit changes the running spec, if there is one.
func (s *Session) edit(change func(*evidence.Spec)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spec != nil && !s.closed {
		change(s.spec)
	}
}

// maxAnomalies keeps the record of a long, troubled run bounded.
const maxAnomalies = 1000

// Note records an anomaly.
func (s *Session) Note(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch n := len(s.record.Anomalies); {
	case s.closed || n > maxAnomalies:
	case n == maxAnomalies:
		s.noteLocked("later anomalies are in the recording only")
	default:
		s.noteLocked(text)
	}
}

func (s *Session) noteLocked(text string) {
	a := evidence.Anomaly{Frame: s.DPE.Frame(), Text: text}
	if s.spec != nil {
		a.Spec = s.spec.Title()
	}
	s.record.Anomalies = append(s.record.Anomalies, a)
	s.changedLocked()
}

// changedLocked tells the listeners of a spec's start and of its first few troubles, which must not wait for its end to be kept.
func (s *Session) changedLocked() {
	const most = 4
	if s.state.changes++; s.spec != nil && s.state.changes <= most {
		s.tell(func(l Listener) error { return l.SpecChanged(s.record, s.spec) })
	}
}

// Step starts a step of the running spec.
func (s *Session) Step(text string) {
	s.edit(func(spec *evidence.Spec) {
		spec.Steps = append(spec.Steps, evidence.Step{Text: text, Frame: s.DPE.Frame()})
		s.state.stepAssumes = nil
	})
}

// Share does work whose result later specs use too. It is a step of its own before the current one, which then
// begins again. The work gets the session's DPE, unless a replay has to fetch its traffic from another spec.
func (s *Session) Share(text string, work func(*egse.DPE)) {
	if s.tape != nil && s.borrow(text, work) {
		return
	}
	var interrupted string
	var assumed []string
	s.edit(func(spec *evidence.Spec) {
		step := s.lastStep(spec)
		assumed = s.state.stepAssumes
		if interrupted = step.Text; step.Frame == s.DPE.Frame() {
			spec.Steps = spec.Steps[:len(spec.Steps)-1]
		}
	})
	s.Step(text)
	work(s.DPE)
	s.Step(interrupted)
	s.AssumeInStep(assumed...)
}

func (s *Session) lastStep(spec *evidence.Spec) *evidence.Step {
	if len(spec.Steps) == 0 {
		spec.Steps = append(spec.Steps, evidence.Step{Text: "starting", Frame: spec.Frames.First})
	}
	return &spec.Steps[len(spec.Steps)-1]
}

// Answered records what the operator replied in this step.
func (s *Session) Answered(answer string) {
	s.edit(func(spec *evidence.Spec) { s.lastStep(spec).Answer = answer })
}

// Used records that this step ran the unit with a configuration.
func (s *Session) Used(config lsl.Config) {
	used := evidence.Describe(config, s.DPE.Profile())
	s.edit(func(spec *evidence.Spec) {
		if step := s.lastStep(spec); !slices.Contains(step.Configurations, used.ID) {
			step.Configurations = append(step.Configurations, used.ID)
		}
		if !slices.ContainsFunc(s.record.Configurations, func(c evidence.Configuration) bool { return c.ID == used.ID }) {
			s.record.Configurations = append(s.record.Configurations, used)
		}
	})
}

// Chart adds a chart to the running spec.
func (s *Session) Chart(c evidence.Chart) {
	s.edit(func(spec *evidence.Spec) { spec.Charts = append(spec.Charts, c) })
}

// Cover adds a group of cases to the running spec, with how often it reached each.
func (s *Session) Cover(c *evidence.Coverage) {
	s.edit(func(spec *evidence.Spec) { spec.Coverage = append(spec.Coverage, *c) })
}

// Mismatch adds a small case that shows a failure to the running spec.
func (s *Session) Mismatch(m evidence.Mismatch) {
	s.edit(func(spec *evidence.Spec) { spec.Mismatches = append(spec.Mismatches, m) })
}

// linkRequirement is what a failed exchange violates, in any spec.
const linkRequirement = "LSL-01"

func linkMeasurement(errors int) evidence.Measurement {
	return evidence.Measurement{Name: "failed LSL exchanges", Value: new(float64(errors)), Low: new(0.0), High: new(0.0), Requirement: linkRequirement}
}

// linkError measures a spec's first few failed exchanges at once, so that they come before their consequences.
func (s *Session) linkError(e *egse.UnitError) {
	var count int
	s.edit(func(*evidence.Spec) { s.state.linkErrors++; count = s.state.linkErrors })
	s.Note(e.Error())
	if count <= 3 {
		s.blame(e, count)
	}
}

func (s *Session) blame(e *egse.UnitError, count int) {
	m := linkMeasurement(count)
	if m.Detail = e.Error(); e.Assumption != "" {
		m.Assumes = []string{e.Assumption}
	}
	s.measureLink(m, false)
}

// Halt records why a procedure cannot go on.
func (s *Session) Halt(err error) {
	if failure, ok := errors.AsType[*egse.UnitError](err); ok {
		var reported bool
		s.edit(func(*evidence.Spec) { reported = s.state.linkErrors > 0; s.state.linkErrors++ })
		if !reported {
			s.blame(failure, 1)
		}
		s.edit(func(spec *evidence.Spec) { spec.Reason = "the procedure stopped at " + failure.Command })
	} else if _, ok := errors.AsType[*egse.Unavailable](err); ok {
		s.edit(func(*evidence.Spec) { s.state.notRun = err.Error() })
	} else {
		s.cancel(err)
	}
}
