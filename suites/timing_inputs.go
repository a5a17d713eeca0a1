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

// lineCounts is in the order of [stimulus.Line].
func lineCounts(s lsl.Second) []uint32 {
	return slices.Concat(s.CntAfeeTT[:], []uint32{s.CntPsdTT}, s.CntAfeeTTSat[:], []uint32{s.CntVetoGate})
}

// lineShares is a figure for each line, as a share of the patterns sent to it.
type lineShares [stimulus.Lines]float64

// filterWidths is the clocks for which a level must last to get through each line's filter. passed[i] is the share
// that got through of the levels that lasted i + 1 clocks.
func filterWidths(passed []lineShares) (widths [stimulus.Lines]float64) {
	for line := range widths {
		widths[line] = 1
		for _, shares := range passed {
			widths[line] += 1 - shares[line]
		}
	}
	return widths
}

// judgeFilters takes the shares of pulses, or of gaps, that got through at each length from one clock up.
func judgeFilters(dfee *DFEE, levels, assumption string, passed []lineShares) {
	// The manual gives no width, but what passes a single sample is no filter. A level that the bench makes too long
	// by a part of a clock is sampled twice in that share of the cases.
	widthError := dfee.Uncertainty().Width
	var single worst
	for line, share := range passed[0] {
		single.add(share, line)
	}
	Measure("share of one-clock "+levels+" that get through, at worst", single.error).
		Seen("on %v", stimulus.Line(single.at)).Allowing(widthError).To(BeWhole(widthNoise, 0))

	widths := filterWidths(passed)
	tagLines := widths[:stimulus.ACS]
	for _, extreme := range []struct {
		name  string
		width float64
	}{{"least", slices.Min(tagLines)}, {"greatest", slices.Max(tagLines)}} {
		Measure(fmt.Sprintf("%s width of a tag's filter for %s", extreme.name, levels), extreme.width).In("clocks").
			Seen("on %v", stimulus.Line(slices.Index(tagLines, extreme.width))).Allowing(widthError).Assuming(assumption).
			Or("two-clocks", BeWhole(widthNoise, 2)).Or("four-clocks", BeWhole(widthNoise, 4)).
			Or("five-clocks", BeWhole(widthNoise, 5)).To(BeWhole(widthNoise, assumedFilter))
	}
	acs := Measure("width of the ACS filter for "+levels, widths[stimulus.ACS])
	judgeWidth(dfee, acs.Assuming("deglitch"), assumedFilter)
}

func inputSpecs() {
	It("ignores glitches on every input",
		Verifies("TIME-12"), Needs(Pulsing), With(func(dfee *DFEE) {
			const plain = 400 * ns // Any filter must pass it.
			const count = 1080     // As many as fit a second.
			dfee.Step("sending each line 400 ns pulses, and then pulses and gaps of 1 to %d clocks", widestFilter)
			var script stimulus.Script
			for line := range stimulus.Lines {
				pulse := stimulus.Pulse{Line: line}.Lasting(plain)
				send := func(second int, pulses ...stimulus.Pulse) {
					scatter(&script, time.Duration(second)*time.Second+10*ms+time.Duration(line)*20*us, count, pulses...)
				}
				send(0, pulse)
				for clocks := 1; clocks <= widestFilter; clocks++ {
					length := time.Duration(clocks) * clock
					send(clocks, pulse.Lasting(length))
					send(widestFilter+clocks, pulse, pulse.After(plain+length))
				}
			}
			config := countingOnly()
			config.XtndGateBelow = 1 // So that a gap can show as two gates.
			seen := dfee.Acquire(Run{Config: config, Script: &script})

			var wrong Tally
			for line, counted := range lineCounts(seen.Seconds[0]) {
				wrong.Unless(counted == count, "%v counted %d, where %d were due", stimulus.Line(line), counted, count)
			}
			wrong.Measure("lines that miscount 400 ns pulses").To(BeZero())

			var pulses, gaps [widestFilter]lineShares
			for i := range widestFilter {
				for line, counted := range lineCounts(seen.Seconds[1+i]) {
					pulses[i][line] = float64(counted) / count
				}
				for line, counted := range lineCounts(seen.Seconds[1+widestFilter+i]) {
					gaps[i][line] = float64(counted)/count - 1 // A gap that gets through makes a second pulse.
				}
			}
			judgeFilters(dfee, "pulses", "tag-filter", pulses[:])
			judgeFilters(dfee, "gaps", "tag-gap-filter", gaps[:])
		}))

	It("times events from the start of their frame",
		Verifies("TIME-13"), Needs(Pulsing), With(func(dfee *DFEE) {
			const units, apart = 1217, 3 * us // The last 300 µs of the frame stay clear.
			// The events take every place within a unit of time, so that the unit's rounding shows.
			sentAt := func(kind hsl.Kind, unit int) time.Duration {
				percent := time.Duration((50 + 37*unit) % 100)
				return hsl.Time(unit).Duration() + hsl.TimeUnit.Duration()*percent/100 + time.Duration(kind)*apart
			}
			frameOf := func(unit int) int { return unit % frames }

			dfee.Step("sending an SE, an ME and a PE in each 102.4 µs of a frame")
			var script stimulus.Script
			for unit := range units {
				frame, word := frameOf(unit), energy(unit)
				script.Add(At(frame, sentAt(hsl.SE, unit)), stimulus.Tag(1, word))
				script.Add(At(frame, sentAt(hsl.ME, unit)), stimulus.Tag(2, word), stimulus.Tag(3, word))
				script.Add(At(frame, sentAt(hsl.PE, unit)), stimulus.Tag(4, word), processedPSD(4))
			}
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

			var timing [hsl.SP]worst
			var timeErrors [hsl.SP][]float64
			var misplaced Tally
			for frame := range seen.Packets {
				note := func(kind hsl.Kind, stamp hsl.Time, word hsl.Word) {
					channel, _ := word.Channel()
					unit := int(channel) - 1 // The energy tells in which unit the event was sent.
					timeError := float64(stamp) - seen.Clocks(sentAt(kind, unit))/float64(hsl.TimeUnit)
					timeErrors[kind] = append(timeErrors[kind], timeError)
					timing[kind].add(timeError, unit)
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
				Measure(fmt.Sprintf("%v events", kind), len(timeErrors[kind])).To(Equal(units))
				judgeTimes(kind, timeErrors[kind], timing[kind])
			}
		}))
}

// judgeTimes takes the errors of one kind's times, in units of 102.4 µs.
func judgeTimes(kind hsl.Kind, timeErrors []float64, largest worst) {
	if len(timeErrors) == 0 {
		return // Their count has failed.
	}
	// No survey shows how late the tags' cables are against the 8 Hz clock's, so 20 µs is allowed.
	const cables, wander, unit = 0.2, 0.1, "× 102.4 µs"
	// The manual does not say how a time is rounded. Any way errs by less than a unit, and over a span of one unit.
	Measure(fmt.Sprintf("error of %v times, at worst", kind), largest.error).In(unit).
		Seen("at time %d", largest.at).To(BeWithin(1+cables, 0))
	Measure(fmt.Sprintf("span of the errors of %v times", kind), slices.Max(timeErrors)-slices.Min(timeErrors)).In(unit).
		To(BeAtMost(1 + wander))
	Measure(fmt.Sprintf("mean error of %v times", kind), Mean(timeErrors)).In(unit).
		Assuming("time-rounding").Or("nearest", BeWithin(cables, 0)).To(BeWithin(cables, -0.5))
}
