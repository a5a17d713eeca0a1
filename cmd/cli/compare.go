package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/compare"
	"example.com/egse/internal/evidence/folder"
)

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "compare A B", Short: "Show the changed verdicts and drifted measurements of two runs", Args: arguments(2),
		Long: `Compare evidence folder B with the earlier folder A. Specs are matched by title, and measurements by name.

A spec or measurement that newly fails, or that passed and is now inconclusive, is a regression and gives exit status 1.
Drift within the limits is only shown. The status is 4 if B lacks or did not finish a spec that A has, or if the two
folders come from releases whose procedures for a spec differ.`,
		Example: "  egse compare fm2-before-vibration fm2-after-vibration",
	}
	percent := c.Flags().Float64("drift", 10, "show a measurement that moved by more than this `PERCENT` of the room that its limits give")
	asJSON := c.Flags().Bool("json", false, "print every change as a JSON line")
	c.RunE = func(c *cobra.Command, args []string) error {
		if !(*percent >= 0) {
			return fmt.Errorf("--drift is %g; it must be 0 or more", *percent)
		}
		var records [2]*evidence.Record
		for i, dir := range args {
			var err error
			if records[i], err = folder.ReadRecord(dir); err != nil {
				return err
			}
			a.warnIfAltered(c.Context(), dir)
		}
		changes := compare.Runs(records[0], records[1], *percent/100)
		count := map[compare.Kind]int{}
		for _, change := range changes {
			if count[change.Kind]++; *asJSON {
				_ = json.NewEncoder(a.stdout).Encode(change) //nolint:errchkjson // It holds only text.
			}
		}
		if !*asJSON {
			printChanges(a.stdout, records, changes, count)
		}
		switch {
		case count[compare.Regressed] > 0:
			return exit{status: failed}
		case count[compare.Dropped]+count[compare.Unfinished]+count[compare.Revised] > 0:
			return exit{status: incomplete}
		}
		return nil
	}
	return c
}

func printChanges(w io.Writer, records [2]*evidence.Record, changes []compare.Change, count map[compare.Kind]int) {
	const mostPerSpec = 6
	fmt.Fprintf(w, "A: %s\nB: %s\n", headline(records[0]), headline(records[1]))
	if records[0].Unit != records[1].Unit {
		fmt.Fprintln(w, "These are not the same unit.")
	}
	for _, kind := range []compare.Kind{
		compare.Revised, compare.Regressed, compare.Changed, compare.Improved, compare.Drifted,
		compare.Unfinished, compare.Dropped, compare.Added,
	} {
		if count[kind] > 0 {
			fmt.Fprintf(w, "\n%s\n", strings.ToUpper(string(kind)))
		}
		spec, shown := "", 0
		for _, c := range changes {
			if c.Kind != kind {
				continue
			}
			if c.Spec != spec {
				spec, shown = c.Spec, 0
				if c.Measurement == "" {
					fmt.Fprintf(w, "  %s: %s -> %s\n", c.Spec, c.Before, c.After)
					continue
				}
				fmt.Fprintf(w, "  %s\n", c.Spec)
			}
			if shown++; shown <= mostPerSpec {
				fmt.Fprintf(w, "    %s: %s -> %s (limits: %s)\n", c.Measurement, c.Before, c.After, strings.TrimSpace(c.Limits))
			} else if shown == mostPerSpec+1 {
				fmt.Fprintln(w, "    and more; --json shows all")
			}
		}
	}
	fmt.Fprintf(w, "\n%d regressions, %d improvements, %d drifted measurements\n", count[compare.Regressed], count[compare.Improved], count[compare.Drifted])
}
