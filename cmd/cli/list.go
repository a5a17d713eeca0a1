package cli

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/rehearsal"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

func (a *app) listCommand() *cobra.Command {
	var address string
	c := &cobra.Command{
		Use: "list [SUITE...]", Short: "List the specs, with their requirements, box functions and bench time",
		Long: `List each spec with its bench time, the box functions that it needs and the requirements that it
verifies. The times are found by running the specs on the emulator, which takes a few seconds.

With --bench, also number the specs, and say which of them cannot run or cannot conclude on that
bench, and why. Its boxes are asked what they can do, but nothing is sent to the unit.`,
		Example: "  egse list timing\n  egse list --bench bench.toml",
		RunE:    func(c *cobra.Command, names []string) error { return a.list(c.Context(), names, address) },
	}
	c.Flags().StringVar(&address, "bench", "", "forecast a run on this `BENCH`")
	return c
}

func (a *app) list(ctx context.Context, names []string, address string) error {
	suites, err := campaign.Select(a.Suites, names)
	if err != nil {
		return err
	}
	var setup evidence.Setup
	if address != "" {
		if setup, err = a.setupOf(ctx, address); err != nil {
			return err
		}
	}
	setup.SoakSeconds = int(defaultSoak / time.Second)
	record, _, err := rehearsal.Run(ctx, suites, setup)
	if err != nil {
		return err
	}
	a.printSpecs(record.Specs, address != "")
	for _, s := range a.Suites {
		if s.OnlyWhenNamed && len(names) == 0 {
			fmt.Fprintf(a.stdout, "%s runs only when named; egse list %[1]s shows it\n", s.Name)
		}
	}
	if address == "" {
		return nil
	}
	fmt.Fprintln(a.stdout)
	forecast := rehearsal.ForecastFrom(record)
	if forecast.Print(a.stdout); forecast.Clear() {
		fmt.Fprintln(a.stdout, "Every spec can run and conclude on this bench.")
	}
	return nil
}

// setupOf asks a bench's boxes what they are, and takes consent as given, since no run starts without it.
func (a *app) setupOf(ctx context.Context, address string) (evidence.Setup, error) {
	d, err := bench.Describe(address)
	if err != nil {
		return evidence.Setup{}, err
	}
	b, err := d.Open(ctx, a.benchOptions(benchFlags{}))
	if err != nil {
		return evidence.Setup{}, err
	}
	defer b.Close()
	a.adviseOnBench(d, b)
	if checkConsent(b) != nil {
		fmt.Fprintln(a.stderr, "warning: [mode] is not confirmed in the interface profile, so a run needs --allow-unconfirmed")
		b.Setup.Consent = true
	}
	return b.Setup, nil
}

func (a *app) printSpecs(specs []*evidence.Spec, numbered bool) {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	if numbered {
		fmt.Fprint(table, "NO.\t")
	}
	fmt.Fprintln(table, "SUITE\tBENCH TIME\tNEEDS\tVERIFIES\tSPEC")
	var total time.Duration
	for i, s := range specs {
		if total += s.Frames.Duration(); numbered {
			fmt.Fprintf(table, "%d\t", i+1)
		}
		fmt.Fprintf(table, "%s\t%v\t%v\t%s\t%s\n",
			s.Suite, s.Frames.Duration().Round(time.Second), s.Needs, strings.Join(s.Requirements, ","), s.Name)
	}
	table.Flush()
	fmt.Fprintf(a.stdout, "\n%d specs, %v of bench time\n", len(specs), total.Round(time.Second))
}
