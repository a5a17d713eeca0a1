package suites

import (
	"fmt"
	"math"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// deadTimeUnit is what a dead time counts, and deadTimeClocks is the same in clocks.
	deadTimeUnit, deadTimeClocks = 100 * ns, 2
	// saturatingExtension is what the default configuration adds to the gate of a saturating ACS pulse.
	saturatingExtension = 79 * clock
)

// gateLasting is a saturating ACS pulse whose gate lasts so long.
func gateLasting(t time.Duration) stimulus.Pulse { return stimulus.Shield(t - saturatingExtension) }

// widthLeeway is the clocks by which a pulse's dead time may differ from its width. The manual does not say that
// the input filter treats both edges alike.
const widthLeeway = 2

// expectDeadTime judges the count for one pulse, each of whose edges is sampled.
func expectDeadTime(dfee *DFEE, count Measurement, seen *Seen, width time.Duration) {
	const sampling = 2
	due := seen.Clocks(width) / deadTimeClocks
	tolerance := math.Ceil((sampling+widthLeeway)/deadTimeClocks + due*oscillatorTolerance)
	count.In("× 100 ns").Allowing(dfee.Uncertainty().Width / deadTimeClocks).To(BeWithin(1+tolerance, math.Round(due)))
}

// expectTagWidths judges the clocks by which each channel's dead time exceeds a tag's width, as a mean over many tags.
func expectTagWidths(dfee *DFEE, excess []float64) {
	const noise = 0.1
	bench, typical := dfee.Uncertainty().Width, slices.Sorted(slices.Values(excess))[len(excess)/2]
	for d := range detectors {
		Measure("dead time of a tag, less its width", excess[d]).On(d).In("clocks").
			Allowing(bench).To(BeWithin(widthLeeway+noise, 0))
		// Table 7 calls the 19 front ends identical.
		Measure("dead time of a tag, against the typical channel", excess[d]-typical).On(d).In("clocks").
			Allowing(2 * bench).To(BeWithin(noise, 0))
	}
	Measure("dead time of a tag, less its width, over all channels", Mean(excess)).In("clocks").
		Assuming("width-kept").Allowing(bench).To(BeWhole(noise, 0))
}

