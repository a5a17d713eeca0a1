// Package rehearsal runs suites on an ideal emulator, to find their bench time and what they ask of a box's link.
// A spec therefore has neither to declare, and cannot get them wrong.
package rehearsal

import (
	"context"
	"fmt"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// soakSeconds is enough, since a soak asks the same in every minute, and has its bursts early in the minute.
const soakSeconds = 10

// metered notes what is asked of a box.
type metered struct {
	hw.Box
	demand bench.Demand
}

func (m *metered) Send(r hw.Request) error {
	m.demand.Add(r)
	return m.Box.Send(r)
}

// Run rehearses with the box functions, base configuration, seed, focus and soak time of the given setup.
func Run(ctx context.Context, suites []campaign.Suite, like evidence.Setup) (*evidence.Record, bench.Demand, error) {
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
	box, record := &metered{Box: b}, &evidence.Record{Setup: b.Setup}
	record.Seed, record.Focus, record.SoakSeconds = like.Seed, like.Focus, like.SoakSeconds
	c := campaign.Campaign{Suites: suites, Box: box, Record: record}
	if err = c.Run(ctx); err == nil && record.Reason != "" {
		err = bench.AsFault(fmt.Errorf("the rehearsal on the emulator stopped: %s", record.Reason))
	}
	return record, box.demand, err
}

// OpenFor opens a bench for some suites, and refuses it if its links are too slow for them.
func OpenFor(
	ctx context.Context, d *bench.Description, o bench.Options, suites []campaign.Suite, focus string,
) (*bench.Bench, error) {
	b, err := d.Open(ctx, o)
	if err != nil || !b.Limited() {
		return b, err
	}
	b.Close() // Otherwise its frames would pile up during the rehearsal.
	like := b.Setup
	like.Focus, like.SoakSeconds = focus, soakSeconds
	_, demand, err := Run(ctx, suites, like)
	if err != nil {
		return nil, err
	}
	if err := b.Check(demand); err != nil {
		return nil, fmt.Errorf("nothing was sent: %w. Use a faster link, or name suites that ask less", err)
	}
	return d.Open(ctx, o)
}
