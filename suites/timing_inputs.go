package suites

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// lineCounts is in the order of [stimulus.Line].
func lineCounts(s lsl.Second) []uint32 {
	return slices.Concat(s.CntAfeeTT[:], []uint32{s.CntPsdTT}, s.CntAfeeTTSat[:], []uint32{s.CntVetoGate})
}

func inputSpecs() {
	It("ignores glitches on every input",
		Verifies("TIME-12"), Needs(Pulsing), Assumes("deglitch"), With(func(dfee *DFEE) {
			const count, filterClocks = 200, 3
			const glitch, half, short = 30 * ns, 400 * ns, 300 * ns
			widths := sweep{centre: filterClocks * clock, reach: filterClocks * clock, count: 1000}
			dfee.Step("sending each line 30 ns spikes, pulses with a 30 ns gap, 300 ns pulses, and a sweep of widths")
			var script stimulus.Script
			phases := rand.New(rand.NewPCG(dfee.Seed(), 0)) // As in scatter.
			for line := range stimulus.Lines {
				pulse := stimulus.Pulse{Line: line}
				start := 10*ms + time.Duration(line)*20*us
				scatter(&script, start, count, pulse.Lasting(glitch))
				scatter(&script, start+time.Second, count, pulse.Lasting(half), pulse.Lasting(half).After(half+glitch))
				scatter(&script, start+2*time.Second, count, pulse.Lasting(short))
				for i := range widths.count {
					at := start + 3*time.Second + time.Duration(i)*scatterPeriod
					phase := time.Duration(phases.Int64N(int64(clock)))
					script.Add(at+phase, pulse.Lasting(max(widths.at(i), ns)))
				}
			}
			config := countingOnly()
			config.XtndGateBelow = 1 // So that a gap would show as two gates.
			seen := dfee.Acquire(Run{Config: config, Script: &script})

			judgeCounts := func(name string, second int, due uint32) {
				var wrong Tally
				for line, counted := range lineCounts(seen.Seconds[second]) {
					wrong.Unless(counted == due, "%v counted %d, where %d were due", stimulus.Line(line), counted, due)
				}
				wrong.Measure("lines that miscount " + name).To(BeZero())
			}
			judgeCounts("spikes", 0, 0)
			judgeCounts("pulses with a gap", 1, count)
			judgeCounts("short pulses", 2, count)

			var filter worst
			for line, counted := range lineCounts(seen.Seconds[3]) {
				ignored := widths.count - int(counted)
				filter.add(widths.edge(seen, ignored)-filterClocks, line)
			}
			Measure("error of the filter's width, at worst", filter.error).In("clocks").
				Seen("on %v", stimulus.Line(filter.at)).To(BeWithin(meanTolerance, 0))
		}))

	It("times events from the start of their frame",
		Verifies("TIME-13"), Needs(Pulsing), With(func(dfee *DFEE) {
			const units, apart = 1220, 3 * us
			// Rounding gives half a unit. The rest allows for the 3 µs between the three events, and the cables.
			const tolerance = 0.65
			middleOf := func(unit int) time.Duration { return hsl.Time(unit).Duration() + hsl.TimeUnit.Duration()/2 }
			frameOf := func(unit int) int { return unit % frames }

			dfee.Step("sending an SE, an ME and a PE in the middle of each 102.4 µs of a frame")
			var script stimulus.Script
			for unit := range units {
				at, word := At(frameOf(unit), middleOf(unit)), energy(unit)
				script.Add(at-apart, stimulus.Tag(1, word))
				script.Add(at, stimulus.Tag(2, word), stimulus.Tag(3, word))
				script.Add(at+apart, stimulus.Tag(4, word), processedPSD(4))
			}
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

			var timing [hsl.SP]worst
			var counts [hsl.SP]int
			var misplaced Tally
			for frame := range seen.Packets {
				note := func(kind hsl.Kind, stamp hsl.Time, word hsl.Word) {
					channel, _ := word.Channel()
					unit := int(channel) - 1 // The energy tells in which unit the event was sent.
					sentAt := seen.Clocks(middleOf(unit)) / float64(hsl.TimeUnit)
					stampedAt := float64(stamp) + 0.5
					counts[kind]++
					timing[kind].add(stampedAt-sentAt, unit)
					misplaced.Unless(frameOf(unit) == frame,
						"the %v with energy $%04X belongs to frame %d, but came in frame %d",
						kind, word, frameOf(unit), frame)
				}
				p := seen.Events(frame, frame+1)
				for _, e := range p.Singles {
					note(hsl.SE, e.Time, e.Energy)
				}
				for _, e := range p.Multiples {
					note(hsl.ME, e.Time, e.Elements[0].Word)
				}
				for _, e := range p.PSDEvents {
					note(hsl.PE, e.Time, e.Energy)
				}
			}
			misplaced.Measure("events in the wrong packet").To(BeZero())
			for kind := range hsl.SP {
				Measure(fmt.Sprintf("%v events", kind), counts[kind]).To(Equal(units))
				Measure(fmt.Sprintf("error of %v times, at worst", kind), timing[kind].error).In("× 102.4 µs").
					Assuming("frame-edge").Seen("at time %d", timing[kind].at).To(BeWithin(tolerance, 0))
			}
		}))
}
