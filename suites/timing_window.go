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

// pairAt is two tags, on channels that change from trial to trial.
func pairAt(trial int, distance time.Duration) []stimulus.Pulse {
	return pattern(tag(nth(trial)), tag(nth(trial+1+trial/lsl.Detectors%18)).After(distance))
}

// windowSweep is pairs at every distance from well inside a window of so many clocks to well outside.
type windowSweep int

const windowSteps = 2*(clearOfEdge+1) + 1

func (w windowSweep) distance(trial int) int { return max(int(w)-clearOfEdge-1+trial%windowSteps, 0) }

func (w windowSweep) patterns(rounds int) [][]stimulus.Pulse {
	return patterns(rounds*windowSteps, func(i int) []stimulus.Pulse { return pairAt(i/windowSteps, time.Duration(w.distance(i))*clock) })
}

func (w windowSweep) judge(trials []Trial, requirement string) (widest uint8) {
	var wrong Tally
	for i, t := range trials {
		joined, parted := len(t.Multiples) == 1 && t.Count() == 1 && len(t.Multiples[0].Elements) == 2, len(t.Singles) == 2 && t.Count() == 2
		wrong.Unless(joined && w.distance(i) <= int(w)+clearOfEdge || parted && w.distance(i) > max(int(w)-clearOfEdge, 0),
			"tags %d clocks apart gave %+v", w.distance(i), t)
		if joined {
			widest = max(widest, t.Multiples[0].InTimeOrder()[1].DT)
		}
	}
	wrong.Measure("pairs wrongly joined, parted or lost").For(requirement).To(BeZero())
	return widest
}

func windowSpecs() {
	It("doubles the window and the unit of ΔT in low resolution", Verifies("ASSO-05"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, window := range []uint8{9, 30} {
			dfee.Step("sweeping two tags across the edge of a %v window, with LowResMode", lsl.Clocks(2*window).Duration())
			pairs := windowSweep(2 * window)
			trials, _ := dfee.Trials(configured(func(c *lsl.Config) { c.AssoMultWinSize, c.LowResMode = window, true }), pairs.patterns(200))
			Measure("widest ΔT in a multiple event", pairs.judge(trials, "ASSO-05")).In("× 100 ns").To(Equal(window))
		}
	}))

	It("gives each ΔT to the clock, and the order of tags one clock apart", Verifies("ASSO-04", "ASSO-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		distances := []int{-1, 0, 1, 2, 5, 10, 16, 26}
		dfee.Step("sending pairs %v clocks apart, the lower channel first, in a 30-clock window", distances)
		channels := func(i int) (low, high lsl.Detector) {
			a, b := nth(i/len(distances)), nth(i/len(distances)+7)
			return min(a, b), max(a, b)
		}
		trials, _ := dfee.Trials(configured(func(c *lsl.Config) { c.AssoMultWinSize = 30 }), patterns(TrialsPerSecond, func(i int) []stimulus.Pulse {
			low, high := channels(i)
			return pattern(tag(low), tag(high).After(time.Duration(distances[i%len(distances)])*clock))
		}))
		measured := make([][]float64, len(distances))
		var codes [4]int
		var uncoded Tally
		for i, t := range trials {
			if len(t.Multiples) != 1 || len(t.Multiples[0].Elements) != 2 {
				continue
			}
			m := t.Multiples[0]
			codes[m.Elements[0].DT]++
			uncoded.Unless(m.Elements[0].DT != 0 || m.Elements[1].DT != 1, "%+v", m)
			ordered := m.InTimeOrder()
			dt := float64(ordered[1].DT)
			if low, _ := channels(i); ordered[0].Detector != low {
				dt = -dt
			}
			measured[i%len(distances)] = append(measured[i%len(distances)], dt)
		}
		for i, distance := range distances {
			m := Measure(fmt.Sprintf("mean ΔT for %d clocks", distance), Mean(measured[i])).In("clocks")
			if distance > 1 {
				m = m.For("ASSO-03")
			}
			m.To(BeWithin(meanTolerance, distance))
		}
		Measure("events with first ΔT 1", codes[hsl.HighestFirst]).To(BeAtLeast(1))
		Measure("events with first ΔT 3", codes[hsl.LowestFirst]).To(BeAtLeast(1))
		uncoded.Measure("events with a ΔT of 1 and no code").To(BeZero())
	}))

	It("gives the sign and size of a PE's ΔT, and keeps its label", Verifies("TIME-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		distances := []int{-26, -21, -10, -4, 4, 10, 21, 26}
		dfee.Step("sending PSD tags %v clocks after their AFEE tags, with EvtSetTimeFmtPE", distances)
		config := configured(func(c *lsl.Config) { c.AssoMultWinSize, c.EvtSetTimeFmtPE = 30, true })
		trials, _ := dfee.Trials(config, patterns(TrialsPerSecond, func(i int) []stimulus.Pulse {
			return pattern(tag(nth(i)), stimulus.PSDTag(hsl.ID(true, uint16(i), nth(i))).After(time.Duration(distances[i%len(distances)])*clock))
		}))
		measured := make([][]float64, len(distances))
		var wrong Tally
		for i, t := range trials {
			found := t.Count() == 1 && len(t.PSDEvents) == 1
			wrong.Unless(found && t.PSDEvents[0].ID.Label() == uint16(i%1024), "label %d gave %+v", i%1024, t)
			if found {
				measured[i%len(distances)] = append(measured[i%len(distances)], float64(t.PSDEvents[0].ID.Timing()))
			}
		}
		wrong.Measure("PEs lost or with a wrong label").To(BeZero())
		for i, distance := range distances {
			Measure(fmt.Sprintf("mean ΔT for %d clocks", distance), Mean(measured[i])).In("clocks").To(BeWithin(meanTolerance, distance))
		}
	}))
}
