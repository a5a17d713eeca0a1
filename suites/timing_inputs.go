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
	It("ignores glitches on every input", Verifies("TIME-12"), Needs(Pulsing), Assumes("deglitch"), With(func(dfee *DFEE) {
		const count, filter = 200, 3
		widths := sweep{filter * clock, filter * clock, 1000}
		dfee.Step("sending each line 30 ns spikes, pulses with a 30 ns gap, 300 ns pulses, and a sweep of widths")
		var script stimulus.Script
		phases := rand.New(rand.NewPCG(dfee.Seed(), 0)) // As in scatter.
		for line := range stimulus.Lines {
			p, start := stimulus.Pulse{Line: line}, 10*ms+time.Duration(line)*20*us
			scatter(&script, start, count, p.Lasting(30*ns))
			scatter(&script, start+time.Second, count, p.Lasting(400*ns), p.Lasting(400*ns).After(430*ns))
			scatter(&script, start+2*time.Second, count, p.Lasting(300*ns))
			for i := range widths.count {
				script.Add(start+3*time.Second+time.Duration(i)*scatterPeriod+time.Duration(phases.Int64N(int64(clock))), p.Lasting(max(widths.at(i), ns)))
			}
		}
		config := countingOnly()
		config.XtndGateBelow = 1 // So that a gap would show as two gates.
		seen := dfee.Acquire(Run{Config: config, Script: &script})
		for second, c := range []struct {
			name string
			due  uint32
		}{{"spikes", 0}, {"pulses with a gap", count}, {"short pulses", count}} {
			var wrong Tally
			for line, counted := range lineCounts(seen.Seconds[second]) {
				wrong.Unless(counted == c.due, "%v counted %d, for %d", stimulus.Line(line), counted, c.due)
			}
			wrong.Measure("lines that miscount " + c.name).To(BeZero())
		}
		var wide worst
		for line, counted := range lineCounts(seen.Seconds[3]) {
			wide.add(widths.edge(seen, widths.count-int(counted))-filter, line)
		}
		Measure("error of the filter's width, at worst", wide.error).In("clocks").Seen("on %v", stimulus.Line(wide.at)).To(BeWithin(meanTolerance, 0))
	}))

	It("times events from the start of their frame", Verifies("TIME-13"), Needs(Pulsing), With(func(dfee *DFEE) {
		const units = 1220
		dfee.Step("sending an SE, an ME and a PE in the middle of each 102.4 µs of a frame")
		middle := func(unit int) time.Duration { return hsl.Time(unit).Duration() + hsl.TimeUnit.Duration()/2 }
		var script stimulus.Script
		for unit := range units {
			at := At(unit%frames, middle(unit))
			script.Add(at-3*us, stimulus.Tag(1, energy(unit)))
			script.Add(at, stimulus.Tag(2, energy(unit)), stimulus.Tag(3, energy(unit)))
			script.Add(at+3*us, stimulus.Tag(4, energy(unit)), processedPSD(4))
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		var errors [hsl.SP]worst
		var counts [hsl.SP]int
		var misplaced Tally
		for frame := range seen.Packets {
			check := func(kind hsl.Kind, t hsl.Time, word hsl.Word) {
				channel, _ := word.Channel()
				unit := int(channel) - 1
				counts[kind]++
				errors[kind].add(float64(t)+0.5-seen.Clocks(middle(unit))/float64(hsl.TimeUnit), unit)
				misplaced.Unless(unit%frames == frame, "a %v of frame %d came as one of frame %d", kind, unit%frames, frame)
			}
			p := seen.Events(frame, frame+1)
			for _, e := range p.Singles {
				check(hsl.SE, e.Time, e.Energy)
			}
			for _, e := range p.Multiples {
				check(hsl.ME, e.Time, e.Elements[0].Word)
			}
			for _, e := range p.PSDEvents {
				check(hsl.PE, e.Time, e.Energy)
			}
		}
		misplaced.Measure("events in the wrong packet").To(BeZero())
		for kind := range hsl.SP {
			Measure(fmt.Sprintf("%v events", kind), counts[kind]).To(Equal(units))
			// Rounding gives half a unit. The rest allows for the 3 µs between the three, and the cables.
			Measure(fmt.Sprintf("error of %v times, at worst", kind), errors[kind].error).In("× 102.4 µs").Assuming("frame-edge").Seen("at time %d", errors[kind].at).To(BeWithin(0.65, 0))
		}
	}))
}
