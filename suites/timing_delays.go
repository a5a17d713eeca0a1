package suites

import (
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// expectedOffsets is where the manual's delays put the PSD tag against each channel's tag.
func expectedOffsets(c lsl.Config) (o Offsets) {
	for d := range o {
		delay := c.DelayAfeeTT[d]
		if c.RouteMode == lsl.RouteSat {
			delay = c.DelayAfeeSat[d]
		}
		o[d] = float64(c.DelayPsd) - float64(delay)
	}
	return o
}

// delayErrors is how much later than the manual says each channel's tag comes, against the PSD tag.
func delayErrors(dfee *DFEE, config lsl.Config) (late Offsets) {
	expected := expectedOffsets(config)
	for d, offset := range dfee.Offsets(config, expected) {
		late[d] = expected[d] - offset
	}
	return late
}

// walkDelays tries all 16 settings of a delay on every channel, and 16 of DelayPsd beside them.
// The median channel tells the PSD's error from a channel's own.
func walkDelays(dfee *DFEE, name string, route lsl.RouteMode, firstPsd int, line func(*lsl.Config) *[lsl.Detectors]uint8) {
	var errors [lsl.Detectors]worst
	var psd worst
	for step := range 16 {
		dfee.Step("measuring ΔT to the PSD tag, with %s of channel i set to (i + %d) mod 16, and DelayPsd %d", name, step, firstPsd+step)
		config := lsl.Config{RouteMode: route, DelayPsd: uint8(firstPsd + step)}
		for d := range lsl.Detectors {
			// Channels 16 to 18 go the other way, so that they do not shadow 0 to 2.
			if line(&config)[d] = uint8((d + step) % 16); d >= 16 {
				line(&config)[d] ^= 15
			}
		}
		late := delayErrors(dfee, config)
		common := slices.Sorted(slices.Values(late[:]))[len(late)/2]
		psd.add(-common, firstPsd+step)
		for d := range late {
			errors[d].add(late[d]-common, int(line(&config)[d]))
		}
	}
	for d := range detectors {
		Measure("error of "+name+", at worst", errors[d].error).On(d).In("clocks").Overall().Seen("at setting %d", errors[d].at).To(BeWithin(meanTolerance, 0))
	}
	Measure("error of DelayPsd, at worst", psd.error).For("TIME-03").In("clocks").Overall().Seen("at setting %d", psd.at).To(BeWithin(meanTolerance, 0))
}

func delaySpecs() {
	It("delays each nominal tag by its DelayAfeeTT, and the PSD tag by DelayPsd 0 to 15", Verifies("TIME-01", "TIME-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		walkDelays(dfee, "DelayAfeeTT", lsl.NoRouting, 0, func(c *lsl.Config) *[lsl.Detectors]uint8 { return &c.DelayAfeeTT })
	}))

	It("delays each saturating tag by its DelayAfeeSat, and the PSD tag by DelayPsd 16 to 31", Verifies("TIME-02", "TIME-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		walkDelays(dfee, "DelayAfeeSat", lsl.RouteSat, 16, func(c *lsl.Config) *[lsl.Detectors]uint8 { return &c.DelayAfeeSat })
	}))

	// Each setting costs a run, so the two walks share theirs.
	It("delays the gate, and joins tags in the window, at every setting", Verifies("TIME-04", "ASSO-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		const leastWindow, windows = 3, 28
		for step := range uint8(64) {
			config := configured(func(c *lsl.Config) {
				c.DelayVetoScnd, c.DelayVetoFrst, c.AssoMultWinSize = step, (step+step/16)%16, leastWindow+step%windows
			})
			dfee.Step("sweeping a tag across the gate's leading edge, with veto delays %d + %d, and two tags across a window of %d",
				config.DelayVetoFrst, config.DelayVetoScnd, config.AssoMultWinSize)
			edge := int(config.DelayVetoFrst) + int(config.DelayVetoScnd) - GateHeadStart
			times := sweep{time.Duration(edge) * clock, 6 * clock, TrialsPerSecond / 2}
			sent := patterns(times.count, func(i int) []stimulus.Pulse {
				return pattern(stimulus.Shield(10*clock), tag(nth(i)).After(times.at(i)))
			})
			pairs := windowSweep(config.AssoMultWinSize)
			if step < windows {
				sent = append(sent, pairs.patterns(100)...)
			}
			trials, seen := dfee.Trials(config, sent)
			kept := 0
			for _, t := range trials[:times.count] {
				kept += len(t.Singles)
			}
			// The gate's place was surveyed through its fake PSD tag.
			Measure("error of the gate's delay", times.edge(seen, kept)-float64(edge)).In("clocks").Assuming("routing").To(BeWithin(meanTolerance, 0))
			if step < windows {
				Measure("widest ΔT in a multiple event", pairs.judge(trials[times.count:], "ASSO-02")).For("ASSO-02").In("clocks").To(Equal(config.AssoMultWinSize))
			}
		}
	}))

	It("aligns the AFEE, saturating, PSD and ACS paths from measured ΔT", Verifies("TIME-11"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("working out the delays from the measured skews")
		dfee.CheckAlignment(dfee.Alignment())
	}))
}
