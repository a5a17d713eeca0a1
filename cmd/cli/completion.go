package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmhessi"
	"example.com/egse/cmd/internal/telemetry/tmspi"
	"example.com/egse/hw/emulator"
)

// addCompletion lets the shell complete the names of suites, faults, variants and formats.
func (a *app) addCompletion(root *cobra.Command) {
	var suites, faults, variants []string
	for _, s := range a.Suites {
		suites = append(suites, s.Name)
	}
	for _, f := range emulator.Faults() {
		faults = append(faults, cobra.CompletionWithDesc(f.Name, f.Description))
	}
	for _, v := range emulator.Variants() {
		variants = append(variants, cobra.CompletionWithDesc(v.Name, v.Description))
	}
	arguments := map[string][]string{"egse run": suites, "egse list": suites, "egse faults run": faults}
	flags := map[string][]string{
		"fault": faults, "variant": variants, "format": {"spi", "hessi"},
		"input": {string(hessi.Auto), string(hessi.Frames), string(hessi.Packets)},
		"csv":   slices.Compact(slices.Sorted(slices.Values(slices.Concat(tmspi.Kinds, tmhessi.Kinds)))),
	}
	var visit func(*cobra.Command)
	visit = func(c *cobra.Command) {
		if choices := arguments[c.CommandPath()]; choices != nil {
			c.ValidArgsFunction = cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
		}
		for name, choices := range flags {
			// It fails for a command without that flag.
			_ = c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
		}
		for _, below := range c.Commands() {
			visit(below)
		}
	}
	visit(root)

	root.InitDefaultCompletionCmd()
	if c, _, err := root.Find([]string{"completion"}); err == nil {
		c.Args, c.SuggestionsMinimumDistance, c.RunE = cobra.ArbitraryArgs, root.SuggestionsMinimumDistance, root.RunE
	}
}
