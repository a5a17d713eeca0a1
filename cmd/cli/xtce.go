package cli

import (
	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/xtce"
)

func (a *app) lslXTCE() *cobra.Command {
	c := &cobra.Command{
		Use: "xtce", Short: "Print the parameters, housekeeping blocks and commands as XTCE 1.2", Args: arguments(0),
		Long: `Print a database in the XML Telemetric and Command Exchange (XTCE) format, for a ground system such
as Yamcs or COSMOS. It describes housekeeping (HK) blocks $00 to $12, configuration (Cfg) packets
$01 to $03, and the command that requests a block.

The acknowledge byte and the kind of command checksum come from the interface profile.`,
		Example: "  egse lsl xtce > dfee.xml\n  egse lsl xtce --profile profile.toml > dfee.xml",
	}
	readProfile := a.profileFlag(c)
	c.RunE = func(*cobra.Command, []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		document, err := xtce.Document(profile)
		if err != nil {
			return err
		}
		if _, err := a.stdout.Write(document); err != nil {
			return exit{benchFault, err}
		}
		return nil
	}
	return c
}
