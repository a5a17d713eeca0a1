package cli

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/egse/hw/emulator"
)

func (a *app) faultsCommand() *cobra.Command {
	return group("faults", "The defects that the emulator can be given", &cobra.Command{
		Use: "list", Short: "List the faults, a name first on each line", Args: arguments(0),
		Example: "  egse faults list",
		Run: func(*cobra.Command, []string) {
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, f := range emulator.Faults() {
				argument := ""
				if f.Positions > 0 {
					argument = fmt.Sprintf(" (:N is the %s, 0 to %d)", f.Argument, f.Positions-1)
				}
				fmt.Fprintf(table, "%s\t%s%s\n", f.Name, f.Description, argument)
			}
			table.Flush()
		},
	})
}
