package suites

import (
	"fmt"
	"math/rand/v2"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func gateSpecs() {
	It("extends the gate by XtndGateBelow or XtndGateAbove",
		Verifies("TIME-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const gates, period, narrow, wide = 10_000, 90 * us, 500 * ns, 2 * us
			const clocksPerCount = 2 // Dead time is counted in units of 100 ns.
			var script stimulus.Script
			for second, width := range []time.Duration{narrow, wide} {
				shields(&script, second, gates, period, func(int) time.Duration { return width })
			}
			// Tags probe every code in another spec. This one shows that the dead time follows the same gate.
			settings := []struct{ below, above uint8 }{{0, 0}, {1, 1}, {0xAA, 0x55}, {255, 255}}
			for _, s := range settings {
				dfee.Step("measuring the gates' dead time, with XtndGateBelow %d and XtndGateAbove %d",
					s.below, s.above)
				config := configured(func(c *lsl.Config) { c.XtndGateBelow, c.XtndGateAbove = s.below, s.above })
				seen := dfee.Acquire(Run{Config: config, Script: &script})

				extension := func(second int, acsWidth time.Duration) float64 {
					gateWidth := clocksPerCount * float64(seen.Seconds[second].CntVetoGateDTime) / gates
					return gateWidth - seen.Clocks(acsWidth)
				}
				belowDue, aboveDue := int(s.below)-1, 4*int(s.above)-1
				below := Measure(fmt.Sprint("extension for XtndGateBelow ", s.below), extension(0, narrow))
				above := Measure(fmt.Sprint("extension for XtndGateAbove ", s.above), extension(1, wide))
				if s.below == 0 {
					judgeZeroExtension(dfee, below, 1<<8-1)
					judgeZeroExtension(dfee, above, 1<<10-1)
					continue
				}
				judgeWidth(dfee, below, belowDue)
				judgeWidth(dfee, above, aboveDue)
			}
		}))

	It("calls an ACS pulse saturating from XtndThresh + 2 clocks",
		Verifies("TIME-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			for _, setting := range []uint8{0x0F, 0xAA} {
				dfee.Step("sweeping the ACS pulse's width across the threshold, with XtndThresh %d", setting)
				thresholdDue := int(setting) + 2
				widths := sweepAcross(thresholdDue, 24_000)
				config := configured(func(c *lsl.Config) { c.XtndThresh = setting })
				var script stimulus.Script
				shields(&script, 0, widths.count, 40*us, widths.at)
				seen := dfee.Acquire(Run{Config: config, Script: &script})

				saturating := int(seen.Seconds[0].CntVetoGateAbove)
				threshold := widths.edge(seen, widths.count-saturating)
				judgeWidth(dfee, Measure(fmt.Sprint("threshold for XtndThresh ", setting), threshold), thresholdDue)
			}
		}))

	It("vetoes tags from the gate's leading edge to its trailing edge",
		Verifies("TIME-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			const acsWidth, delay, extension = 10, 20, 29 // Clocks.
			const opens, gateWidth = delay - GateHeadStart, acsWidth + extension
			config := configured(func(c *lsl.Config) { c.DelayVetoScnd, c.XtndGateBelow = delay, extension+1 })
			findEdge := func(name string, due int) float64 {
				dfee.Step("sweeping a tag across the gate's %s edge", name)
				const seconds, reach = 4, 3
				centre := time.Duration(due) * clock
				tagTimes := sweep{centre: centre, reach: reach * clock, count: seconds * TrialsPerSecond}
				_, seen := dfee.Trials(config, tagsAgainstGate(acsWidth*clock, tagTimes))

				kept, counted := len(seen.All().Singles), 0
				for _, second := range seen.Seconds[:seconds] {
					for _, tags := range second.CntAfeeNVeto {
						counted += int(tags)
					}
				}
				// The counters go by the same gate as the association, but perhaps not on the same clock.
				tagsPerClock := float64(tagTimes.count) / (2 * reach)
				apart := float64(counted-kept) / tagsPerClock
				Measure("distance between the edges that the counters and the events show", apart).
					In("clocks").To(BeWithin(1+distanceNoise, 0))
				Measure("CntAfeeNVeto less the events kept", counted-kept).In("tags").Assuming("veto-count").To(BeZero())

				// Tags are kept before the gate opens, and vetoed before it closes.
				beforeEdge := kept
				if due > opens {
					beforeEdge = tagTimes.count - kept
				}
				return tagTimes.edge(seen, beforeEdge)
			}
			leading := findEdge("leading", opens)
			judgeDistance(dfee, Measure("leading edge, after the ACS pulse's", leading), opens)
			trailing := findEdge("trailing", opens+gateWidth)
			Measure("trailing edge, after the ACS pulse's", trailing).In("clocks").Record()
			judgeWidth(dfee, Measure("width of the veto", trailing-leading).Overall(), gateWidth)
		}))

	It("routes the gate's edges or the saturating tags into the association",
		Verifies("TIME-09"), Needs(Pulsing), With(func(dfee *DFEE) {
			const count = TrialsPerSecond
			const acsWidth, defaultExtension = 10, 9 // Clocks.
			saturatingChannel := nth
			nominalChannel := func(trial int) lsl.Detector { return nth(trial + 5) }
			// No AFEE tag is near a gate here, for one on the trailing edge would be the P-PA event.
			sent := patterns(count, func(i int) []stimulus.Pulse {
				return pattern(
					stimulus.Shield(acsWidth*clock),
					processedPSD(0).After(50*us),
					stimulus.Saturation(saturatingChannel(i)).After(100*us),
					tag(nominalChannel(i)).WithoutWord().After(150*us))
			})
			psdTag, gateEdge := On(hsl.PSD).Carrying(processedPSD(0).Word), On(hsl.PSD).Carrying(hsl.GateID)
			for _, route := range []struct {
				mode     lsl.RouteMode
				singleOn func(trial int) lsl.Detector
				purePSD  Event
			}{
				{lsl.RouteSat, saturatingChannel, ME(psdTag)},
				{lsl.RouteAcLeft, nominalChannel, ME(gateEdge)},
				{lsl.RouteAcBoth, nominalChannel, ME(gateEdge, gateEdge)},
			} {
				dfee.Step("sending a lone pulse of each kind, with RouteMode %d", route.mode)
				config := configured(func(c *lsl.Config) {
					c.RouteMode = route.mode
					c.AssoMultWinSize = widestWindow
					c.AcMode = lsl.AcOff
					c.EvtKeepPP = true
				})
				trials, seen := dfee.Trials(config, sent)

				var wrong Tally
				var gateWidths []float64
				for i, t := range trials {
					difference := t.Compare(SE(On(route.singleOn(i))), route.purePSD)
					wrong.Add(difference, "trial %d", i)
					if difference == nil && route.mode == lsl.RouteAcBoth {
						gateWidths = append(gateWidths, float64(t.Multiples[0].Elements[1].DT))
					}
				}
				wrong.Measure("trials with wrong events").To(BeZero())
				Measure("CntVetoGate", seen.Seconds[0].CntVetoGate).To(Equal(count))
				if route.mode != lsl.RouteSat {
					Measure("CntPsdTT", seen.Seconds[0].CntPsdTT).Assuming("fake-tag-count").To(Equal(count))
				}
				if route.mode == lsl.RouteAcBoth {
					const gateWidth = acsWidth + defaultExtension
					width := Mean(gateWidths)
					Measure("ΔT between the gate's edges, roughly", width).In("clocks").
						Allowing(dfee.Uncertainty().Width).To(BeWithin(edgeTagSlack+widthNoise, gateWidth))
					judgeWidth(dfee, Measure("ΔT between the gate's edges", width).Assuming("edge-tags"), gateWidth)
				}
			}
			checkLeadingEdgeTag(dfee)
			checkRoutedTags(dfee)
		}))
}

