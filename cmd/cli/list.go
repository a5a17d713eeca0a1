package cli

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/rehearsal"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list [SUITE...]", Short: "List the specs, with their requirements, box functions and bench time",
		Long: `List each spec with its bench time, the box functions that it needs and the requirements that it
verifies. The times are found by running the specs on the emulator, which takes a few seconds.`,
		Example: "  egse list timing",
		RunE: func(c *cobra.Command, names []string) error {
			suites, err := campaign.Select(a.Suites, names)
			if err != nil {
				return err
			}
			setup := evidence.Setup{SoakSeconds: int(defaultSoak / time.Second)}
			record, _, err := rehearsal.Run(c.Context(), suites, setup)
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "SUITE\tBENCH TIME\tNEEDS\tVERIFIES\tSPEC")
			var total time.Duration
			for _, s := range record.Specs {
				total += s.Frames.Duration()
				fmt.Fprintf(table, "%s\t%v\t%v\t%s\t%s\n",
					s.Suite, s.Frames.Duration().Round(time.Second), s.Needs, strings.Join(s.Requirements, ","), s.Name)
			}
			table.Flush()
			fmt.Fprintf(a.stdout, "\n%d specs, %v of bench time\n", len(record.Specs), total.Round(time.Second))
			for _, s := range a.Suites {
				if s.OnlyWhenNamed && len(names) == 0 {
					fmt.Fprintf(a.stdout, "%s runs only when named; egse list %[1]s shows it\n", s.Name)
				}
			}
			return nil
		},
	}
}
