package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/console"
	"example.com/egse/cmd/internal/drive"
	"example.com/egse/cmd/internal/input"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

type consoleFlags struct {
	runFlags
	config string
}

func (a *app) consoleCommand() *cobra.Command {
	var f consoleFlags
	c := &cobra.Command{
		Use: "console", Short: "Command the unit by hand or by a script, and leave the evidence", Args: arguments(0),
		Long: `Take commands from the terminal, with history and Tab completion, or from a script on standard input.
Everything is recorded as evidence, but there is no verdict. However the console ends, the unit is
made safe.

` + console.Help() + `
In a script, # starts a comment. A script stops at its first error. The exit status is then 2 for a
badly written line, 1 if the unit refused a command or failed, and 4 if the bench cannot do what was
asked or is not allowed to.`,
		Example: `  egse console
  egse console --bench serial:/dev/ttyACM0 --unit SN04 --out sn04-debug
  echo 'fire afee 3 afee 4 at=200ns' | egse console`,
		RunE: func(c *cobra.Command, _ []string) error { return a.console(f.context(c), f) },
	}
	f.add(c)
	c.Flags().StringVar(&f.config, "config", "", "start from this configuration `FILE` (default: the bench's)")
	c.Flags().StringVar(&f.out, "out", "", "the evidence `DIR`, which must be new or empty (default: a dated one)")
	c.Flags().StringVar(&f.unit, "unit", "", "the unit's `SERIAL` number")
	c.Flags().StringVar(&f.operator, "operator", "", "the operator's `NAME` (default: the login name)")
	c.Flags().StringVar(&f.station, "station", "", "the test station's `NAME` (default: the bench file's, or the host's)")
	c.Flags().StringVar(&f.key, "sign", "", "sign the evidence with this SSH `KEY`")
	return c
}

func (a *app) console(ctx context.Context, f consoleFlags) error {
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	if f.config == "-" {
		return errors.New("--config cannot be standard input, which holds the commands")
	} else if f.config == "" {
		a.advise(d.ConfigFile, d.Config)
	} else if d.Config, err = a.namedConfig(f.config); err != nil {
		return err
	}
	if err := f.checkOutput(ctx); err != nil {
		return err
	}
	f.unattended = true // The console has the keyboard, and never asks for the supply to be switched.
	b, err := d.Open(ctx, a.benchOptions(f.benchFlags))
	if err != nil {
		return err
	}
	defer b.Close()
	record := f.newRecord(d, b)
	c := &campaign.Campaign{Box: b, Record: record}
	if err := c.PrepareConsole(a.Suites); err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	writer, err := drive.KeepEvidence(c, f.out, stop)
	if err != nil {
		return err
	}
	hands := &console.Console{Config: d.Config, FreeRunning: !d.InProcess(),
		EvidenceDir: writer.Dir, Out: a.stdout, Log: a.stderr}
	c.RunConsole(ctx, func(s *campaign.Session) error { return hands.Run(s, a.consoleInput(f.address)) })
	b.Close()
	err = writer.Seal(ctx, record, f.key)
	if term.IsTerminal(int(a.stdin.Fd())) {
		fmt.Fprintln(a.stderr) // The cursor may stand after a prompt.
	}
	if a.warnIfUnsafe(record.Safe); record.Safe {
		fmt.Fprintln(a.stderr, "The unit is in STDBY.")
	}
	fmt.Fprintln(a.stdout, "Evidence:", writer.Dir)
	return consoleExit(record, hands.Stopped, err)
}

func (a *app) consoleInput(address string) console.Input {
	if !term.IsTerminal(int(a.stdin.Fd())) {
		return &console.Script{Name: input.StdinName, Reader: a.stdin}
	}
	fmt.Fprintf(a.stderr, "Console on %s. Type help for the commands; Ctrl-D makes the unit safe and leaves.\n", address)
	if screen, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(screen.Fd())) && os.Getenv("TERM") != "dumb" {
		return console.NewEditor(a.stdin, screen)
	}
	return &console.Script{Name: input.StdinName, Reader: a.stdin, Prompts: a.stderr}
}

// consoleExit puts trouble with the bench or the evidence before what stopped a script.
func consoleExit(record *evidence.Record, stopped, sealing error) error {
	_, mistake := errors.AsType[console.Mistake](stopped)
	switch {
	case sealing != nil:
		return exit{benchFault, errors.Join(stopped, sealing)}
	case record.Verdict != evidence.Incomplete:
		return exit{benchFault, errors.Join(stopped, errors.New(record.Reason))}
	case record.Reason != "":
		return exit{incomplete, errors.New(record.Reason)}
	case mistake:
		return stopped
	}
	return classify(stopped)
}
