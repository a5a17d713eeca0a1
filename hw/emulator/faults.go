package emulator

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/internal/textfile"
	"example.com/egse/lsl"
)

// Fault is a kind of defect that the emulated unit can be given.
type Fault struct {
	Name        string
	Description string
	// Argument names what N is in "name:N", such as "channel", and Positions is how many values it has.
	// With no N, the seed picks one.
	Argument  string
	Positions int

	apply func(b *build, n int)
}

// Faults lists the catalogue.
func Faults() []Fault { return slices.Clone(catalogue) }

var catalogue = []Fault{
	{Name: "mode-guard-open", Description: "OPER is accepted after two of the three Cfg packets",
		apply: func(b *build, _ int) { b.packetsNeeded = 2 }},
	{Name: "tag-counter-stuck", Description: "bit 0 of a channel's CntAfeeTT is stuck at 0", Argument: "channel", Positions: lsl.Detectors,
		apply: func(b *build, d int) { b.alterSecond = func(s *lsl.Second) { s.CntAfeeTT[d] &^= 1 } }},
	{Name: "status-never-clears", Description: "reading HK $00 does not clear NoteTimeOut",
		apply: func(b *build, _ int) { b.survivesReading = lsl.NoteTimeOut }},
	{Name: "self-test-asic", Description: "the ASIC fails its self-test",
		apply: func(b *build, _ int) { b.asicTestResult = lsl.AutoTstNok | lsl.AutoTstAsicNok }},
	{Name: "hsl-alert-late", Description: "AlrtHslErr needs one error more than its threshold",
		apply: func(b *build, _ int) { b.alertOffset = 1 }},
	{Name: "window-short", Description: "the association window is one clock short",
		apply: func(b *build, _ int) { b.windowOffset = -1 }},
	{Name: "keep-se-ignored", Description: "EvtKeepSE reads back but has no effect",
		apply: func(b *build, _ int) {
			b.loadRegisters = func(c lsl.Config) lsl.Config { c.EvtKeepSE = true; return c }
		}},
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
		n := rand.New(rand.NewPCG(o.Seed, uint64(i))).IntN(max(fault.Positions, 1))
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