func deadTimeSpecs() {
	It("measures each channel's dead time from its own pulses",
		Verifies("HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			const tags = 1000
			tagWidth := func(d lsl.Detector) time.Duration { return 20*us + time.Duration(d)*us }
			saturatingWidth := func(d lsl.Detector) time.Duration { return 900*ms - time.Duration(d)*31*ms }
			dfee.Step("sending each channel %d tags of its own width, and then one long saturating tag", tags)
			var script stimulus.Script
			for d := range detectors {
				scatter(&script, earlyIn(0), tags, tag(d).Lasting(tagWidth(d)))
				script.Add(earlyIn(1), stimulus.Saturation(d).Lasting(saturatingWidth(d)))
			}
			seen := dfee.Acquire(Run{Config: countingOnly(), Script: &script})

			var excess []float64
			for d := range detectors {
				clocksEach := float64(seen.Seconds[0].CntAfeeDTime[d]) * deadTimeClocks / tags
				excess = append(excess, clocksEach-seen.Clocks(tagWidth(d)))
				saturated := Measure("CntAfeeDTime for a saturating tag", seen.Seconds[1].CntAfeeDTime[d]).On(d)
				expectDeadTime(dfee, saturated, seen, saturatingWidth(d))
			}
			expectTagWidths(dfee, excess)
		}))

	It("counts the same clocks in a dead time as in the clock monitor",
		Verifies("HK-12"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("holding every channel busy from before a second begins until after it ends")
			var script stimulus.Script
			for d := range detectors {
				script.Repeat(900*ms, 500*ms, 2, stimulus.Saturation(d).Lasting(700*ms))
			}
			busy := dfee.Acquire(Run{Config: countingOnly(), Script: &script}).Seconds[1]

			var excess worst
			for d, dead := range busy.CntAfeeDTime {
				excess.add(deadTimeClocks*float64(dead)-float64(busy.Clocks()), d)
			}
			// Table 45 makes the two agree, but for rounding. The unit may drop the odd clock of each frame.
			const rounding = 4
			Measure("dead time less the clock monitor, at worst", excess.error).In("clocks").
				Seen("on channel %d", excess.at).To(And(BeAtLeast(-frames-rounding), BeAtMost(rounding)))
		}))

	It("gives a silent channel the veto's dead time",
		Verifies("HK-11", "HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			// Between them, these counts set and clear every bit, with the lowest left to chance in enough seconds.
			counts := []time.Duration{
				0x555555, 0x2AAAAA, 0x8CCCCC, 0x333333, 0x0F0F0F, 0x70F0F0,
				0x1001, 0x1002, 0x1007, 0x100C, 0x1019, 0x1026,
			}
			dfee.Step("sending one ACS pulse of another length in each of %d seconds", len(counts))
			var script stimulus.Script
			for second, count := range counts {
				script.Add(earlyIn(second), gateLasting(count*deadTimeUnit))
			}
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

			var excess [lsl.Detectors]worst
			for second, count := range counts {
				s, gate := seen.Seconds[second], count*deadTimeUnit
				expectDeadTime(dfee, Measure(fmt.Sprint("CntVetoGateDTime for ", gate), s.CntVetoGateDTime), seen, gate)
				for d, dead := range s.CntAfeeDTime {
					excess[d].add(float64(dead)-float64(s.CntVetoGateDTime), second+1)
				}
			}
			// The flight unit shows this equality exactly.
			for d := range detectors {
				Measure("CntAfeeDTime less CntVetoGateDTime, at worst", excess[d].error).
					On(d).In("× 100 ns").For("HK-07").To(BeZero())
			}
		}))

	It("ORs the contributions to the dead time that are enabled",
		Verifies("HK-08", "HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			// The tag lasts from 0 to 20 µs, the saturating tag from 10 to 50 µs and the gate from 45 to 125 µs.
			const repeats, gate = 1000, 80 * us
			var script stimulus.Script
			scatter(&script, earlyIn(0), repeats, gateLasting(gate).After(45*us+GateHeadStart*clock))
			for d := range detectors {
				saturating := stimulus.Saturation(d).Lasting(40 * us).After(10 * us)
				scatter(&script, earlyIn(0), repeats, tag(d).Lasting(20*us), saturating)
			}
			clocksEach := func(count uint32) float64 { return float64(count) * deadTimeClocks / repeats }
			// A pattern's busy time has two parts at most, and the lines of a part may be an edge apart.
			bench := dfee.Uncertainty()
			twoParts := 2 * (bench.Width + bench.Edge)

			for _, c := range []struct {
				tags, saturating, gate bool
				busy                   time.Duration
				requirement            string
			}{
				{true, true, true, 125 * us, "HK-07"},
				{false, true, true, 115 * us, "HK-08"},
				{true, false, true, 100 * us, "HK-08"},
				{true, true, false, 50 * us, "HK-08"},
			} {
				dfee.Step("overlapping a tag, a saturating tag and a gate, "+
					"with EnCntDtAfee %t, EnCntDtAfeeSat %t and EnCntDtVetoGate %t", c.tags, c.saturating, c.gate)
				config := countingOnly()
				config.EnCntDtAfee, config.EnCntDtAfeeSat, config.EnCntDtVetoGate = c.tags, c.saturating, c.gate
				seen := dfee.Acquire(Run{Config: config, Script: &script})

				s := seen.Seconds[0]
				for d := range detectors {
					Measure("dead time of one pattern", clocksEach(s.CntAfeeDTime[d])).
						On(d).In("clocks").For(c.requirement).
						Allowing(twoParts).To(BeWithin(2*widthLeeway, seen.Clocks(c.busy)))
				}
				Measure("veto dead time of one pattern", clocksEach(s.CntVetoGateDTime)).
					In("clocks").Allowing(bench.Width).To(BeWithin(widthLeeway, seen.Clocks(gate)))
			}
		}))
}
