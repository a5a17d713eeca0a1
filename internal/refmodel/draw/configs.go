// Package draw makes seeded configurations, and scenes of mixed pulses whose results can be predicted.
package draw

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
)

// A pair of settings shows its effect only if no third setting hides it, so the runs let such settings in by stages.
const (
	// firstPartial is the first run that may leave out a class of events or a few counts.
	firstPartial = 10
	// firstSweeping is the first that may change or hide most of what a scene gives.
	firstSweeping = 24
	// steppedRuns share out the codes of each number. Those after them are presets, and use some codes again.
	steppedRuns = 47
	// firstOverfilling is the first run that has objects of more than 31 tags.
	firstOverfilling = steppedRuns + 3
	// Runs is how many configurations [Configs] gives.
	Runs = firstOverfilling + 3
)

// presets are the runs that every seed has. Some are set up as the manual's timing alignments are, and give each
// RouteMode three runs that show events. The others each show an assumption, which a commissioning must not confirm by luck.
var presets = map[int]func(*lsl.Config){
	firstPartial:     func(c *lsl.Config) { c.EvtKeepSE, c.EvtForceProcPE = false, false },
	firstPartial + 1: func(c *lsl.Config) { c.EvtKeepPE, c.EvtForceProcPE = false, false },

	firstSweeping:     func(c *lsl.Config) { aligning(c, lsl.RouteSat) },
	firstSweeping + 1: func(c *lsl.Config) { aligning(c, lsl.RouteAcLeft) },
	firstSweeping + 2: func(c *lsl.Config) { aligning(c, lsl.RouteAcBoth) },
	firstSweeping + 3: func(c *lsl.Config) { c.RouteMode, c.EvtForceNVeto, c.AssoEnablePsd = lsl.RouteAcBoth, true, false },
	firstSweeping + 4: func(c *lsl.Config) { c.RouteMode, c.EvtForceNVeto, c.RstFrontPsd = lsl.RouteAcLeft, true, true },
	firstSweeping + 5: func(c *lsl.Config) { c.RouteMode, c.EvtForceNVeto, c.AcMode = lsl.RouteAcBoth, false, lsl.AcOn },

	steppedRuns:     func(c *lsl.Config) { aligning(c, lsl.RouteSat) },
	steppedRuns + 1: func(c *lsl.Config) { c.RouteMode = lsl.RouteSat },
	steppedRuns + 2: func(c *lsl.Config) { c.RouteMode = lsl.RouteAcLeft },

	firstOverfilling:     func(c *lsl.Config) { overfilling(c, lsl.AcOff) },
	firstOverfilling + 1: func(c *lsl.Config) { overfilling(c, lsl.AcOn) },
	firstOverfilling + 2: func(c *lsl.Config) { overfilling(c, lsl.AcInverted) },
}

// overfilling lets a long object end within its scene, with room between its tags for a gate's edge.
func overfilling(c *lsl.Config, mode lsl.AcMode) {
	const leastWindow, mostWait, leastDrop = 20, 3, 5
	c.AcMode, c.EvtForceNVeto, c.EvtSetTimeFmtPE, c.EvtForceProcPE = mode, false, true, true
	c.AssoMultWinSize, c.ToutValMissNrj = max(c.AssoMultWinSize, leastWindow), min(c.ToutValMissNrj, mostWait)
	c.ToutScaleDropNrj = max(c.ToutScaleDropNrj, leastDrop)
}

func aligning(c *lsl.Config, route lsl.RouteMode) {
	c.RouteMode, c.EvtSetTimeFmtPE, c.EvtForceProcPE, c.EvtForceNVeto = route, true, true, true
}

// Varied lists the parameters that the configurations vary. A state machine in reset would leave nothing to predict,
// and the manual does not describe DiagFreq.
func Varied() []lsl.Parameter {
	return slices.DeleteFunc(lsl.Parameters(), func(p lsl.Parameter) bool {
		return strings.HasSuffix(p.Name, "Sm") || slices.Contains([]string{"RstFrontTFrame", "RstRcveSerial", "DiagFreq"}, p.Name)
	})
}

