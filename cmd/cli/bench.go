package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// benchFlags are the flags of every command that drives a unit.
type benchFlags struct {
	address    string
	seed       uint64
	faults     []string
	consent    bool
	unattended bool
	timeout    time.Duration
}

func (f *benchFlags) add(c *cobra.Command) {
	c.Flags().StringVar(&f.address, "bench", bench.Emulator, "the `BENCH`: emulator, serial:PORT, lsl:PORT, usb:VID:PID[:SERIAL] or a TOML file")
	c.Flags().BoolVar(&f.consent, "allow-unconfirmed", false, "send mode commands to hardware although the interface profile does not confirm them")
	c.Flags().BoolVar(&f.unattended, "unattended", false, "never ask the operator anything, even on a terminal")
	c.Flags().DurationVar(&f.timeout, "timeout", 0, "abort, safely, after this `DURATION` of wall time, such as 45m")
	f.addEmulatorFlags(c)
}

// context ends on a signal or at the time-out.
func (f *benchFlags) context(c *cobra.Command) context.Context {
	ctx, cancel := context.WithCancelCause(interruptible(c.Context()))
	if f.timeout > 0 {
		time.AfterFunc(f.timeout, func() { cancel(campaign.Abort{Reason: fmt.Sprintf("the time-out of %v has passed", f.timeout)}) })
	}
	context.AfterFunc(c.Context(), func() { cancel(nil) })
	return ctx
}

func (f *benchFlags) addEmulatorFlags(c *cobra.Command) {
	c.Flags().Uint64Var(&f.seed, "seed", 1, "seed `N` of the flight stimulus and the emulator")
	c.Flags().StringArrayVar(&f.faults, "fault", nil, "give the emulator the fault `NAME` (see egse faults list)")
}

func (a *app) open(ctx context.Context, d *bench.Description, f benchFlags) (*bench.Bench, error) {
	o := bench.Options{Seed: f.seed, Faults: f.faults, Drivers: a.Drivers}
	if !f.unattended && term.IsTerminal(int(a.stdin.Fd())) {
		answers := bufio.NewReader(a.stdin)
		o.Ask = func(question string) (string, error) {
			fmt.Fprint(a.stderr, "\n\a", question)
			return answers.ReadString('\n')
		}
	}
	return d.Open(ctx, o)
}

func (f *benchFlags) setup(d *bench.Description, b *bench.Bench) evidence.Setup {
	return evidence.Setup{Seed: f.seed, Bench: b.Record, Profile: d.Profile, BaseConfig: evidence.SettingsOf(d.Config), Limits: d.Limits, Consent: f.consent}
}

// openToCarry refuses a bench that cannot meet the demand.
func (a *app) openToCarry(ctx context.Context, d *bench.Description, f benchFlags, demand bench.Demand) (*bench.Bench, error) {
	b, err := a.open(ctx, d, f)
	if err != nil {
		return nil, err
	}
	if err := b.Check(demand); err != nil {
		b.Close()
		return nil, fmt.Errorf("nothing was sent: %w", err)
	}
	return b, nil
}

func (a *app) warnIfUnsafe(safe bool) {
	if !safe {
		fmt.Fprintln(a.stderr, progress.UnsafeWarning)
	}
}

// drive starts the unit, does the work, and makes the unit safe whatever happens.
func (a *app) drive(ctx context.Context, d *bench.Description, b *bench.Bench, f benchFlags, work func(*egse.DPE) error) error {
	return a.driveThrough(ctx, b, d, b, f, work)
}

// driveThrough is drive, with a box that wraps the bench.
func (a *app) driveThrough(ctx context.Context, box hw.Box, d *bench.Description, b *bench.Bench, f benchFlags, work func(*egse.DPE) error) (err error) {
	dpe := egse.New(box, d.Profile)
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
		if unit, ok := errors.AsType[*egse.UnitError](err); ok && unit.Assumption != "" {
			return exit{incomplete, fmt.Errorf("first contact failed: %w. Check the supply and the LSL cable; if they are good, [%s] in the interface profile is likely wrong", err, unit.Assumption)}
		}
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
