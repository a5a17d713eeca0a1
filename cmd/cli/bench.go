package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/console"
	"example.com/egse/internal/evidence"
)

// benchFlags are the flags of every command that drives a unit.
type benchFlags struct {
	address string
	seed    uint64
	faults  []string
	consent bool
}

func (f *benchFlags) add(c *cobra.Command) {
	c.Flags().StringVar(&f.address, "bench", bench.Emulator, "the `BENCH`: emulator, serial:PORT, lsl:PORT, usb:VID:PID[:SERIAL] or a TOML file")
	c.Flags().Uint64Var(&f.seed, "seed", 1, "seed `N` of the flight stimulus and the emulator")
	c.Flags().StringArrayVar(&f.faults, "fault", nil, "give the emulator the fault `NAME` (see egse faults list)")
	c.Flags().BoolVar(&f.consent, "allow-unconfirmed", false, "send mode commands to hardware although the interface profile does not confirm them")
}

func (a *app) open(ctx context.Context, d *bench.Description, f benchFlags) (*bench.Bench, error) {
	return d.Open(ctx, bench.Options{Seed: f.seed, Faults: f.faults})
}

func (f *benchFlags) setup(d *bench.Description, b *bench.Bench) evidence.Setup {
	return evidence.Setup{Seed: f.seed, Bench: b.Record, Profile: d.Profile, BaseConfig: evidence.SettingsOf(d.Config), Limits: d.Limits, Consent: f.consent}
}

func (a *app) warnIfUnsafe(safe bool) {
	if !safe {
		fmt.Fprintln(a.stderr, console.UnsafeWarning)
	}
}

// drive starts the unit, does the work, and makes the unit safe whatever happens.
func (a *app) drive(ctx context.Context, d *bench.Description, b *bench.Bench, f benchFlags, work func(*egse.DPE) error) (err error) {
	dpe := egse.New(b, d.Profile)
	dpe.Consent = f.consent
	dpe.OnRecovery = func(r hw.Recovered) { fmt.Fprintln(a.stderr, "the link to the box recovered:", r.What) }
	if err := campaign.CheckConsent(dpe); err != nil {
		return err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
		safing := dpe.Safe(ctx)
		a.warnIfUnsafe(safing == nil)
		err = classify(cmp.Or(err, safing))
	}()
	if err := dpe.Start(ctx, b.Record.SwitchesItself()); err != nil {
		return exit{benchFault, fmt.Errorf("first contact failed; check the supply, the LSL cable and the interface profile: %w", err)}
	}
	return work(dpe)
}

// classify keeps the three outcomes apart.
func classify(err error) error {
	if _, classed := errors.AsType[exit](err); classed || err == nil {
		return err
	}
	if unit, ok := errors.AsType[*egse.UnitError](err); ok && unit.Assumption == "" {
		return exit{failed, err}
	} else if ok {
		return exit{incomplete, fmt.Errorf("%w; [%s] in the interface profile is likely wrong", err, unit.Assumption)}
	}
	if _, ok := errors.AsType[*egse.Unavailable](err); ok {
		return exit{incomplete, err}
	}
	return exit{benchFault, err}
}