// judgeZeroExtension is for a setting of 0, for which the manual's formulas give -1 clocks.
func judgeZeroExtension(dfee *DFEE, m Measurement, wrapped int) {
	judgeWidth(dfee, m.Assuming("zero-extension").
		Or("minus-one", BeWhole(widthNoise, -1)).Or("wraps", BeWhole(widthNoise, wrapped)), 0)
}

// edgeTagSlack is in clocks. The manual puts a fake PSD tag at the gate's edge, and finding an edge may take a little.
const edgeTagSlack = 2

// checkLeadingEdgeTag holds the fake PSD tag against the place where the survey found that the veto begins.
func checkLeadingEdgeTag(dfee *DFEE) {
	dfee.Step("measuring ΔT from each tag to the gate's leading edge, with RouteMode %d", lsl.RouteAcLeft)
	var expected Offsets
	for d := range expected {
		expected[d] = -GateHeadStart
	}
	offsets := dfee.Offsets(lsl.Config{RouteMode: lsl.RouteAcLeft}, expected)
	lag := Mean(offsets[:]) + GateHeadStart
	const name = "lag of the fake PSD tag behind the gate's leading edge"
	Measure(name+", roughly", lag).In("clocks").
		Allowing(dfee.Uncertainty().Edge).To(BeWithin(edgeTagSlack+distanceNoise, 0))
	judgeDistance(dfee, Measure(name, lag).Assuming("edge-tags"), 0)
}

// shields adds ACS pulses to one second of a script, at random phases as in [scatter].
func shields(script *stimulus.Script, second, count int, period time.Duration, width func(i int) time.Duration) {
	start, phases := time.Duration(second)*time.Second+10*ms, rand.New(rand.NewPCG(uint64(second), 0))
	for i := range count {
		phase := time.Duration(phases.Int64N(int64(2 * clock)))
		script.Add(start+time.Duration(i)*period+phase, stimulus.Shield(width(i)))
	}
}
