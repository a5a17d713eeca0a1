package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"

	"example.com/egse/internal/evidence"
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

// The orders in which a walk takes the settings of the delay that it measures, and of the other delay of each channel.
// No bit of any delay then shadows a bit of another, so a bridge between two cells of the register must show.
var (
	measuredDelayOrder = [tagDelaySettings]uint8{6, 8, 7, 9, 0, 11, 12, 3, 4, 1, 15, 2, 5, 13, 10, 14}
	idleDelayOrder     = [tagDelaySettings]uint8{9, 15, 12, 4, 10, 7, 2, 8, 5, 3, 6, 0, 1, 14, 11, 13}
)

// staggeredDelays gives each channel its setting for one step of a walk.
func staggeredDelays(order [tagDelaySettings]uint8, step int) (delays [lsl.Detectors]uint8) {
	for d := range delays {
		place := (d + step) % tagDelaySettings
		// Channels 16 to 18 go the other way, so that they do not shadow 0 to 2.
		if d >= tagDelaySettings {
			place = tagDelaySettings - 1 - place
		}
		delays[d] = order[place]
	}
	return delays
}

// walkDelays tries all 16 settings of a delay on every channel, and 16 of DelayPsd beside them.
func walkDelays(dfee *DFEE, name string, route lsl.RouteMode, firstPsdDelay int) {
	var channels [lsl.Detectors]worst
	var psd worst
	settingOn := func(d int, code uint8) string { return fmt.Sprintf("%d on channel %d", code, d) }
	var settings []string
	for i := range lsl.Detectors * tagDelaySettings {
		settings = append(settings, settingOn(i/tagDelaySettings, uint8(i%tagDelaySettings)))
	}
	lastPsdDelay := firstPsdDelay + tagDelaySettings - 1
	psdSettings := fmt.Sprintf("DelayPsd from %d to %d", firstPsdDelay, lastPsdDelay)
	coverage := codeCoverage{evidence.NewCoverage("values of "+name+" on each channel", settings...)}
	for step := range tagDelaySettings {
		delays, psdDelay := staggeredDelays(measuredDelayOrder, step), firstPsdDelay+step
		dfee.Step("measuring ΔT to the PSD tag, with %s set to %v, and DelayPsd %d", name, delays, psdDelay)
		idle := staggeredDelays(idleDelayOrder, step)
		config := lsl.Config{
			RouteMode: route, DelayPsd: uint8(psdDelay), DelayAfeeTT: idle, DelayAfeeSat: idle,
			DelayVetoFrst: idle[1], DelayVetoScnd: idle[2]<<2 | idle[3]>>2,
		}
		if route == lsl.RouteSat {
			config.DelayAfeeSat = delays
		} else {
			config.DelayAfeeTT = delays
		}
		late := delayErrors(dfee, config)

		// The median channel tells the PSD's error from a channel's own.
		common := slices.Sorted(slices.Values(late[:]))[len(late)/2]
		psd.add(-common, psdDelay)
		coverage.reach(psdSettings, firstPsdDelay, lastPsdDelay, psdDelay)
		for d := range late {
			coverage[0].Reach(settingOn(d, delays[d]))
			channels[d].add(late[d]-common, int(delays[d]))
		}
	}
	for d := range detectors {
		judgeDistance(dfee, Measure("error of "+name+", at worst", channels[d].error).On(d).Overall().
			Seen("at setting %d", channels[d].at), 0)
	}
	judgeDistance(dfee, Measure("error of DelayPsd, at worst", psd.error).For("TIME-03").Overall().
		Seen("at setting %d", psd.at), 0)
	coverage.record()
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

	It("aligns the AFEE, saturating, PSD and ACS paths from measured ΔT",
		Verifies("TIME-11"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("working out the delays from the measured skews")
			dfee.CheckAlignment(dfee.Alignment())
		}))
}
