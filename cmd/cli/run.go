package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/egse/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/console"
	"example.com/egse/internal/evidence"
)

type runFlags struct {
	benchFlags
	out, unit, operator, focus string
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	c := &cobra.Command{
		Use: "run [SUITE...]", Short: "Run acceptance suites, and leave the evidence",
		Example: "  egse run\n  egse run timing events --fault window-short\n  egse run --bench bench.toml --unit FM-2 --out fm2-before-vibration",
		RunE:    func(c *cobra.Command, names []string) error { return a.run(f.context(c), names, f) },
	}
	f.add(c)
	c.Flags().StringVar(&f.out, "out", "", "the evidence `DIR`, which must be new or empty (default: a dated one)")
	c.Flags().StringVar(&f.unit, "unit", "", "the unit's `SERIAL` number, which a run on hardware needs")
	c.Flags().StringVar(&f.operator, "operator", "", "the operator's `NAME` (default: the login name)")
	c.Flags().StringVar(&f.focus, "focus", "", "run only the specs whose names match this `REGEXP`")
	return c
}

func (a *app) run(ctx context.Context, names []string, f runFlags) error {
	suites, err := campaign.Select(a.Suites, names)
	if err != nil {
		return err
	}
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	b, err := a.openFor(ctx, d, f.benchFlags, suites, f.focus)
	if err != nil {
		return err
	}
	defer b.Close()
	record := &evidence.Record{Setup: f.setup(d, b), Unit: f.unit, Operator: f.operator, Tool: tool()}
	record.Focus = f.focus
	c := campaign.Campaign{Suites: suites, Box: b, Record: record, Listeners: []campaign.Listener{&console.Progress{W: a.stderr}}}
	if err := c.Run(ctx); err != nil {
		return err
	}
	console.Summarise(a.stdout, record)
	out := cmp.Or(f.out, ".")
	_ = os.MkdirAll(out, 0o777)
	text, _ := json.MarshalIndent(record, "", " ")
	junit, err := os.Create(filepath.Join(out, "junit.xml"))
	if err != nil {
		return err
	}
	if err := cmp.Or(os.WriteFile(filepath.Join(out, "record.json"), text, 0o666), record.WriteJUnit(junit), junit.Close()); err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, "Evidence:", out)
	return exitFor(record.Verdict)
}
