// Package cli is the egse command line. A user's own binary can have all of it, with more suites:
//
//	func main() { cli.Main(cli.Extensions{Suites: []procedures.Suite{mine}}) }
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/procedures"
	"example.com/egse/suites"
)

// Extensions are what a user's own binary adds.
type Extensions struct {
	// Suites run after the built-in ones.
	Suites []procedures.Suite
	// Drivers open benches of the form "scheme:address", by scheme.
	Drivers map[string]Driver
}

// Driver opens a box: func(ctx, address, follower) (hw.Box, error). The address has lost its scheme.
// A follower is one of several boxes, and must take its frames from the leader's sync line.
type Driver = bench.Driver

type status int

// The exit statuses.
const (
	passed status = iota
	failed
	badUsage
	benchFault
	incomplete
)

// exit ends a command with a status. Any other error is bad usage or unreadable input.
type exit struct {
	status status
	cause  error // Nil when the command has said all that there is to say.
}

func (e exit) Error() string { return fmt.Sprint(e.cause) }

func exitFor(verdict evidence.Outcome) error {
	switch verdict {
	case evidence.Passed:
		return nil
	case evidence.Failed:
		return exit{status: failed}
	case evidence.Incomplete:
		return exit{status: incomplete}
	default:
		return exit{status: benchFault}
	}
}

type app struct {
	Extensions
	stdin          *os.File
	stdout, stderr io.Writer
}

func newApp(e Extensions) *app {
	e.Suites = append(suites.All(), e.Suites...)
	return &app{Extensions: e, stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
}

// Main runs the command line and exits.
func Main(e Extensions) { os.Exit(int(newApp(e).execute(os.Args[1:]))) }

func (a *app) execute(args []string) status {
	root := a.root()
	root.SetArgs(args)
	err := root.ExecuteContext(context.Background())
	if err == nil {
		return passed
	}
	ended, ok := errors.AsType[exit](err)
	if !ok {
		ended = exit{badUsage, err}
	}
	if _, unreachable := errors.AsType[bench.Fault](err); unreachable {
		ended.status = benchFault
	}
	if ended.cause != nil {
		fmt.Fprintln(a.stderr, "egse:", ended.cause)
	}
	return ended.status
}

func (a *app) root() *cobra.Command {
	root := group("egse", "The test bench for the Digital Front End Electronics (DFEE) of SPI on INTEGRAL",
		a.trialCommand(), a.versionCommand())
	section := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, c := range commands {
			c.GroupID = title
			root.AddCommand(c)
		}
	}
	section("Acceptance", a.runCommand(), a.commissionCommand(), a.listCommand(), a.verifyCommand(),
		a.replayCommand(), a.compareCommand(), a.recoverCommand())

	section("At the bench", a.acquireCommand(), a.alignCommand(), a.consoleCommand(),
		a.configCommand(), a.monitorCommand(), a.devicesCommand(), a.boxCommand())

	section("On the emulator", a.emulateCommand(), a.faultsCommand(), a.nightlyCommand(), a.orbitCommand())

	section("Files", a.lslCommand(), a.hslCommand(), a.tmCommand())

	root.Long = `egse runs acceptance tests on a real or emulated DFEE, the Digital Front End Electronics of the
spectrometer SPI on INTEGRAL. It stands in for the flight computer, the Data Processing Electronics (DPE).
It sends commands and reads housekeeping (HK) over the Low Speed Link (LSL), and receives events over
the High Speed Link (HSL).

Exit status:
  0  Passed.
  1  The unit or the data failed a check.
  2  The command line was wrong, or an input could not be read.
  3  The bench failed, or the run was aborted.
  4  Incomplete: a check could not run here, or failed on an unconfirmed assumption.

In place of an input file, - means standard input.`
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, c.CommandPath())
	})
	a.addCompletion(root)
	return root
}

// group is a command that only holds others. Unlike cobra's default, it fails on a word that is none of them.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{Use: name, Short: short, SuggestionsMinimumDistance: 2, Args: cobra.ArbitraryArgs}
	c.RunE = func(c *cobra.Command, args []string) error {
		if len(args) == 0 {
			c.SetOut(c.ErrOrStderr())
			return exit{badUsage, c.Help()}
		}
		hint := "see " + c.CommandPath() + " --help"
		if near := c.SuggestionsFor(args[0]); len(near) > 0 {
			hint = "did you mean " + near[0] + "?"
		}
		return fmt.Errorf("unknown command %q; %s", args[0], hint)
	}
	c.AddCommand(commands...)
	return c
}

// arguments checks the number of arguments, and shows the usage line if it is wrong.
func arguments(n int) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("usage: %s", c.UseLine())
		}
		return nil
	}
}

// interruptible turns the signals that would kill the process into a cancellation, for as long as it lives,
// so that no second signal can cut the safing short.
func interruptible(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	signal.Ignore(syscall.SIGPIPE) // A closed pipe must not kill a run either.
	go func() { cancel(campaign.Abort{Reason: fmt.Sprintf("stopped by a signal (%v)", <-signals)}) }()
	return ctx
}
