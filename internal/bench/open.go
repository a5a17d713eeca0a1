package bench

import (
	"context"
	"errors"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/tomlfile"
)

func checkBoxes(*tomlfile.File, []Box) error { return nil }

// Options are what a command adds to a bench's description.
type Options struct {
	Seed   uint64
	Faults []string
}

// Fault is an error in reaching the bench, as against one in describing it.
type Fault struct{ error }

func (f Fault) Unwrap() error { return f.error }

// Bench is an open bench.
type Bench struct {
	hw.Box
	Record evidence.Bench
}

// Open connects to the bench. Nothing is sent to the unit.
func (d *Description) Open(_ context.Context, o Options) (*Bench, error) {
	if len(d.Boxes) > 0 {
		return nil, errors.New("no driver")
	}
	options := d.Emulator
	options.Profile, options.Seed, options.Faults = d.Profile, o.Seed, o.Faults
	box, err := emulator.New(options)
	if err != nil {
		return nil, err
	}
	return &Bench{box, evidence.Bench{Address: d.Address, Boxes: []hw.Info{box.Info()}, Combined: box.Info(), File: d.Text, Faults: o.Faults}}, nil
}
