package bench

import (
	"context"
	"errors"
	"fmt"

	"example.com/egse/hw"
)

// member is one box of a bench, with the functions that it serves there.
type member struct {
	hw.Box
	address   string
	functions hw.Functions
	unlock    func()
}

// emulatorModel is what the emulator calls itself, even when it stands in for hardware.
const emulatorModel = "egse emulator"

// describe gives the box as it serves on this bench.
func (m member) describe() hw.Info {
	info := m.Info()
	info.Functions = m.functions
	info.Rehearsal = !info.Emulated && (info.Rehearsal || info.Model == emulatorModel)
	return info
}

func (m member) blame(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return fmt.Errorf("%s: %w", m.address, err)
}

// combined makes boxes that share a sync line into one. It reads each to the end of the frame in turn.
// The one with the LSL is first, so that its replies are not kept waiting.
type combined struct {
	members []member
	turn    int
	tick    hw.Tick // The first member's latest.
	lost    []bool  // Members that have failed, and are no longer waited for.
}

func (c *combined) Info() hw.Info {
	if len(c.members) == 1 {
		return c.members[0].describe()
	}
	info := hw.Info{Model: fmt.Sprint(len(c.members), " boxes")}
	for _, m := range c.members {
		info.Functions |= m.functions
		// Open has seen to it that they all agree.
		info.Emulated, info.Rehearsal = m.Info().Emulated, info.Rehearsal || m.describe().Rehearsal
	}
	return info
}

func (c *combined) Send(r hw.Request) error {
	for _, m := range c.members {
		if m.functions.Has(r.Needs()) {
			if err := m.Send(r); err != nil {
				return m.blame(err)
			}
		}
	}
	return nil
}

func (c *combined) Next(ctx context.Context) (hw.Report, error) {
	for ; c.turn < len(c.members); c.turn++ {
		if c.lost[c.turn] {
			continue
		}
		m := c.members[c.turn]
		report, err := m.Next(ctx)
		tick, isTick := report.(hw.Tick)
		if isTick && c.turn == 0 {
			c.tick = tick
		} else if isTick && err == nil && tick != c.tick {
			err = fmt.Errorf("it is in frame %d, and %s in frame %d; check the sync line",
				tick.Frame, c.members[0].address, c.tick.Frame)
		}
		if err != nil {
			// The LSL alone can still make the unit safe.
			c.lost[c.turn] = c.turn > 0 && ctx.Err() == nil
			return nil, m.blame(err)
		}
		if !isTick {
			return report, nil
		}
	}
	c.turn = 0
	return c.tick, nil
}

func (c *combined) Close() (err error) {
	for _, m := range c.members {
		err = errors.Join(err, m.Close())
		m.unlock()
	}
	c.members = nil
	return err
}
