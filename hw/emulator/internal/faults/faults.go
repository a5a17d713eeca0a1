// Package faults is the catalogue of defects that the emulated unit can be given, with a file for each subject.
// A fault alters a sound [dfee.Build], and reaches the model only through that package's fault points.
package faults

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// Fault is an entry of the catalogue. [example.com/egse/hw/emulator.Fault] explains the fields that it passes on.
type Fault struct {
	Name, Description   string
	Argument            string
	Positions           int
	Undetectable, Suite string
	// Channel tells which channel position n affects. It is nil for a fault that is never in one channel.
	Channel func(n int) (lsl.Detector, bool)

	apply func(b *dfee.Build, n int)
}

// All lists the catalogue.
func All() []Fault { return slices.Clone(catalogue) }

var catalogue = slices.Concat(
	lslFaults, modeFaults, configFaults, selfTestFaults, maintenanceFaults, inputFaults, vetoFaults, counterFaults,
	clockFaults, associationFaults, energyFaults, tableFaults, spectrumFaults, hslFaults, statusFaults, recoveryFaults,
	diagnosticFaults, flightFaults, rareFaults, staleFaults,
)

// Apply gives a build the named faults. A name ends in ":N" where the fault takes an argument.
func Apply(b *dfee.Build, wanted []string) error {
	for _, given := range wanted {
		name, argument, hasArgument := strings.Cut(strings.ToLower(given), ":")
		i := slices.IndexFunc(catalogue, func(f Fault) bool { return f.Name == name })
		if i < 0 {
			var names []string
			for _, f := range catalogue {
				names = append(names, f.Name)
			}
			return fmt.Errorf("unknown fault %q (egse faults list shows them all)%s", name, textfile.Suggest(name, names))
		}
		fault := catalogue[i]
		n := b.Dice(name).IntN(max(fault.Positions, 1))
		if hasArgument {
			var err error
			if n, err = strconv.Atoi(argument); fault.Positions == 0 {
				return fmt.Errorf("fault %s takes no argument", name)
			} else if err != nil || n < 0 || n >= fault.Positions {
				return fmt.Errorf("the %s of fault %s is %q; it must be 0 to %d",
					fault.Argument, name, argument, fault.Positions-1)
			}
		}
		fault.apply(b, n)
	}
	return nil
}
