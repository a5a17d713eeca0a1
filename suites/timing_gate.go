package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// sweep is values spread evenly over a span on either side of a centre.
type sweep struct {
	centre, reach time.Duration
	count         int
}

func (s sweep) at(i int) time.Duration {
	return s.centre - s.reach + s.reach*time.Duration(2*i+1)/time.Duration(s.count)
}

// edge is the first whole number of clocks that is beyond an edge, if so many of the sweep's values were
// before it. The chance of being beyond rises evenly over the clock before that, hence the half.
func (s sweep) edge(seen *Seen, before int) float64 {
	return seen.Clocks(s.centre-s.reach+2*s.reach*time.Duration(before)/time.Duration(s.count)) + 0.5
}

func gateSpecs() {
	It("extends the gate by XtndGateBelow or XtndGateAbove", Verifies("TIME-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		const count, narrow, wide = 1000, 500 * ns, 2 * us
		var script stimulus.Script
		scatter(&script, 10*ms, count, stimulus.Shield(narrow))
		scatter(&script, 1010*ms, count, stimulus.Shield(wide))
		for _, setting := range [][2]uint8{{1, 1}, {0x55, 0xAA}, {0xAA, 0x55}, {0x33, 0x0F}, {0x0F, 0x33}, {255, 255}} {
			dfee.Step("measuring the gates' dead time, with XtndGateBelow %d and XtndGateAbove %d", setting[0], setting[1])
			seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.XtndGateBelow, c.XtndGateAbove = setting[0], setting[1] }), Script: &script})
			extension := func(second int, width time.Duration) float64 {
				return 2*float64(seen.Seconds[second].CntVetoGateDTime)/count - seen.Clocks(width)
			}
			Measure(fmt.Sprint("extension for XtndGateBelow ", setting[0]), extension(0, narrow)).In("clocks").To(BeWithin(meanTolerance, int(setting[0])-1))
			Measure(fmt.Sprint("extension for XtndGateAbove ", setting[1]), extension(1, wide)).In("clocks").To(BeWithin(meanTolerance, 4*int(setting[1])-1))
		}
	}))

	It("calls an ACS pulse saturating from XtndThresh + 2 clocks", Verifies("TIME-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, setting := range []uint8{0x0F, 0x33, 0x55, 0xAA, 0xFF} {
			dfee.Step("sweeping the ACS pulse's width across the threshold, with XtndThresh %d", setting)
			threshold := int(setting) + 2
			widths := sweep{time.Duration(threshold) * clock, 6 * clock, TrialsPerSecond}
			_, seen := dfee.Trials(configured(func(c *lsl.Config) { c.XtndThresh = setting }),
				patterns(widths.count, func(i int) []stimulus.Pulse { return pattern(stimulus.Shield(widths.at(i))) }))
			s := seen.Seconds[0]
			Measure(fmt.Sprint("threshold for XtndThresh ", setting), widths.edge(seen, widths.count-int(s.CntVetoGateAbove))).In("clocks").
				To(BeWithin(meanTolerance, threshold))
		}
	}))

	It("vetoes tags from the gate's leading edge to its trailing edge", Verifies("TIME-08"), Needs(Pulsing), With(func(dfee *DFEE) {
		const width, delay, extension = 10, 20, 29
		config := configured(func(c *lsl.Config) { c.DelayVetoScnd, c.XtndGateBelow = delay, extension+1 })
		edges := [2]int{delay - GateHeadStart, delay - GateHeadStart + width + extension}
		var found [2]float64
		for i, name := range []string{"leading", "trailing"} {
			dfee.Step("sweeping a tag across the gate's %s edge", name)
			times := sweep{time.Duration(edges[i]) * clock, 6 * clock, TrialsPerSecond}
			_, seen := dfee.Trials(config, patterns(times.count, func(i int) []stimulus.Pulse {
				return pattern(stimulus.Shield(width*clock), tag(nth(i)).After(times.at(i)))
			}))
			kept, counted := len(seen.All().Singles), 0
			for _, n := range seen.Seconds[0].CntAfeeNVeto {
				counted += int(n)
			}
			found[i] = times.edge(seen, [2]int{kept, times.count - kept}[i])
			// The gate's place was surveyed through its fake PSD tag.
			Measure(name+" edge, after the ACS pulse's", found[i]).In("clocks").Assuming("routing").To(BeWithin(meanTolerance, edges[i]))
			Measure("CntAfeeNVeto less the events kept", counted-kept).In("tags").To(BeZero())
		}
		Measure("width of the veto", found[1]-found[0]).In("clocks").Overall().To(BeWithin(meanTolerance, width+extension))
	}))

	It("routes the gate's edges or the saturating tags into the association", Verifies("TIME-09"), Needs(Pulsing), With(func(dfee *DFEE) {
		const count, width = 500, 10 + 9
		// No AFEE tag is near a gate here, for one on the trailing edge would be the P-PA event.
		sent := patterns(count, func(i int) []stimulus.Pulse {
			return pattern(stimulus.Shield(10*clock), processedPSD(0).After(50*us), stimulus.Saturation(nth(i)).After(100*us),
				tag(nth(i+5)).WithoutWord().After(200*us))
		})
		for _, route := range []lsl.RouteMode{lsl.RouteSat, lsl.RouteAcLeft, lsl.RouteAcBoth} {
			dfee.Step("sending a lone pulse of each kind, with RouteMode %d", route)
			trials, seen := dfee.Trials(configured(func(c *lsl.Config) {
				c.RouteMode, c.AssoMultWinSize, c.AcMode, c.EvtKeepPP = route, 30, lsl.AcOff, true
			}), sent)
			var wrong Tally
			var widths []float64
			for i, t := range trials {
				single, id, elements := nth(i+5), hsl.GateID, int(route-lsl.RouteSat)
				if route == lsl.RouteSat {
					single, id, elements = nth(i), processedPSD(0).Word, 1
				}
				ok := t.Count() == 2 && len(t.Singles) == 1 && t.Singles[0].Detector == single && len(t.Multiples) == 1 && len(t.Multiples[0].Elements) == elements &&
					!slices.ContainsFunc(t.Multiples[0].Elements, func(e hsl.Element) bool { return e.Detector != hsl.PSD || e.Word != id })
				if wrong.Unless(ok, "trial %d gave %+v", i, t); ok && route == lsl.RouteAcBoth {
					widths = append(widths, float64(t.Multiples[0].Elements[1].DT))
				}
			}
			wrong.Measure("trials with wrong events").To(BeZero())
			Measure("CntVetoGate", seen.Seconds[0].CntVetoGate).To(Equal(count))
			if route == lsl.RouteAcBoth {
				Measure("ΔT between the gate's edges", Mean(widths)).In("clocks").Assuming("routing").To(BeWithin(meanTolerance, width))
			}
		}
	}))
}
