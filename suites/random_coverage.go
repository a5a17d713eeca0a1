package suites

import (
	"fmt"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/refmodel/draw"
	"example.com/egse/lsl"
)

// randomCoverage gathers what the random runs reached.
type randomCoverage struct {
	profile *lsl.Profile
	configs []*lsl.Config
	corners refmodel.Corner
	// awkward has a bit for each awkward word that was due, by block and channel.
	awkward [hsl.SP + 1][lsl.Detectors]uint8
}

func newRandomCoverage(profile *lsl.Profile) *randomCoverage {
	return &randomCoverage{profile: profile}
}

func (c *randomCoverage) add(config *lsl.Config, scenes []scene) {
	c.configs = append(c.configs, config)
	for _, s := range scenes {
		c.corners |= s.Corners
		for _, e := range s.Events {
			c.addWords(e.Kind, e.Elements)
		}
		c.addWords(hsl.SP, s.Energies)
	}
}

func (c *randomCoverage) addWords(kind hsl.Kind, elements []refmodel.Element) {
	for _, e := range elements {
		for i, word := range draw.AwkwardWords(c.profile, e.Detector) {
			if e.Received && e.Word == word && e.Detector != hsl.PSD {
				c.awkward[kind][e.Detector] |= 1 << i
			}
		}
	}
}

// cases is a group of coverage in the making.
type cases struct{ evidence.Coverage }

func newCases(name string) *cases { return &cases{*evidence.NewCoverage(name)} }

func (c *cases) add(reached bool, name func() string) {
	if reached {
		c.Reached++
	} else {
		c.Missed = append(c.Missed, name())
	}
}

func (c *randomCoverage) record() {
	corners := evidence.NewCoverage("corner cases of the scenes", refmodel.AllCorners.Names()...)
	for _, name := range c.corners.Names() {
		corners.Reach(name)
	}
	campaign.Current().Cover(corners)
	for _, group := range []*cases{c.values(), c.pairs(), c.neighbours(), c.routed(), c.words()} {
		campaign.Current().Cover(&group.Coverage)
	}
}

// values takes a number of more than 32 codes in eighths of its range.
func (c *randomCoverage) values() *cases {
	const mostCodes, parts = 32, 8
	group := newCases("values of each setting")
	for _, p := range draw.Varied() {
		least, most := draw.Range(p)
		step := uint32(1)
		if most-least >= mostCodes {
			step = (most-least)/parts + 1
		}
		for from := least; from <= most; from += step {
			to := min(from+step-1, most)
			reached := slices.ContainsFunc(c.configs, func(config *lsl.Config) bool {
				value := p.Get(config)
				return from <= value && value <= to
			})
			group.add(reached, func() string {
				if from == to {
					return fmt.Sprint(p.Name, " ", from)
				}
				return fmt.Sprint(p.Name, " ", from, " to ", to)
			})
		}
	}
	return group
}

func (c *randomCoverage) pairs() *cases {
	group, switches := newCases("pairs of values of the flags and enumerations"), draw.Switches()
	for _, pair := range draw.Pairs(switches) {
		reached := slices.ContainsFunc(c.configs, func(config *lsl.Config) bool { return pair.In(config, switches) })
		group.add(reached, func() string { return pair.Name(switches) })
	}
	return group
}

func (c *randomCoverage) neighbours() *cases {
	group := newCases("per-channel flags that switch a channel off between two that are on")
	for i, flag := range draw.ChannelFlags(new(lsl.Config)) {
		for d := range lsl.Detectors {
			reached := slices.ContainsFunc(c.configs, func(config *lsl.Config) bool {
				return draw.ChannelFlags(config)[i].OffAlone(d)
			})
			group.add(reached, func() string { return fmt.Sprint(flag.Name, "_", d) })
		}
	}
	return group
}

func (c *randomCoverage) routed() *cases {
	group := newCases("per-channel flags that switch a channel off, under each RouteMode")
	for route := range lsl.RouteAcBoth + 1 {
		for i, flag := range draw.ChannelFlags(new(lsl.Config)) {
			for d := range lsl.Detectors {
				reached := slices.ContainsFunc(c.configs, func(config *lsl.Config) bool {
					return config.RouteMode == route && draw.ShowsEvents(config) && draw.OnlyOff(config, i, d)
				})
				group.add(reached, func() string { return fmt.Sprintf("%s_%d with RouteMode %d", flag.Name, d, route) })
			}
		}
	}
	return group
}

func (c *randomCoverage) words() *cases {
	group := newCases("energies that equal $0000, $FFFF or a marker, by block and channel")
	for kind := range hsl.SP + 1 {
		for d := range detectors {
			for i, word := range draw.AwkwardWords(c.profile, d) {
				group.add(c.awkward[kind][d]&(1<<i) != 0, func() string {
					return fmt.Sprintf("$%04X in %v on detector %d", uint16(word), kind, d)
				})
			}
		}
	}
	return group
}
