package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/align"
	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/rehearsal"
	"example.com/egse/internal/evidence"
	"example.com/egse/procedures"
)

func (a *app) alignCommand() *cobra.Command {
	var f benchFlags
	var out string
	c := &cobra.Command{
		Use:   "align --out CONFIG",
		Short: "Measure the cable skews, and write the configuration that cancels them",
		Args:  arguments(0),
		Long: `Measure the skew of each signal path: how much earlier or later its pulses arrive than those of the
pulse shape discriminator (PSD). There are two paths from each detector's analogue front end
electronics (AFEE), and one from the anticoincidence subsystem (ACS).

Then write the bench's base configuration with the delays that cancel the skews, and check that they
do. If a skew is too large for the unit's delay lines, its path is named and the exit status is 1.`,
		Example: "  egse align --bench bench.toml --out aligned.toml",
		RunE:    func(c *cobra.Command, _ []string) error { return a.align(f.context(c), f, out) },
	}
	f.add(c)
	c.Flags().StringVar(&out, "out", "", "the `CONFIG` file to write")
	_ = c.MarkFlagRequired("out")
	return c
}

func (a *app) align(ctx context.Context, f benchFlags, out string) error {
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	// The bench's configuration may be the output: that is how it is aligned again.
	if err := output.Protecting(f.address, d.ProfileFile).Reserve(out); err != nil {
		return err
	}
	a.advise(d.ConfigFile, d.Config)
	var procedure align.Procedure
	b, err := rehearsal.OpenFor(ctx, d, a.benchOptions(f), rehearsal.Job{Suites: procedure.Suites(), Admit: checkConsent})
	if err != nil {
		return err
	}
	defer b.Close()
	fmt.Fprintln(a.stderr, "Measuring the skews, which takes about a minute of bench time")
	result, err := procedure.Run(ctx, b)
	if err != nil {
		return err
	}
	if result.Alignment != nil {
		if err := a.writeAlignment(result.Alignment, out); err != nil {
			return err
		}
	}
	if result.Verdict != evidence.Passed {
		fmt.Fprintln(a.stderr, "NOT ALIGNED:", result.Reason)
	}
	a.warnIfUnsafe(result.Safe)
	return exitFor(result.Verdict)
}

func (a *app) writeAlignment(alignment *procedures.Alignment, out string) error {
	if out == "-" {
		align.Print(a.stderr, alignment)
	} else {
		align.Print(a.stdout, alignment)
	}
	var files output.Files
	w, err := files.Create(out, a.stdout)
	if w == nil {
		return cmp.Or(err, errors.New("--out is empty; name a file, or - for standard output"))
	}
	_, err = io.WriteString(w, align.ConfigText(alignment))
	if err = cmp.Or(err, files.Close()); err == nil && out != "-" {
		fmt.Fprintln(a.stdout, "Wrote", out)
	}
	return err
}