// Switches lists the varied flags and enumerations that belong to no channel.
func Switches() []lsl.Parameter {
	return slices.DeleteFunc(Varied(), func(p lsl.Parameter) bool {
		return strings.Contains(p.Name, "_") || p.Bits > 1 && p.Choices == nil
	})
}

// firstRun is the first run in which a switch may have a value.
func firstRun(p lsl.Parameter, value uint32) int {
	switch {
	case p.Name == "AcMode" && lsl.AcMode(value) == lsl.AcForced:
		return firstSweeping
	case value == p.Default:
	case slices.Contains([]string{"RouteMode", "AssoEnablePsd", "RstFrontPsd", "RstFrontVeto"}, p.Name):
		return firstSweeping
	case p.Name == "RstCountVPsd":
		return firstPartial
	}
	if strings.HasPrefix(p.Name, "EvtKeep") && value == 0 {
		return firstPartial
	}
	return 0
}

// Pair is a value of each of two switches, which are given by their places in [Switches].
type Pair struct {
	Switches [2]int
	Values   [2]uint32
}

// Pairs lists every pair of values of two switches.
func Pairs(switches []lsl.Parameter) (pairs []Pair) {
	for i, first := range switches {
		for j := i + 1; j < len(switches); j++ {
			for a := range first.Max + 1 {
				for b := range switches[j].Max + 1 {
					pairs = append(pairs, Pair{[2]int{i, j}, [2]uint32{a, b}})
				}
			}
		}
	}
	return pairs
}

// In tells whether a configuration has both values.
func (p Pair) In(c *lsl.Config, switches []lsl.Parameter) bool {
	return switches[p.Switches[0]].Get(c) == p.Values[0] && switches[p.Switches[1]].Get(c) == p.Values[1]
}

// Name words the pair.
func (p Pair) Name(switches []lsl.Parameter) string {
	return fmt.Sprintf("%s %d with %s %d", switches[p.Switches[0]].Name, p.Values[0], switches[p.Switches[1]].Name, p.Values[1])
}

// Configs draws configurations that between them hold every pair of values of the switches.
// Each per-channel flag is also switched between two neighbours that are left as they are by default.
func Configs(seed uint64, bench refmodel.Bench) []lsl.Config {
	r := rand.New(rand.NewPCG(seed, 0))
	switches, varied := Switches(), Varied()
	wanted := Pairs(switches)
	r.Shuffle(len(wanted), func(i, j int) { wanted[i], wanted[j] = wanted[j], wanted[i] })
	// Each number steps through its codes in an order of its own.
	orders := make([][]uint32, len(varied))
	for i, p := range varied {
		least, most := Range(p)
		orders[i] = steps(r, least, most)
	}
	configs := make([]lsl.Config, Runs)
	for run := range configs {
		c := &configs[run]
		for i, p := range varied {
			p.Set(c, orders[i][run%steppedRuns])
		}
		if preset, found := presets[run]; found {
			setSwitches(r, c, switches, nil, 0)
			preset(c)
		} else {
			setSwitches(r, c, switches, wanted, run)
		}
		wanted = slices.DeleteFunc(wanted, func(p Pair) bool { return p.In(c, switches) })
		setChannels(r, c, run)
		for c.Tmiss().Duration() < bench.WordTime+2*refmodel.WordMargin {
			c.ToutValMissNrj++
		}
	}
	widenWindows(configs[:firstOverfilling])
	crossChannels(r, configs[:firstOverfilling])
	return configs
}

// Range is the values that a varied parameter may be given.
func Range(p lsl.Parameter) (least, most uint32) {
	const flightLength = 3072
	switch p.Name {
	case "HslXferLength":
		return flightLength, 2*flightLength - 1
	case "NHslErrThrshold", "NHslErrActThrshold": // 0 forces an alert or a reset.
		return 1, p.Max
	case "XtndGateBelow", "XtndGateAbove": // 0 is an extension of -1 clock.
		return 1, p.Max
	}
	return p.Min, p.Max
}

