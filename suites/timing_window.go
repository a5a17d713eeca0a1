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

func meanDeltaT(distance int, measured []float64) Measurement {
	return Measure(fmt.Sprintf("mean ΔT for %d clocks", distance), Mean(measured))
}

func windowSpecs() {
	It("doubles the window and the unit of ΔT in low resolution",
		Verifies("ASSO-05"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			for _, setting := range []uint8{9, widestWindow} {
				window := lsl.Clocks(2 * setting)
				dfee.Step("sweeping two tags across the edge of a %v window, with LowResMode", window.Duration())
				config := configured(func(c *lsl.Config) { c.AssoMultWinSize, c.LowResMode = setting, true })
				pairs := windowSweep(window)
				trials, _ := dfee.Trials(config, pairs.patterns(200))

				// However the unit rounds, tags two windows apart give the setting, and no joined pair may give more.
				widest := pairs.judge(trials, "ASSO-05")
				Measure("widest ΔT in a multiple event", widest).In("× 100 ns").To(Equal(setting))
			}
		}))

	It("gives each ΔT to the clock, and the order of tags one clock apart",
		Verifies("ASSO-04", "ASSO-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			distances := []int{-1, 0, 1, 2, 5, 10, 16, 26}
			distanceOf := func(trial int) int { return distances[trial%len(distances)] }
			channelsOf := func(trial int) (low, high lsl.Detector) {
				round := trial / len(distances)
				a, b := nth(round), nth(round+7)
				return min(a, b), max(a, b)
			}
			dfee.Step("sending pairs %v clocks apart, the lower channel first, in a 30-clock window", distances)
			trials, _ := dfee.Trials(configured(wideWindow), patterns(TrialsPerSecond, func(i int) []stimulus.Pulse {
				low, high := channelsOf(i)
				return pattern(tag(low), tag(high).After(time.Duration(distanceOf(i))*clock))
			}))

			measured := map[int][]float64{} // By the distance sent.
			eventsWithCode := map[uint8]int{}
			var uncoded Tally
			for i, t := range trials {
				pair, joined := pairIn(t)
				if !joined {
					continue
				}
				code, secondDT := pair.Elements[0].DT, pair.Elements[1].DT
				eventsWithCode[code]++
				uncoded.Unless(code != 0 || secondDT != 1, "trial %d gave %v, with ΔT 0 and then 1", i, t)

				ordered := pair.InTimeOrder()
				deltaT := float64(ordered[1].DT)
				if low, _ := channelsOf(i); ordered[0].Detector != low {
					deltaT = -deltaT
				}
				measured[distanceOf(i)] = append(measured[distanceOf(i)], deltaT)
			}
			for _, distance := range distances {
				mean := meanDeltaT(distance, measured[distance])
				if distance > 1 {
					mean = mean.For("ASSO-03")
				}
				judgeDistance(dfee, mean, distance)
			}
			Measure("events with first ΔT 1", eventsWithCode[hsl.HighestFirst]).To(BeAtLeast(1))
			Measure("events with first ΔT 3", eventsWithCode[hsl.LowestFirst]).To(BeAtLeast(1))
			uncoded.Measure("events with a ΔT of 1 and no code").To(BeZero())
		}))

	It("gives the sign and size of a PE's ΔT, and keeps its label",
		Verifies("TIME-10"), Needs(Pulsing), With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			// A distance of one clock is fuzzy, and only an ME has a code to recover it.
			distances := []int{-26, -21, -10, -4, 4, 10, 21, 26}
			distanceOf := func(trial int) int { return distances[trial%len(distances)] }
			idOf := func(trial int) hsl.Word { return hsl.ID(true, uint16(trial), nth(trial)) }
			dfee.Step("sending PSD tags %v clocks after their AFEE tags, with EvtSetTimeFmtPE", distances)
			config := configured(func(c *lsl.Config) { c.AssoMultWinSize, c.EvtSetTimeFmtPE = widestWindow, true })
			trials, _ := dfee.Trials(config, patterns(TrialsPerSecond, func(i int) []stimulus.Pulse {
				return pattern(tag(nth(i)), stimulus.PSDTag(idOf(i)).After(time.Duration(distanceOf(i))*clock))
			}))

			measured := map[int][]float64{} // By the distance sent.
			var wrong Tally
			for i, t := range trials {
				if difference := t.Compare(PE(On(nth(i)))); difference != nil {
					wrong.Add(difference, "trial %d", i)
					continue
				}
				id, labelSent := t.PSDEvents[0].ID, idOf(i).Label()
				wrong.Unless(id.Label() == labelSent,
					"trial %d: PE on detector %d: sent label %d, got %d", i, nth(i), labelSent, id.Label())
				measured[distanceOf(i)] = append(measured[distanceOf(i)], float64(id.Timing()))
			}
			wrong.Measure("PEs lost or with a wrong label").To(BeZero())
			for _, distance := range distances {
				judgeDistance(dfee, meanDeltaT(distance, measured[distance]), distance)
			}
		}))
}
