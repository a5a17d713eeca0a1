package egse

import (
	"context"
	"errors"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// enter sends a mode command. The manual does not say that a unit accepts the mode that it is in, or STDBY
// straight from a run, so a unit that refuses either is taken the way that it allows.
func (d *DPE) enter(ctx context.Context, c lsl.Command) (Reply, error) {
	reply, err := d.once(ctx, c)
	if err == nil && c.Mode.Running() {
		d.runBegins = reply.Frame + hw.Frame(d.profile.Mode.StartFrames)
	}
	refusal, refused := errors.AsType[*lsl.Refusal](err)
	if !refused || refusal.Cause != nil && !errors.Is(refusal, lsl.ErrMode) {
		return reply, err
	}
	summary, unread := d.once(ctx, readSummary)
	if _, unit := errors.AsType[*UnitError](unread); unit {
		return reply, err
	} else if unread != nil {
		return reply, unread
	}
	switch mode := summaryOf(summary).Mode; {
	case mode == c.Mode:
		return reply, nil
	case mode.Running() && c.Mode == lsl.Standby:
		if _, err := d.once(ctx, lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf}); err != nil {
			return reply, err
		}
		return d.once(ctx, c)
	}
	return reply, err
}
