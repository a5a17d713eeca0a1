// Package rehearsal runs suites on an ideal emulator, to find their bench time, what they ask of a box's link, and
// which of them a bench cannot bring to a conclusion. A spec therefore declares none of this, and cannot get it wrong.
package rehearsal

import (
	"context"
	"fmt"
	"io"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// soakSeconds is enough, since a soak asks the same in every minute, and has its bursts early in the minute.
const soakSeconds = 10

// standIn passes the emulator off as another bench, and notes what is asked of it.
type standIn struct {
	hw.Box
	info   hw.Info
	demand bench.Demand
}

func (s *standIn) Info() hw.Info { return s.info }

func (s *standIn) Send(r hw.Request) error {
	s.demand.Add(r)
	return s.Box.Send(r)
}

// Run rehearses with the box functions, base configuration, seed, focus and soak time of the given setup.
// If that is an open bench's, its profile and consent count too, and so do the rules for hardware if it has a real unit.
func Run(ctx context.Context, suites []campaign.Suite, like evidence.Setup) (*evidence.Record, bench.Demand, error) {
	d, err := bench.Describe(bench.Emulator)
	if err != nil {
		return nil, bench.Demand{}, err
	}
	d.Boxes = []bench.Box{{Address: bench.Emulator, Functions: []string{like.Bench.Combined.Functions.String()}}}
	if like.BaseConfig != nil {
		d.Config = like.BaseConfig.Config()
	}
	if like.Profile != nil {
		d.Profile, d.Uncertainty, d.StatedLimits = like.Profile, like.Uncertainty, like.StatedLimits
	}
	b, err := d.Open(ctx, bench.Options{Consent: like.Consent})
	if err != nil {
		return nil, bench.Demand{}, err
	}
	defer b.Close()
	box, record := &standIn{Box: b, info: b.Info()}, &evidence.Record{Setup: b.Setup}
	if like.Profile != nil {
		box.info = like.Bench.Combined
	}
	record.Seed, record.Focus, record.SoakSeconds = like.Seed, like.Focus, like.SoakSeconds
	record.Commissioning = like.Commissioning
	c := campaign.Campaign{Suites: suites, Box: box, Record: record}
	if err = c.Run(ctx); err == nil && record.Reason != "" {
		err = bench.AsFault(fmt.Errorf("the rehearsal on the emulator stopped: %s", record.Reason))
	}
	return record, box.demand, err
}

// Job is what a bench is opened for.
type Job struct {
	Suites        []campaign.Suite
	Focus         string
	Commissioning bool
	// Admit, if set, may refuse the bench before any time is spent on a rehearsal.
	Admit func(*bench.Bench) error
	// Forecast, if set, is told which specs the bench cannot bring to a conclusion.
	Forecast io.Writer
}

// OpenFor opens a bench for a job, and refuses it if its links are too slow for that.
func OpenFor(ctx context.Context, d *bench.Description, o bench.Options, job Job) (*bench.Bench, error) {
	b, err := d.Open(ctx, o)
	if err != nil {
		return nil, err
	}
	if job.Admit != nil {
		if err := job.Admit(b); err != nil {
			b.Close()
			return nil, err
		}
	}
	// An emulator with every function runs every spec, and confirms every assumption.
	wantsForecast := job.Forecast != nil && (!b.Info().Emulated || b.Info().Functions != hw.AllFunctions)
	if !b.Limited() && !wantsForecast {
		return b, nil
	}
	b.Close() // Otherwise its frames would pile up during the rehearsal.
	like := b.Setup
	like.Focus, like.SoakSeconds, like.Commissioning = job.Focus, soakSeconds, job.Commissioning
	record, demand, err := Run(ctx, job.Suites, like)
	if err != nil && (b.Limited() || ctx.Err() != nil) {
		return nil, err
	}
	if err := b.Check(demand); err != nil {
		return nil, fmt.Errorf("nothing was sent: %w. Use a faster link, or name suites that ask less", err)
	}
	if err != nil {
		fmt.Fprintln(job.Forecast, "warning: there is no forecast of which specs can conclude, since", err)
	} else if wantsForecast {
		ForecastFrom(record).Print(job.Forecast)
	}
	return d.Open(ctx, o)
}
