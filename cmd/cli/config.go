package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/lsl"
)

func (a *app) configCommand() *cobra.Command {
	return group("config", "Show and compare configurations in engineering units", a.configShow(), a.configDiff())
}

// namedConfig reads a file, or gives the built-in configuration for "default".
func (a *app) namedConfig(name string) (lsl.Config, error) {
	if name == configtext.DefaultName {
		return lsl.DefaultConfig(), nil
	}
	config, err := a.readConfig(name)
	if inoperable := config.Operable(); err == nil && inoperable != nil {
		fmt.Fprintf(a.stderr, "warning: %s: %v\n", name, inoperable)
	}
	return config, err
}

func (a *app) configShow() *cobra.Command {
	return &cobra.Command{
		Use: "show [FILE]", Short: "Print a configuration in engineering units", Args: cobra.MaximumNArgs(1),
		Long: `Print each parameter's name, database number, raw value, value in engineering units and meaning.
With no file, or with the word "default", print the built-in configuration. Warnings go to standard
error.`,
		Example: "  egse config show\n  egse config show aligned.toml",
		RunE: func(_ *cobra.Command, args []string) error {
			config, err := a.namedConfig(append(args, configtext.DefaultName)[0])
			if err == nil {
				configtext.ShowAll(a.stdout, config)
			}
			return err
		},
	}
}

func (a *app) configDiff() *cobra.Command {
	return &cobra.Command{
		Use: "diff A B", Short: "Print the parameters in which two configurations differ", Args: arguments(2),
		Long: `Print the parameters in which two configurations differ. The exit status is 1 if there are any. The
word "default", in place of a file, stands for the built-in configuration.`,
		Example: "  egse config diff default aligned.toml\n  egse config diff before.csv after.toml",
		RunE: func(_ *cobra.Command, names []string) (err error) {
			if names[0] == "-" && names[1] == "-" {
				return errors.New("only one of the two can be standard input")
			}
			var configs [2]lsl.Config
			for i, name := range names {
				if configs[i], err = a.namedConfig(name); err != nil {
					return err
				}
			}
			if configs[0] == configs[1] {
				return nil
			}
			configtext.Diff(a.stdout, names[0], names[1], configs[0], configs[1])
			return exit{status: failed}
		},
	}
}