// steps gives each run a value from its own part of a range, so that a short range has all its codes used.
func steps(r *rand.Rand, least, most uint32) (values []uint32) {
	codes := most - least + 1
	for _, run := range r.Perm(steppedRuns) {
		from, end := uint32(run)*codes/steppedRuns, uint32(run+1)*codes/steppedRuns
		values = append(values, least+from+r.Uint32N(max(end-from, 1)))
	}
	return values
}

// setSwitches takes as many of the wanted pairs as agree with each other, and draws the other switches.
func setSwitches(r *rand.Rand, c *lsl.Config, switches []lsl.Parameter, wanted []Pair, run int) {
	const hidingOneIn = 3
	pinned := make([]bool, len(switches))
	fits := func(p Pair, side int) bool {
		s, value := switches[p.Switches[side]], p.Values[side]
		return firstRun(s, value) <= run && (!pinned[p.Switches[side]] || s.Get(c) == value)
	}
	for _, p := range wanted {
		if fits(p, 0) && fits(p, 1) {
			for side, i := range p.Switches {
				switches[i].Set(c, p.Values[side])
				pinned[i] = true
			}
		}
	}
	for i, s := range switches {
		for !pinned[i] {
			s.Set(c, r.Uint32N(s.Max+1))
			first := firstRun(s, s.Get(c))
			pinned[i] = first == 0 || first <= run && r.IntN(hidingOneIn) == 0
		}
	}
}

// ChannelFlag is a per-channel flag. Off is the value that switches something off.
type ChannelFlag struct {
	Name   string
	Values *[lsl.Detectors]bool
	Off    bool
}

// ChannelFlags gives a configuration's three per-channel flags.
func ChannelFlags(c *lsl.Config) []ChannelFlag {
	return []ChannelFlag{
		{"RstFrontAfee", &c.RstFrontAfee, true}, {"RstCountAfee", &c.RstCountAfee, true}, {"AssoEnableAfee", &c.AssoEnableAfee, false},
	}
}

// OffAlone tells whether the flag switches a channel off, and neither of its neighbours.
func (f ChannelFlag) OffAlone(d int) bool {
	off := func(d int) bool { return d >= 0 && d < lsl.Detectors && f.Values[d] == f.Off }
	return off(d) && !off(d-1) && !off(d+1)
}

func setChannels(r *rand.Rand, c *lsl.Config, run int) {
	const offOneIn = 30
	flags := ChannelFlags(c)
	for _, flag := range flags {
		for d := range flag.Values {
			flag.Values[d] = flag.Off == (run < firstOverfilling && r.IntN(offOneIn) == 0)
		}
	}
	if run >= firstOverfilling {
		return // These runs show the largest crowds.
	}
	for i, flag := range flags {
		alone := (run + i*(lsl.Detectors/len(flags))) % lsl.Detectors
		for d := max(alone-1, 0); d <= min(alone+1, lsl.Detectors-1); d++ {
			for _, other := range flags {
				other.Values[d] = !other.Off
			}
		}
		flag.Values[alone] = flag.Off
	}
}

// widenWindows gives the wider windows to the runs with fake PSD tags, which leave more doubt about where they fall.
func widenWindows(configs []lsl.Config) {
	const fakeTagWindow = 12
	later := configs[firstPartial:]
	for i := range configs {
		if c := &configs[i]; c.RouteMode >= lsl.RouteAcLeft && c.AssoMultWinSize < fakeTagWindow {
			spare := slices.IndexFunc(later, func(other lsl.Config) bool {
				return other.RouteMode < lsl.RouteAcLeft && other.AssoMultWinSize >= fakeTagWindow
			})
			if spare >= 0 {
				c.AssoMultWinSize, later[spare].AssoMultWinSize = later[spare].AssoMultWinSize, c.AssoMultWinSize
			}
		}
	}
}
