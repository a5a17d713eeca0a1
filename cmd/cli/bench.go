package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/drive"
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
	variants   []string
	consent    bool
	unattended bool
	timeout    time.Duration
}

func (f *benchFlags) add(c *cobra.Command) {
	c.Flags().StringVar(&f.address, "bench", bench.Emulator,
		"the `BENCH`: emulator, serial:PORT, lsl:PORT, usb:VID:PID[:SERIAL] or a TOML file")
	c.Flags().BoolVar(&f.consent, "allow-unconfirmed", false,
		"send mode commands to a real unit, even though their codes in the interface profile are only assumed")
	c.Flags().BoolVar(&f.unattended, "unattended", false, "never ask the operator anything, even on a terminal")
	c.Flags().DurationVar(&f.timeout, "timeout", 0,
		"stop, and make the unit safe, after this `DURATION` of real time, such as 45m")
	f.addEmulatorFlags(c)
}

// context ends on a signal or at the time-out.
func (f *benchFlags) context(c *cobra.Command) context.Context {
	ctx, cancel := context.WithCancelCause(interruptible(c.Context()))
	if f.timeout > 0 {
		timedOut := campaign.Abort{Reason: fmt.Sprintf("the time-out of %v has passed", f.timeout)}
		time.AfterFunc(f.timeout, func() { cancel(timedOut) })
	}
	context.AfterFunc(c.Context(), func() { cancel(nil) })
	return ctx
}

func (f *benchFlags) addEmulatorFlags(c *cobra.Command) {
	c.Flags().Uint64Var(&f.seed, "seed", 1, "the random seed `N` for the flight stimulus and the emulator")
	c.Flags().StringArrayVar(&f.faults, "fault", nil, "give the emulator the fault `NAME` (see egse faults list)")
	c.Flags().StringArrayVar(&f.variants, "variant", nil,
		"make the emulator the sound variant `NAME`, and treat it as real hardware (see egse faults variants)")
}

// benchOptions lets the bench put questions to the operator, if one is there.
func (a *app) benchOptions(f benchFlags) bench.Options {
	o := bench.Options{Seed: f.seed, Faults: f.faults, Variants: f.variants, Consent: f.consent, Drivers: a.Drivers}
	if !f.unattended && term.IsTerminal(int(a.stdin.Fd())) {
		answers := bufio.NewReader(a.stdin)
		o.Ask = func(question string) (string, error) {
			fmt.Fprint(a.stderr, "\n\a", question)
			return answers.ReadString('\n')
		}
	}
	return o
}

func (a *app) warnIfUnsafe(safe bool) {
	if !safe {
		fmt.Fprintln(a.stderr, progress.UnsafeWarning)
	}
}

// drive does work on the unit, and gives the outcome its exit status.
func (a *app) drive(ctx context.Context, box hw.Box, setup evidence.Setup, work func(*egse.DPE) error) error {
	unit, err := drive.New(box, setup)
	if err != nil {
		return err
	}
	unit.OnRecovery = func(r hw.Recovered) { fmt.Fprintln(a.stderr, "the link to the box recovered:", r.What) }
	err = unit.Run(ctx, work)
	a.warnIfUnsafe(unit.Safe)
	return classify(err)
}

// classify keeps the three outcomes apart.
func classify(err error) error {
	if _, classed := errors.AsType[exit](err); classed || err == nil {
		return err
	}
	if contact, ok := errors.AsType[*drive.NoContact](err); ok && contact.Assumption != "" {
		return exit{incomplete, err}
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
