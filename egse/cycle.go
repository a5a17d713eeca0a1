package egse

import (
	"context"
	"fmt"
	"slices"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Cycle is open-ended 8 Hz work, which goes on whenever the DPE commands or waits. Its functions must all be set,
// and must not call the DPE. An error from one ends the call that was under way.
type Cycle struct {
	// Stimulus plays from [Lead] frames after the first OnFrame. It may be nil.
	Stimulus stimulus.Source
	// OnFrame hears of each frame as it begins, and gives the blocks to request [Lead] frames later.
	OnFrame func(now hw.Frame) ([]lsl.BlockID, error)
	// OnPoll gets each of those blocks with the frame of its request. The block is nil if the request failed,
	// or was not sent because the line was a second behind. It is not repeated.
	OnPoll   func(at hw.Frame, id lsl.BlockID, b lsl.Block) error
	OnPacket func(hw.Packet) error
	// OnFailure hears of every failed exchange, cyclical or not.
	OnFailure func(*UnitError)
}

type cycle struct {
	Cycle
	pulses []stimulus.Pulse
	polls  map[hw.Tag]poll
}

// Begin starts a cycle. [DPE.End] or [DPE.Safe] ends it.
func (d *DPE) Begin(c Cycle) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	if err := d.Require(needs(c.Stimulus)); err != nil {
		return err
	}
	d.cycle = &cycle{Cycle: c, polls: map[hw.Tag]poll{}}
	return nil
}

// End ends any cycle, with its pulses and its transfers. It leaves the unit in the mode that it is in.
func (d *DPE) End(ctx context.Context) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	d.cycle = nil
	return d.send(ctx, hw.Halt{})
}

// Capture clocks so many words from the HSL in each frame from now on, for a [Cycle]. 0 stops the HSL clock.
// Call it once OPER or DIAG has been accepted; it waits for the run to begin.
func (d *DPE) Capture(ctx context.Context, words int) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.capture(ctx, words)
}

// capture gives no HSL clock before the first frame of a run, as the flight computer gives none.
func (d *DPE) capture(ctx context.Context, words int) error {
	if words > 0 && d.runBegins > 0 {
		if err := d.waitFor(ctx, d.runBegins-1); err != nil {
			return err
		}
	}
	return d.send(ctx, hw.Capture{Words: words})
}

func (d *DPE) attend(ctx context.Context, report hw.Report) error {
	c := d.cycle
	switch r := report.(type) {
	case hw.Tick:
		return d.workAhead(ctx, r.Frame)
	case hw.Packet:
		return c.OnPacket(r)
	case hw.Reply:
		p, ours := c.polls[r.Tag]
		if !ours {
			return nil
		}
		delete(c.polls, r.Tag)
		block := slices.Clone(r.Bytes)
		if failure := d.judge(p.command, p.packet, Reply{r.Bytes, r.Sent, r.Latency}); failure != nil {
			d.linkError(failure)
			block = nil
		}
		return c.OnPoll(hw.Frame(p.frame), p.command.Block, block)
	}
	return nil
}

func (d *DPE) workAhead(ctx context.Context, now hw.Frame) error {
	c, behind := d.cycle, false
	for _, p := range c.polls {
		behind = behind || int(now) >= p.frame+Lead
		if int(now) > p.frame+2*replyPatience {
			return fmt.Errorf("the box did not end an LSL exchange within %d frames", 2*replyPatience)
		}
	}
	blocks, err := c.OnFrame(now)
	if err == nil && c.Stimulus != nil {
		c.pulses, err = d.play(ctx, now+Lead, c.Stimulus, c.pulses)
	}
	for _, id := range blocks {
		if err == nil && behind { // A silent unit takes longer to time out than the requests come.
			err = c.OnPoll(now+Lead, id, nil)
		} else if err == nil {
			err = d.poll(ctx, now+Lead, id, poll{frame: int(now + Lead)}, c.polls)
		}
	}
	return err
}
