package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
)

// Options are what a command adds to a bench's description.
type Options struct {
	Seed     uint64
	Faults   []string
	Variants []string
	Drivers  map[string]Driver
	// Consent allows mode commands to hardware that the interface profile does not confirm.
	Consent bool
	// Ask is nil when no operator is there.
	Ask Ask
}

// Fault is an error in reaching the bench, as against one in describing it.
type Fault struct{ error }

func (f Fault) Unwrap() error { return f.error }

// AsFault blames the bench for an error.
func AsFault(err error) error { return Fault{err} }

// Bench is an open bench.
type Bench struct {
	hw.Box
	// Setup is what a record says of this bench.
	Setup   evidence.Setup
	members []member
}

// InProcess tells whether the bench is the built-in emulator.
func (d *Description) InProcess() bool { return len(d.Boxes) == 0 || d.Boxes[0].Address == Emulator }

// NewEmulator builds the emulator that the bench describes.
func (d *Description) NewEmulator(o Options, powered bool) (*emulator.Box, error) {
	options := d.Emulator
	options.Profile, options.Seed, options.Faults, options.Powered = d.Profile, o.Seed, o.Faults, powered
	options.Variants = d.variants(o)
	return emulator.New(options)
}

// variants are those of the bench file and of the command, each once.
func (d *Description) variants(o Options) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(d.Emulator.Variants, o.Variants))))
}

// Open locks the boxes and connects to them. Nothing is sent to the unit.
func (d *Description) Open(ctx context.Context, o Options) (*Bench, error) {
	c := new(combined)
	if err := d.connect(ctx, o, c); err != nil {
		c.Close()
		return nil, err
	}
	slices.SortStableFunc(c.members, func(a, b member) int { return cmp.Compare(b.functions&hw.LSL, a.functions&hw.LSL) })
	c.lost = make([]bool, len(c.members))
	b := &Bench{Box: c, members: c.members}
	record := evidence.Bench{Address: d.Address, File: d.Text, Faults: o.Faults}
	if d.InProcess() {
		record.Variants = d.variants(o)
	}
	for _, m := range c.members {
		info := m.describe()
		if record.Boxes = append(record.Boxes, info); info.Emulated != c.Info().Emulated {
			return nil, errors.Join(errors.New("the bench mixes emulated boxes with real ones"), c.Close())
		}
	}
	if !c.Info().Functions.Has(hw.LSL) {
		return nil, errors.Join(fmt.Errorf("%s lacks the function lsl (the Low Speed Link), "+
			"without which the unit cannot be commanded", d.Address), c.Close())
	}
	record.ManualPower = o.Ask != nil && !d.InProcess() && !c.Info().Functions.Has(hw.PowerSwitch)
	if record.ManualPower {
		b.Box = &attended{Box: c, ask: o.Ask, answers: make(chan hw.Switched, 1)}
	}
	record.Combined = b.Info()
	b.Setup = evidence.Setup{
		Seed: o.Seed, Consent: o.Consent, Bench: record,
		Profile: d.Profile, BaseConfig: evidence.SettingsOf(d.Config), Limits: d.Limits,
		Uncertainty: d.Uncertainty, CableDelays: d.CableDelays, StatedLimits: d.StatedLimits,
	}
	return b, nil
}

func (d *Description) connect(ctx context.Context, o Options, c *combined) error {
	if d.InProcess() {
		functions := hw.AllFunctions
		if len(d.Boxes) > 0 && d.Boxes[0].served() != 0 {
			functions = d.Boxes[0].served()
		}
		box, err := d.NewEmulator(o, !functions.Has(hw.PowerSwitch))
		if err == nil {
			c.members = []member{{box, Emulator, functions, func() {}}}
		}
		return err
	}
	if len(o.Faults) > 0 {
		return errors.New("--fault is for the built-in emulator; for one that egse emulate serves, give --fault to that command")
	}
	if len(o.Variants) > 0 {
		return errors.New("--variant is for the built-in emulator; " +
			"for one that egse emulate serves, give --variant to that command")
	}
	// The box that makes the 8 Hz leads, and is opened last: its session starts the frames of all.
	leader := max(slices.IndexFunc(d.Boxes, func(b Box) bool { return b.served().Has(hw.Clock8Hz) }), 0)
	for i, b := range slices.Concat(d.Boxes[:leader], d.Boxes[leader+1:], d.Boxes[leader:leader+1]) {
		m, err := b.connect(ctx, i < len(d.Boxes)-1, o.Drivers)
		if err != nil {
			return err
		}
		if c.members = append(c.members, m); !m.Info().Functions.Has(m.functions) {
			return fmt.Errorf("%s is given %v, but has only %v", b.Address, m.functions, m.Info().Functions)
		}
	}
	return nil
}

func (b Box) served() hw.Functions {
	f, _ := b.functions() // The file has been checked.
	return f
}

func (b Box) connect(ctx context.Context, follower bool, drivers map[string]Driver) (m member, err error) {
	e, err := parseAddress(b.Address)
	if err != nil {
		return m, err
	}
	if !slices.Contains([]string{"serial", "lsl", "usb"}, e.scheme) && drivers[e.scheme] == nil {
		return m, fmt.Errorf("no driver knows %q; a box is serial:PORT, lsl:PORT or usb:VID:PID[:SERIAL]", b.Address)
	}
	if m.unlock, err = lock(e.identity()); err != nil {
		return m, Fault{err}
	}
	m.address = b.Address
	if m.Box, err = e.open(ctx, follower, drivers); err != nil {
		m.unlock()
		return m, Fault{m.blame(err)}
	}
	m.functions = cmp.Or(b.served(), m.Info().Functions)
	return m, nil
}
