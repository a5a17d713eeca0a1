package egse

import (
	"context"
	"errors"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// executionPatience is the frames that a unit may take to carry out a command that it has acknowledged.
// The manual lets it defer commands, and gives no time.
const executionPatience = lsl.FramesPerSecond

// try sends a command. The manual does not give the matrix of modes and commands, so a refusal for the mode
// stands only when the unit has had time for its earlier commands and its self-test, and has no other way there.
func (d *DPE) try(ctx context.Context, c lsl.Command) (Reply, error) {
	reply, err := d.once(ctx, c)
	if c.Action == lsl.Request {
		return reply, err
	}
	if outOfTurn(err) && d.Frame() < d.executedBy {
		reply, err = d.onceAt(ctx, d.executedBy, c)
	}
	if outOfTurn(err) && c.Action == lsl.ChangeMode {
		reply, err = d.goRound(ctx, c, reply, err)
	}
	if outOfTurn(err) && d.Frame() < d.selfTestedBy {
		reply, err = d.onceAt(ctx, d.selfTestedBy, c)
	}
	return reply, err
}

// outOfTurn tells whether an error is a refusal that the unit's mode may have caused.
func outOfTurn(err error) bool {
	refusal, refused := errors.AsType[*lsl.Refusal](err)
	return refused && (refusal.Cause == nil || errors.Is(refusal, lsl.ErrMode))
}

func (d *DPE) onceAt(ctx context.Context, frame hw.Frame, c lsl.Command) (Reply, error) {
	if err := d.waitFor(ctx, frame); err != nil {
		return Reply{}, err
	}
	return d.once(ctx, c)
}

// noteAccepted keeps track of what a unit may still be busy with.
func (d *DPE) noteAccepted(c lsl.Command, at hw.Frame) {
	if c.Action == lsl.Request || c.Action == lsl.Dump {
		return
	}
	d.executedBy = at + executionPatience
	switch {
	case c.Action == lsl.Restart:
		d.selfTestedBy = at + SelfTestPatience
	case c.Action == lsl.ChangeMode && c.Mode.Running():
		d.runBegins, d.selfTestedBy = at+hw.Frame(d.profile.Mode.StartFrames), 0
	}
}

// goRound follows a refused mode command. A unit may refuse the mode that it is in, or STDBY straight from a run.
func (d *DPE) goRound(ctx context.Context, c lsl.Command, refusal Reply, refused error) (Reply, error) {
	summary, err := d.once(ctx, readSummary)
	if _, unit := errors.AsType[*UnitError](err); unit {
		return refusal, refused
	} else if err != nil {
		return refusal, err
	}
	switch mode := summaryOf(summary).Mode; {
	case mode == c.Mode:
		return refusal, nil
	case mode.Running() && c.Mode == lsl.Standby:
		if _, err := d.once(ctx, lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf}); err != nil {
			return refusal, err
		}
		if _, err := d.awaitMode(ctx, lsl.Conf); err != nil {
			return refusal, err
		}
		return d.once(ctx, c)
	}
	return refusal, refused
}

// awaitMode reads HK $00 until it shows a mode or the last command is overdue, and returns the last reply.
func (d *DPE) awaitMode(ctx context.Context, mode lsl.Mode) (Reply, error) {
	for {
		reply, err := d.once(ctx, readSummary)
		if err != nil || summaryOf(reply).Mode == mode || reply.Frame >= d.executedBy {
			return reply, err
		}
	}
}
