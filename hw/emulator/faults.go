package emulator

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// Fault is a kind of defect that the emulated unit can be given.
type Fault struct {
	Name        string
	Description string
	// Argument names what N is in "name:N", such as "channel", and Positions is how many values it has.
	// With no N, the seed picks one. Bit 0 of a number is its least significant.
	Argument  string
	Positions int
	// Undetectable says why no procedure could reveal the fault over the two links. It is empty if one could.
	Undetectable string
	// Suite names the suite that is meant to reveal the fault, if that is not in the usual campaign.
	Suite string

	apply   func(b *build, n int)
	channel func(n int) (lsl.Detector, bool)
}

// Channel tells which channel the fault affects at position n, if that is one channel.
func (f Fault) Channel(n int) (lsl.Detector, bool) {
	if f.channel == nil || n < 0 || n >= f.Positions {
		return 0, false
	}
	return f.channel(n)
}

// Faults lists the catalogue.
func Faults() []Fault { return slices.Clone(catalogue) }

var catalogue = slices.Concat(
	lslFaults, modeFaults, configFaults, selfTestFaults, maintenanceFaults, inputFaults, vetoFaults, counterFaults, clockFaults,
	associationFaults, energyFaults, tableFaults, spectrumFaults, hslFaults, statusFaults, recoveryFaults, diagnosticFaults, flightFaults,
)

// dice gives a random stream for one purpose, so that adding a fault disturbs no other's.
func (b *build) dice(purpose string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(purpose))
	return rand.New(rand.NewPCG(b.Seed, hash.Sum64()))
}

func buildWith(o Options) (*build, error) {
	b := soundBuild(o)
	for _, given := range o.Faults {
		name, argument, hasArgument := strings.Cut(strings.ToLower(given), ":")
		i := slices.IndexFunc(catalogue, func(f Fault) bool { return f.Name == name })
		if i < 0 {
			var names []string
			for _, f := range catalogue {
				names = append(names, f.Name)
			}
			return nil, fmt.Errorf("unknown fault %q (egse faults list shows them all)%s", name, textfile.Suggest(name, names))
		}
		fault := catalogue[i]
		n := b.dice(name).IntN(max(fault.Positions, 1))
		if hasArgument {
			var err error
			if n, err = strconv.Atoi(argument); fault.Positions == 0 {
				return nil, fmt.Errorf("fault %s takes no argument", name)
			} else if err != nil || n < 0 || n >= fault.Positions {
				return nil, fmt.Errorf("the %s of fault %s is %q; it must be 0 to %d", fault.Argument, name, argument, fault.Positions-1)
			}
		}
		fault.apply(b, n)
	}
	return b, nil
}
