package cli

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/output"
	"example.com/egse/hw/emulator"
)

func (a *app) faultsCommand() *cobra.Command {
	return group("faults", "Show that the suites catch broken units and pass sound ones",
		a.faultsList(), a.faultsVariants(), a.faultsRun(), a.faultsHealthy())
}

func (a *app) faultsList() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the faults that the emulator can be given, one a line", Args: arguments(0),
		Example: "  egse faults list | grep counter",
		Run: func(*cobra.Command, []string) {
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, f := range emulator.Faults() {
				more := ""
				if f.Positions > 0 {
					more = fmt.Sprintf(" (:N is the %s, 0 to %d)", f.Argument, f.Positions-1)
				}
				if f.Suite != "" {
					more += " (shown by the " + f.Suite + " suite)"
				}
				if f.Undetectable != "" {
					more += " (undetectable: " + f.Undetectable + ")"
				}
				fmt.Fprintf(table, "%s\t%s%s\n", f.Name, f.Description, more)
			}
			table.Flush()
		},
	}
}

func (a *app) faultsVariants() *cobra.Command {
	return &cobra.Command{
		Use: "variants", Short: "List the sound variants of the emulated unit, one a line", Args: arguments(0),
		Long: `A variant is another way in which a sound unit could behave, where the manual leaves the matter open.
Each line ends with the part of the manual that does so. Give a name to --variant, or list it in the
bench file's [emulator] table.`,
		Example: "  egse faults variants\n  egse run --variant queue-deep --unit TRIAL --allow-unconfirmed",
		Run: func(*cobra.Command, []string) {
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, v := range emulator.Variants() {
				more := ""
				if len(v.Excludes) > 0 {
					more = " (not with " + strings.Join(v.Excludes, " or ") + ")"
				}
				fmt.Fprintf(table, "%s\t%s%s (manual: %s)\n", v.Name, v.Description, more, v.Source)
			}
			table.Flush()
		},
	}
}

func (a *app) faultsRun() *cobra.Command {
	var f planFlags
	c := &cobra.Command{
		Use: "run [FAULT...]", Short: "Run the campaign against each fault, and show which specs caught it",
		Long: `Give the emulator each fault in turn, run the suites, and show which specs failed. A fault that can
occur in several places, such as on any channel, is tried in a few of them, chosen by the seed.

Each is tried as if it were hardware, on a bench commissioned on the sound emulator. A fault that
breaks the manual's word is also tried with nothing confirmed.

The exit status is 1 if the suites miss a fault that they should detect.`,
		Example: `  egse faults run --out faults.json
  egse faults run energy-bit-stuck --positions 20
  egse faults run --shard 1/10`,
	}
	f.add(c)
	f.addPositions(c)
	out := c.Flags().String("out", "", "also write the results to `FILE`, as JSON")
	signatures := c.Flags().String("signatures", "", "write the symptoms that the diagnosis embeds to `FILE`")
	_ = c.Flags().MarkHidden("signatures")
	c.RunE = func(c *cobra.Command, names []string) error {
		if err := cmp.Or(output.CheckWritable(*out), output.CheckWritable(*signatures)); err != nil {
			return err
		}
		f.Only = append(f.Only, names...)
		results, err := a.runPlan(c.Context(), f, "")
		if err != nil {
			return err
		}
		if !f.asJSON {
			results.PrintFaults(a.stdout)
		}
		if err := output.Write(*signatures, a.stdout, results.Signatures().Write); err != nil {
			return err
		}
		return a.conclude(results, f.asJSON, *out)
	}
	return c
}

func (a *app) faultsHealthy() *cobra.Command {
	var f planFlags
	c := &cobra.Command{
		Use: "healthy", Short: "Run the campaign and egse align on sound but imperfect units", Args: arguments(0),
		Long: `Check that the suites do not fail a good unit. Each emulated unit is given random sound variants
(see egse faults variants), cable skews, clock drift, jitter, reply times and interface codes, and a
bench with errors, all within what is allowed.

With nothing confirmed, the unit must not be failed. After a twin of it has been commissioned, it must
pass. Anything else is a false alarm, and the exit status is then 1.`,
		Example: "  egse faults healthy --units 20 --keep alarms",
	}
	f.add(c)
	f.addUnits(c)
	out := c.Flags().String("out", "", "also write the results to `FILE`, as JSON")
	keep := c.Flags().String("keep", "", "keep the bench file of each unit that fails in `DIR`")
	c.RunE = func(c *cobra.Command, _ []string) error {
		if err := output.CheckWritable(*out); err != nil {
			return err
		}
		results, err := a.runPlan(c.Context(), f, *keep)
		if err != nil {
			return err
		}
		return a.conclude(results, f.asJSON, *out)
	}
	return c
}
