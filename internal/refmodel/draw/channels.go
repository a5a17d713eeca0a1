package draw

import (
	"math/rand/v2"
	"slices"

	"example.com/egse/lsl"
)

// ShowsEvents tells whether a tag that wrongly reached the association would be seen.
func ShowsEvents(c *lsl.Config) bool {
	return c.EvtKeepSE && (c.EvtForceNVeto || c.AcMode != lsl.AcForced)
}

// offFlags has a bit for each of the [ChannelFlags] that switches a channel off.
func offFlags(c *lsl.Config, d int) (flags uint8) {
	for i, flag := range ChannelFlags(c) {
		if flag.Values[d] == flag.Off {
			flags |= 1 << i
		}
	}
	return flags
}

// OnlyOff tells whether one of the [ChannelFlags] switches a channel off, with no other to hide its effect.
func OnlyOff(c *lsl.Config, flag, d int) bool { return offFlags(c, d) == 1<<flag }

// crossChannels has each flag switch each channel off under each RouteMode, and under each value of the other switches
// as far as that leaves a run enough channels.
func crossChannels(r *rand.Rand, configs []lsl.Config) {
	var routed [lsl.RouteAcBoth + 1][]*lsl.Config
	for i := range configs {
		if c := &configs[i]; ShowsEvents(c) {
			routed[c.RouteMode] = append(routed[c.RouteMode], c)
		}
	}
	for _, runs := range routed[lsl.NoRouting+1:] {
		turns := r.Perm(lsl.Detectors)
		for run, c := range runs {
			for i, flag := range ChannelFlags(c) {
				for d, turn := range turns {
					flag.Values[d] = flag.Off == ((turn+i)%len(runs) == run)
				}
			}
		}
	}
	for _, s := range Switches() {
		for value := range s.Max + 1 {
			var runs []*lsl.Config
			for i := range configs {
				if c := &configs[i]; ShowsEvents(c) && s.Get(c) == value {
					runs = append(runs, c)
				}
			}
			for d := range lsl.Detectors {
				crossChannel(r, runs, d)
			}
		}
	}
}

// crossChannel has each flag switch a channel off in one of some runs, if one can spare it.
func crossChannel(r *rand.Rand, runs []*lsl.Config, d int) {
	for i := range ChannelFlags(new(lsl.Config)) {
		if slices.ContainsFunc(runs, func(c *lsl.Config) bool { return OnlyOff(c, i, d) }) {
			continue
		}
		r.Shuffle(len(runs), func(a, b int) { runs[a], runs[b] = runs[b], runs[a] })
		if spare := slices.IndexFunc(runs, func(c *lsl.Config) bool { return canSpare(c, i, d) }); spare >= 0 {
			flag := ChannelFlags(runs[spare])[i]
			flag.Values[d] = flag.Off
		}
	}
}

// canSpare keeps most of a run's channels on, and those beside a channel that the same flag switches off.
func canSpare(c *lsl.Config, flag, d int) bool {
	const mostOff = 4
	f, off := ChannelFlags(c)[flag], 0
	for other, value := range f.Values {
		if value != f.Off {
			continue
		}
		if off++; other == d-1 || other == d+1 {
			return false
		}
	}
	return off < mostOff && offFlags(c, d) == 0
}
