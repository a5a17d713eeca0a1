package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// expectedOffsets is where the manual's delays put the reference against each channel's tag.
func expectedOffsets(c lsl.Config) (o Offsets) {
	for d := range o {
		tagDelay, reference := 5+float64(c.DelayAfeeTT[d]), 5+float64(c.DelayPsd)
		if c.RouteMode == lsl.RouteSat {
			tagDelay = 5 + float64(c.DelayAfeeSat[d])
		}
		if c.RouteMode == lsl.RouteAcLeft {
			reference = 3 + float64(c.DelayVetoFrst) + float64(c.DelayVetoScnd)
		}
		o[d] = reference - tagDelay
	}
	return o
}

// delayErrors is how much later than the manual says each channel's tag comes, against the reference.
func delayErrors(dfee *DFEE, config lsl.Config) (late Offsets) {
	expected := expectedOffsets(config)
	for d, offset := range dfee.Offsets(config, expected) {
		late[d] = expected[d] - offset
	}
	return late
}

func walkChannelDelays(dfee *DFEE, name string, route lsl.RouteMode, line func(*lsl.Config) *[lsl.Detectors]uint8) {
	var errors [lsl.Detectors]worst
	for step := range 16 {
		dfee.Step("measuring ΔT to the PSD tag, with %s of channel i set to (i + %d) mod 16", name, step)
		config := lsl.Config{RouteMode: route}
		for d := range lsl.Detectors {
			// Channels 16 to 18 go the other way, so that they do not shadow 0 to 2.
			if line(&config)[d] = uint8((d + step) % 16); d >= 16 {
				line(&config)[d] ^= 15
			}
		}
		for d, late := range delayErrors(dfee, config) {
			errors[d].add(late, int(line(&config)[d]))
		}
	}
	for d := range detectors {
		Measure("error of "+name+", at worst", errors[d].error).On(d).In("clocks").Overall().Seen("at setting %d", errors[d].at).To(BeWithin(meanTolerance, 0))
	}
}

// referenceError is the error of the PSD's or the gate's delay. A median keeps one bad channel out of it.
func referenceError(dfee *DFEE, config lsl.Config) float64 {
	late := delayErrors(dfee, config)
	slices.Sort(late[:])
	return -late[len(late)/2]
}

func delaySpecs() {
	It("delays each nominal tag by its DelayAfeeTT", Verifies("TIME-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		walkChannelDelays(dfee, "DelayAfeeTT", lsl.NoRouting, func(c *lsl.Config) *[lsl.Detectors]uint8 { return &c.DelayAfeeTT })
	}))

	It("delays each saturating tag by its DelayAfeeSat", Verifies("TIME-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		walkChannelDelays(dfee, "DelayAfeeSat", lsl.RouteSat, func(c *lsl.Config) *[lsl.Detectors]uint8 { return &c.DelayAfeeSat })
	}))

	It("delays the PSD tag by DelayPsd", Verifies("TIME-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, setting := range []uint8{1, 2, 4, 8, 16, 10, 21, 31} {
			dfee.Step("measuring ΔT to the PSD tag, with DelayPsd %d", setting)
			Measure(fmt.Sprint("error of DelayPsd ", setting), referenceError(dfee, lsl.Config{DelayPsd: setting})).In("clocks").To(BeWithin(meanTolerance, 0))
		}
	}))

	It("delays the gate by DelayVetoFrst and DelayVetoScnd", Verifies("TIME-04"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, setting := range [][2]uint8{{1, 0}, {2, 0}, {4, 0}, {8, 0}, {0, 1}, {0, 2}, {0, 4}, {0, 8}, {0, 16}, {0, 32}, {5, 42}, {10, 21}, {15, 63}} {
			dfee.Step("measuring ΔT to the gate's leading edge, with DelayVetoFrst %d and DelayVetoScnd %d", setting[0], setting[1])
			config := lsl.Config{RouteMode: lsl.RouteAcLeft, DelayVetoFrst: setting[0], DelayVetoScnd: setting[1]}
			Measure(fmt.Sprintf("error of veto delays %d + %d", setting[0], setting[1]), referenceError(dfee, config)).In("clocks").To(BeWithin(meanTolerance, 0))
		}
	}))

	It("aligns the AFEE, saturating, PSD and ACS paths from measured ΔT", Verifies("TIME-11"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("working out the delays from the measured skews")
		dfee.CheckAlignment(dfee.Alignment())
	}))
}
