package suites

import (
	"fmt"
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
			const gates, narrow, wide = 1000, 500 * ns, 2 * us
			const clocksPerCount = 2 // Dead time is counted in units of 100 ns.
			var script stimulus.Script
			scatter(&script, 10*ms, gates, stimulus.Shield(narrow))
			scatter(&script, time.Second+10*ms, gates, stimulus.Shield(wide))
			settings := []struct{ below, above uint8 }{
				{1, 1}, {0x55, 0xAA}, {0xAA, 0x55}, {0x33, 0x0F}, {0x0F, 0x33}, {255, 255},
			}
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
				Measure(fmt.Sprint("extension for XtndGateBelow ", s.below), extension(0, narrow)).
					In("clocks").To(BeWithin(meanTolerance, belowDue))
				Measure(fmt.Sprint("extension for XtndGateAbove ", s.above), extension(1, wide)).
					In("clocks").To(BeWithin(meanTolerance, aboveDue))
			}
		}))

	It("calls an ACS pulse saturating from XtndThresh + 2 clocks",
		Verifies("TIME-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			for _, setting := range []uint8{0x0F, 0x33, 0x55, 0xAA, 0xFF} {
				dfee.Step("sweeping the ACS pulse's width across the threshold, with XtndThresh %d", setting)
				thresholdDue := int(setting) + 2
				widths := sweepAcross(thresholdDue, TrialsPerSecond)
				config := configured(func(c *lsl.Config) { c.XtndThresh = setting })
				_, seen := dfee.Trials(config, patterns(widths.count, func(i int) []stimulus.Pulse {
					return pattern(stimulus.Shield(widths.at(i)))
				}))

				saturating := int(seen.Seconds[0].CntVetoGateAbove)
				threshold := widths.edge(seen, widths.count-saturating)
				Measure(fmt.Sprint("threshold for XtndThresh ", setting), threshold).
					In("clocks").To(BeWithin(meanTolerance, thresholdDue))
			}
		}))

	It("vetoes tags from the gate's leading edge to its trailing edge",
		Verifies("TIME-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			const acsWidth, delay, extension = 10, 20, 29 // Clocks.
			const opens, gateWidth = delay - GateHeadStart, acsWidth + extension
			config := configured(func(c *lsl.Config) { c.DelayVetoScnd, c.XtndGateBelow = delay, extension+1 })
			findEdge := func(name string, due int) float64 {
				dfee.Step("sweeping a tag across the gate's %s edge", name)
				tagTimes := sweepAcross(due, TrialsPerSecond)
				_, seen := dfee.Trials(config, tagsAgainstGate(acsWidth*clock, tagTimes))

				kept, counted := len(seen.All().Singles), 0
				for _, tags := range seen.Seconds[0].CntAfeeNVeto {
					counted += int(tags)
				}
				// Tags are kept before the gate opens, and vetoed before it closes.
				beforeEdge := kept
				if due > opens {
					beforeEdge = tagTimes.count - kept
				}
				edge := tagTimes.edge(seen, beforeEdge)
				// The gate's place was surveyed through its fake PSD tag.
				Measure(name+" edge, after the ACS pulse's", edge).In("clocks").
					Assuming("routing").To(BeWithin(meanTolerance, due))
				Measure("CntAfeeNVeto less the events kept", counted-kept).In("tags").To(BeZero())
				return edge
			}
			leading := findEdge("leading", opens)
			trailing := findEdge("trailing", opens+gateWidth)
			Measure("width of the veto", trailing-leading).In("clocks").Overall().To(BeWithin(meanTolerance, gateWidth))
		}))

	It("routes the gate's edges or the saturating tags into the association",
		Verifies("TIME-09"), Needs(Pulsing), With(func(dfee *DFEE) {
			const count = 500
			const acsWidth, defaultExtension = 10, 9 // Clocks.
			saturatingChannel := nth
			nominalChannel := func(trial int) lsl.Detector { return nth(trial + 5) }
			// No AFEE tag is near a gate here, for one on the trailing edge would be the P-PA event.
			sent := patterns(count, func(i int) []stimulus.Pulse {
				return pattern(
					stimulus.Shield(acsWidth*clock),
					processedPSD(0).After(50*us),
					stimulus.Saturation(saturatingChannel(i)).After(100*us),
					tag(nominalChannel(i)).WithoutWord().After(200*us))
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
				if route.mode == lsl.RouteAcBoth {
					Measure("ΔT between the gate's edges", Mean(gateWidths)).In("clocks").
						Assuming("routing").To(BeWithin(meanTolerance, acsWidth+defaultExtension))
				}
			}
		}))
}
