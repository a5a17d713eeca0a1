// Package egse is the DPE's side of the links: it commands the unit, runs the 8 Hz cycle with its
// housekeeping and HSL transfers, and makes the unit safe. It works through any [hw.Box], counts
// the box's frames and never sleeps, so the same reports always give the same results.
//
// A [*UnitError] blames the unit, and an [*Unavailable] says that this bench may not or cannot do
// what was asked. Any other error is a fault of the bench, or the context's.
package egse

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// UnitError is a unit that did not answer as it should.
type UnitError struct {
	Frame       hw.Frame
	Command     string
	Sent, Reply []byte
	Cause       error
	// Assumption is the id of the profile's entry that would explain it, if that were wrong.
	Assumption string
}

func (e *UnitError) Error() string {
	text := fmt.Sprintf("%s in frame %d: %v; sent % X", e.Command, e.Frame, e.Cause, e.Sent)
	if len(e.Reply) > 0 {
		text += fmt.Sprintf(", got % X", e.Reply)
	}
	return text
}

func (e *UnitError) Unwrap() error { return e.Cause }

// Unavailable is a box function that the bench lacks, or a command that is not confirmed.
type Unavailable struct{ Reason string }

func (e *Unavailable) Error() string { return e.Reason }

// DPE stands in for the flight computer. Set its fields before the first call.
// Calls from several goroutines take turns.
type DPE struct {
	// Consent lets mode commands go out although the profile does not confirm them.
	Consent bool
	// OnLinkError, if set, hears of every failed exchange, those that a retry mends too.
	OnLinkError func(*UnitError)
	// OnRecovery, if set, hears of trouble between host and box that lost nothing.
	OnRecovery func(hw.Recovered)
	// Settled, if set, tells whether the unit has shown that an assumption holds, so that it can explain no failure.
	// It allows no command.
	Settled func(assumption string) bool

	box     hw.Box
	info    hw.Info
	profile *lsl.Profile
	turn    sync.Mutex
	frame   atomic.Uint32
	tag     hw.Tag
	cycle   *cycle
	pacer   wordPacer
	// runBegins is the first frame of the run that was last commanded.
	runBegins hw.Frame
	// Until these frames the unit may still be busy with its last command, and with its self-test.
	executedBy, selfTestedBy hw.Frame
}

// New drives the unit behind box, which speaks the profile.
func New(box hw.Box, profile *lsl.Profile) *DPE {
	d := &DPE{box: box, info: box.Info()}
	d.profile, d.pacer.wordTime = inForce(*profile, d.info), profile.Words.WordTime()
	return d
}

func inForce(p lsl.Profile, box hw.Info) *lsl.Profile {
	switch c := p.Commissioning; {
	case box.Emulated:
		return p.ForEmulator()
	case c != nil && c.Emulated && !box.Rehearsal:
		p.Commissioning = nil
	case c != nil && c.StartFrames > 0:
		p.Mode.StartFrames = c.StartFrames
	}
	return &p
}

// Profile is the interface profile in force. Against an emulator, all of it is confirmed.
// Against a real unit, what was commissioned on an emulator is left out.
func (d *DPE) Profile() *lsl.Profile { return d.profile }

// Info describes the box.
func (d *DPE) Info() hw.Info { return d.info }

// Frame is the latest frame that the box has reported. It does not wait for its turn.
func (d *DPE) Frame() hw.Frame { return hw.Frame(d.frame.Load()) }

// Require returns an [*Unavailable] unless the bench has these functions.
func (d *DPE) Require(functions hw.Functions) error {
	if missing := functions &^ d.info.Functions; missing != 0 {
		return &Unavailable{fmt.Sprintf("the bench lacks the box function %v", missing)}
	}
	return nil
}

func (d *DPE) send(ctx context.Context, r hw.Request) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := d.Require(r.Needs()); err != nil {
		return err
	}
	if _, halts := r.(hw.Halt); halts && d.cycle != nil {
		clear(d.cycle.polls)
	}
	return d.box.Send(r)
}

func (d *DPE) next(ctx context.Context) (hw.Report, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	report, err := d.box.Next(ctx)
	switch r := report.(type) {
	case hw.Tick:
		if before := hw.Frame(d.frame.Swap(uint32(r.Frame))); before != 0 && r.Frame != before+1 {
			return nil, fmt.Errorf("the box went from frame %d to frame %d", before, r.Frame)
		}
	case hw.Recovered:
		if d.OnRecovery != nil {
			d.OnRecovery(r)
		}
	}
	if err == nil && d.cycle != nil {
		err = d.attend(ctx, report)
	}
	return report, err
}

// Wait lets so many frames begin.
func (d *DPE) Wait(ctx context.Context, frames int) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.waitFor(ctx, d.Frame()+hw.Frame(frames))
}

func (d *DPE) waitFor(ctx context.Context, frame hw.Frame) error {
	for d.Frame() < frame {
		if _, err := d.next(ctx); err != nil {
			return err
		}
	}
	return nil
}

// SetClock starts or stops the 8 Hz edges, from the next frame.
func (d *DPE) SetClock(ctx context.Context, on bool) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.send(ctx, hw.Clock{On: on})
}

// SetPower switches the unit's supply, and waits until that is done.
func (d *DPE) SetPower(ctx context.Context, on bool) (hw.Switched, error) {
	d.turn.Lock()
	defer d.turn.Unlock()
	const patience = 15 * 60 * lsl.FramesPerSecond // The switch may be an operator.
	err := d.send(ctx, hw.Power{On: on})
	for until := d.Frame() + patience; err == nil && d.Frame() < until; {
		var report hw.Report
		report, err = d.next(ctx)
		if switched, ok := report.(hw.Switched); ok && switched.On == on {
			d.selfTestedBy = 0
			if on {
				d.selfTestedBy = d.Frame() + SelfTestPatience
			}
			return switched, nil
		} else if ok {
			return switched, &Unavailable{fmt.Sprintf("the supply was not switched: the answer was %q", switched.Answer)}
		}
	}
	if err == nil {
		err = fmt.Errorf("the supply was not switched within %v", patience*lsl.FramePeriod)
	}
	return hw.Switched{}, err
}
