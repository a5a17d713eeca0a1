package cli

import (
	"context"
	"fmt"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// metered notes what is asked of a box.
type metered struct {
	hw.Box
	demand bench.Demand
}

func (m *metered) Send(r hw.Request) error {
	m.demand.Add(r)
	return m.Box.Send(r)
}

// rehearse runs suites on an ideal emulator with the given functions. That is how their bench time
// and their demand on the links are known, with nothing for a spec to declare and get wrong.
func rehearse(ctx context.Context, suites []campaign.Suite, like evidence.Setup) (*evidence.Record, bench.Demand, error) {
	d, err := bench.Describe(bench.Emulator)
	if err != nil {
		return nil, bench.Demand{}, err
	}
	d.Boxes = []bench.Box{{Address: bench.Emulator, Functions: []string{like.Bench.Combined.Functions.String()}}}
	if like.BaseConfig != nil {
		d.Config = like.BaseConfig.Config()
	}
	b, err := d.Open(ctx, bench.Options{})
	if err != nil {
		return nil, bench.Demand{}, err
	}
	box := &metered{Box: b}
	c := campaign.Campaign{Suites: suites, Box: box, Record: &evidence.Record{Setup: (&benchFlags{seed: like.Seed}).setup(d, b)}}
	c.Record.Focus, c.Record.SoakSeconds = like.Focus, like.SoakSeconds
	if err = c.Run(ctx); err == nil && c.Record.Reason != "" {
		err = exit{benchFault, fmt.Errorf("the rehearsal on the emulator stopped: %s", c.Record.Reason)}
	}
	return c.Record, box.demand, err
}

// openFor opens a bench for some suites, and refuses it if its links are too slow for them.
func (a *app) openFor(ctx context.Context, d *bench.Description, f benchFlags, suites []campaign.Suite, focus string) (*bench.Bench, error) {
	b, err := a.open(ctx, d, f)
	if err != nil || !b.Limited() {
		return b, err
	}
	like := f.setup(d, b)
	like.Focus, like.SoakSeconds = focus, 10 // A soak asks the same in every minute, and bursts early in it.
	b.Close()                                // Or its frames would pile up meanwhile.
	_, demand, err := rehearse(ctx, suites, like)
	if err != nil {
		return nil, err
	}
	if err := b.Check(demand); err != nil {
		return nil, fmt.Errorf("nothing was sent: %w. Use a faster link, or name suites that ask less", err)
	}
	return a.open(ctx, d, f)
}
