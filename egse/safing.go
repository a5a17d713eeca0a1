package egse

import (
	"context"
	"errors"
	"fmt"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// SelfTestPatience is the frames for which a unit is left to test itself. No manual gives a time,
// so it is far beyond the 8 s that the flight computer waits.
const SelfTestPatience = 30 * lsl.FramesPerSecond

const (
	// safingPatience is for a unit that is not known to be testing itself.
	safingPatience = 10 * lsl.FramesPerSecond
	// safingTimeout only guards against a driver that hangs.
	safingTimeout = (SelfTestPatience + safingPatience) * lsl.FramePeriod
	// safingBenchFaults is how often safing starts again after a fault of the link to the box.
	safingBenchFaults = 8
)

var (
	standby     = lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Standby}
	readSummary = lsl.Command{Action: lsl.Request, Block: lsl.SummaryBlock}
)

func summaryOf(reply Reply) lsl.Summary {
	var h lsl.Housekeeping
	h.Read(reply.Bytes)
	return h.Summary
}

// Start takes over a unit in any state: it stops the stimulus, switches on what the box can,
// waits for the self-test and commands standby. It also leaves the box a standby command to send if the host dies.
func (d *DPE) Start(ctx context.Context, switchOn bool) error {
	packet, err := d.encode(standby)
	if err != nil {
		return err
	}
	requests := []hw.Request{hw.Halt{}, hw.Failsafe{Command: packet}}
	if d.info.Functions.Has(hw.Clock8Hz) {
		requests = append(requests, hw.Clock{On: true})
	}
	for _, r := range requests {
		if err := d.send(ctx, r); err != nil {
			return err
		}
	}
	if switchOn {
		if _, err := d.SetPower(ctx, true); err != nil {
			return err
		}
	}
	d.selfTestedBy = d.Frame() + SelfTestPatience // Someone may have just switched it on.
	if _, _, err := d.AwaitBoot(ctx); err != nil {
		return err
	}
	return d.Safe(ctx)
}

// AwaitBoot asks for HK $00 until the unit answers, and returns the answer with its request's frame.
func (d *DPE) AwaitBoot(ctx context.Context) (lsl.Summary, hw.Frame, error) {
	d.turn.Lock()
	defer d.turn.Unlock()
	packet, err := d.profile.Encode(readSummary)
	var waiting []hw.Tag
	for until := d.Frame() + SelfTestPatience; err == nil; waiting = waiting[1:] {
		// With a second's worth of requests in the box, they follow each other whatever the host does.
		for len(waiting) < int(Lead*lsl.FramePeriod/hw.ReplyTimeout) && err == nil {
			var tag hw.Tag
			tag, err = d.post(ctx, hw.Soon, packet, readSummary.ReplyLength())
			waiting = append(waiting, tag)
		}
		var reply Reply
		if err == nil {
			reply, err = d.await(ctx, waiting[0])
		}
		if err != nil {
			break
		}
		if failure := d.judge(readSummary, packet, reply); failure == nil {
			return summaryOf(reply), reply.Frame, d.send(ctx, hw.Halt{})
		} else if d.Frame() >= until {
			err = failure
		}
	}
	return lsl.Summary{}, 0, err
}

// Safe ends any cycle, stops the pulses, commands standby and checks in HK $00 that it was reached.
// It goes on when ctx is cancelled, and tries again after errors.
func (d *DPE) Safe(ctx context.Context) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), safingTimeout)
	defer cancel()
	d.cycle = nil
	var faults []error
	for until := max(d.Frame()+safingPatience, d.selfTestedBy); ; {
		err := d.trySafing(ctx)
		if err == nil && faults != nil && d.OnRecovery != nil {
			d.OnRecovery(hw.Recovered{What: "safing began again after: " + faults[0].Error()})
		}
		if _, unit := errors.AsType[*UnitError](err); !unit {
			faults = append(faults, err)
		}
		if err == nil || len(faults) > safingBenchFaults || d.Frame() >= until {
			return err
		}
	}
}

func (d *DPE) trySafing(ctx context.Context) error {
	if err := d.send(ctx, hw.Halt{}); err != nil {
		return err
	}
	if _, err := d.try(ctx, standby); err != nil {
		return err
	}
	reply, err := d.awaitMode(ctx, lsl.Standby)
	if err != nil {
		return err
	}
	if mode := summaryOf(reply).Mode; mode != lsl.Standby {
		failure := &UnitError{Frame: reply.Frame, Command: readSummary.String(), Reply: reply.Bytes, Cause: fmt.Errorf("the mode is %v after STDBY was accepted", mode)}
		failure.Sent, _ = d.profile.Encode(readSummary)
		if d.inDoubt("mode") {
			failure.Assumption = "mode"
		}
		return failure
	}
	return nil
}
