package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"text/tabwriter"

	"github.com/onsi/ginkgo/v2"
	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func (a *app) alignCommand() *cobra.Command {
	var f benchFlags
	var out string
	c := &cobra.Command{
		Use: "align --out CONFIG", Short: "Measure the cable skews, and write the configuration that cancels them", Args: arguments(0),
		Long: `Measure each path against the PSD's, write the bench's base configuration with the delays that cancel
the skews, and check it. A skew beyond the delay lines' reach is named, and gives exit status 1.`,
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
	if err := cmp.Or((&outputs{inputs: []string{f.address, d.ProfileFile}}).check(out), checkWritable(out)); err != nil {
		return err
	}
	var found atomic.Pointer[procedures.Alignment]
	suites := []campaign.Suite{{Name: "align", Specs: func() {
		ginkgo.It("aligns the paths", procedures.Verifies("TIME-11"), procedures.Needs(procedures.Pulsing), procedures.With(func(dfee *procedures.DFEE) {
			dfee.Step("working out the delays")
			found.Store(new(dfee.Alignment()))
			dfee.CheckAlignment(*found.Load())
		}))
	}}}
	b, err := a.openFor(ctx, d, f, suites, "")
	if err != nil {
		return err
	}
	defer b.Close()
	found.Store(nil) // A rehearsal may have set it.
	c := campaign.Campaign{Box: b, Record: &evidence.Record{Setup: f.setup(d, b)}, Suites: suites}
	fmt.Fprintln(a.stderr, "Measuring the skews, which takes about a minute of bench time")
	if err := c.Run(ctx); err != nil {
		return err
	}
	verdict, spec := c.Record.Verdict, c.Record.Specs[0]
	if alignment := found.Load(); alignment != nil && c.Record.Reason == "" {
		if err := a.writeAlignment(*alignment, out); err != nil {
			return err
		}
		if len(alignment.Beyond) > 0 {
			verdict = evidence.Failed
		}
	}
	if verdict != evidence.Passed {
		fmt.Fprintln(a.stderr, "NOT ALIGNED:", cmp.Or(c.Record.Reason, spec.Explain(10)))
	}
	a.warnIfUnsafe(c.Record.Safe)
	return exitFor(verdict)
}

func (a *app) writeAlignment(alignment procedures.Alignment, out string) error {
	text := "# The base configuration, with the delays that egse align found.\n"
	if unreached := slices.Concat(alignment.Missing, alignment.Beyond); len(unreached) > 0 {
		text += "# NOT ALIGNED: " + strings.Join(unreached, "; ") + "\n"
	}
	if text += alignment.Config.TOML(); out == "-" {
		printAlignment(a.stderr, alignment)
		_, err := io.WriteString(a.stdout, text)
		return err
	}
	printAlignment(a.stdout, alignment)
	if err := os.WriteFile(out, []byte(text), 0o666); err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, "Wrote", out)
	return nil
}

func printAlignment(w io.Writer, a procedures.Alignment) {
	nanos := func(line stimulus.Line) string {
		return strings.Replace(fmt.Sprintf("%.0f", a.Skew[line]*float64(lsl.ClockPeriod)+0.01), "NaN", "not found", 1)
	}
	fmt.Fprintln(w, "Skews are in ns, against the PSD's path.")
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "channel\tskew\tDelayAfeeTT\tsaturating skew\tDelayAfeeSat\t")
	for d := range lsl.Detector(lsl.Detectors) {
		fmt.Fprintf(table, "%d\t%s\t%d\t%s\t%d\t\n", d, nanos(stimulus.Afee(d)), a.Config.DelayAfeeTT[d], nanos(stimulus.Sat(d)), a.Config.DelayAfeeSat[d])
	}
	table.Flush()
	fmt.Fprintf(w, "PSD: DelayPsd %d\nACS: skew %s, DelayVetoFrst %d, DelayVetoScnd %d\n", a.Config.DelayPsd, nanos(stimulus.ACS), a.Config.DelayVetoFrst, a.Config.DelayVetoScnd)
}
