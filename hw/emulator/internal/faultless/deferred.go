package faultless

import (
	"errors"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// deferredCommands is a task that carries out commands in order, some time after they were acknowledged.
type deferredCommands struct {
	modeDelay, configTime time.Duration
	depth                 int // The most commands that can wait; 0 is no limit.

	waiting   []*dfee.Transaction
	due       []time.Duration
	modeAhead lsl.Mode // Against which the present command was checked.
}

// defers gives the unit's task, which is made at the first call.
func (u *unit) defers() *deferredCommands {
	if u.deferred == nil {
		d := &deferredCommands{}
		u.deferred = d
		u.OnSelfTestBegun(func(*dfee.Software) { d.waiting, d.due = nil, nil })
		u.AsTimePasses(d.carryOut)
		u.OnCommandJudged(d.judge)
		u.OnCommandDue(d.take)
	}
	return u.deferred
}

// modeAhead is the mode against which a command is checked.
func (u *unit) modeAhead(t *dfee.Transaction) lsl.Mode {
	if u.deferred == nil {
		return t.Mode()
	}
	return u.deferred.modeAhead
}

func (d *deferredCommands) carryOut(_ *dfee.Software, now time.Duration) {
	for len(d.due) > 0 && d.due[0] <= now {
		t, due := d.waiting[0], d.due[0]
		d.waiting, d.due = d.waiting[1:], d.due[1:]
		t.CarryOut(due)
	}
}

func (d *deferredCommands) judge(t *dfee.Transaction) {
	d.modeAhead = t.Mode()
	wellFormed := t.Refusal() == nil || errors.Is(t.Refusal(), lsl.ErrMode)
	if wellFormed && len(d.waiting) > 0 && t.Command().Action != lsl.Request {
		d.modeAhead = t.JudgeAfter(d.waiting)
	}
}

func (d *deferredCommands) take(t *dfee.Transaction) {
	free := t.At()
	if len(d.due) > 0 {
		free = d.due[len(d.due)-1]
	}
	var due time.Duration
	switch {
	case t.Accepted(lsl.ChangeMode):
		due = max(free, t.At()+d.modeDelay)
	case t.Accepted(lsl.Configure):
		due = free + d.configTime
	case t.Accepted(lsl.StartMaintenance), t.Accepted(lsl.StopMaintenance):
		due = free
	}
	switch {
	case due <= t.At():
	case d.depth > 0 && len(d.waiting) >= d.depth:
		t.SetRefusal(lsl.ErrMode)
	default:
		d.waiting, d.due = append(d.waiting, t.Defer()), append(d.due, due)
	}
}
