package suites

import (
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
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

// tagDelaySettings is how many settings a tag's delay line has.
const tagDelaySettings = 16

// staggeredDelays gives each channel its setting for one step of a walk.
func staggeredDelays(step int) (delays [lsl.Detectors]uint8) {
	for d := range delays {
		delays[d] = uint8((d + step) % tagDelaySettings)
		// Channels 16 to 18 go the other way, so that they do not shadow 0 to 2.
		if d >= tagDelaySettings {
			delays[d] = tagDelaySettings - 1 - delays[d]
		}
	}
	return delays
}

// walkDelays tries all 16 settings of a delay on every channel, and 16 of DelayPsd beside them.
func walkDelays(dfee *DFEE, name string, route lsl.RouteMode, firstPsdDelay int) {
	var channels [lsl.Detectors]worst
	var psd worst
	for step := range tagDelaySettings {
		delays, psdDelay := staggeredDelays(step), firstPsdDelay+step
		dfee.Step("measuring ΔT to the PSD tag, with %s of channel i set to (i + %d) mod 16, and DelayPsd %d",
			name, step, psdDelay)
		config := lsl.Config{RouteMode: route, DelayPsd: uint8(psdDelay)}
		if route == lsl.RouteSat {
			config.DelayAfeeSat = delays
		} else {
			config.DelayAfeeTT = delays
		}
		late := delayErrors(dfee, config)

		// The median channel tells the PSD's error from a channel's own.
		common := slices.Sorted(slices.Values(late[:]))[len(late)/2]
		psd.add(-common, psdDelay)
		for d := range late {
			channels[d].add(late[d]-common, int(delays[d]))
		}
	}
	for d := range detectors {
		judgeDistance(dfee, Measure("error of "+name+", at worst", channels[d].error).On(d).Overall().
			Seen("at setting %d", channels[d].at), 0)
	}
	judgeDistance(dfee, Measure("error of DelayPsd, at worst", psd.error).For("TIME-03").Overall().
		Seen("at setting %d", psd.at), 0)
}

func delaySpecs() {
	It("delays each nominal tag by its DelayAfeeTT, and the PSD tag by DelayPsd 0 to 15",
		Verifies("TIME-01", "TIME-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			walkDelays(dfee, "DelayAfeeTT", lsl.NoRouting, 0)
		}))

	It("delays each saturating tag by its DelayAfeeSat, and the PSD tag by DelayPsd 16 to 31",
		Verifies("TIME-02", "TIME-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			walkDelays(dfee, "DelayAfeeSat", lsl.RouteSat, 16)
		}))

	// Each setting costs a run, so the two walks share theirs.
	It("delays the gate, and joins tags in the window, at every setting",
		Verifies("TIME-04", "ASSO-02", "TIME-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			const firstDelays, secondDelays = 16, 64
			const narrowestWindow = 3
			const windows = widestWindow - narrowestWindow + 1
			var misjudged Tally
			for step := range uint8(secondDelays) {
				// The first delay slips by one on each lap, so that it does not shadow the second's low bits.
				first, second := (step+step/firstDelays)%firstDelays, step
				window, windowIsNew := narrowestWindow+step%windows, step < windows
				dfee.Step("sweeping a tag across the gate's leading edge, with veto delays %d + %d, "+
					"and two tags across a window of %d", first, second, window)
				config := configured(func(c *lsl.Config) {
					c.DelayVetoFrst, c.DelayVetoScnd = first, second
					c.AssoMultWinSize = window
				})
				edgeDue := int(first) + int(second) - GateHeadStart
				tagTimes := sweepAcross(edgeDue, TrialsPerSecond/2)
				sent := tagsAgainstGate(10*clock, tagTimes)
				pairs := windowSweep(window)
				if windowIsNew {
					sent = append(sent, pairs.patterns(100)...)
				}
				trials, seen := dfee.Trials(config, sent)
				gateTrials, pairTrials := trials[:tagTimes.count], trials[tagTimes.count:]

				kept := 0
				for i, t := range gateTrials {
					kept += len(t.Singles)
					if intoGate := tagTimes.at(i) - tagTimes.centre; intoGate.Abs() > clearOfEdge*clock {
						misjudged.Unless((len(t.Singles) == 0) == (intoGate > 0),
							"a tag on detector %d, %v into the gate, with delays %d + %d, gave %d SEs",
							nth(i), intoGate, first, second, len(t.Singles))
					}
				}
				edge := tagTimes.edge(seen, kept)
				// The survey found this edge in the same way with both delays 0, so only the slope is judged.
				judgeDistance(dfee, Measure("error of the gate's delay", edge-float64(edgeDue)), 0)
				if windowIsNew {
					widest := pairs.judge(pairTrials, "ASSO-02")
					Measure("widest ΔT in a multiple event", widest).For("ASSO-02").In("clocks").To(Equal(window))
				}
			}
			misjudged.Measure("tags kept well inside the gate, or lost well before it").
				For("TIME-08").Overall().To(BeZero())
		}))

	It("aligns the AFEE, saturating, PSD and ACS paths from measured ΔT",
		Verifies("TIME-11"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("working out the delays from the measured skews")
			dfee.CheckAlignment(dfee.Alignment())
		}))
}
