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

// link is the distance between a cascade's tags: clear inside the widest window.
const link = (widestWindow - clearOfEdge) * clock

// waitingWords is the assumption that several words can wait on one line. A cascade of more than 19 tags needs that.
const waitingWords = "drop"

// cascade is a chain of tags whose energies number them.
func cascade(tags int) (pulses []stimulus.Pulse) {
	for i := range tags {
		pulses = append(pulses, briefTag(nth(i), energy(i)).After(time.Duration(i)*link))
	}
	return pulses
}

// cascadeEvent is the ME that holds the first tags of a cascade.
func cascadeEvent(tags int) Event {
	var elements []Element
	for i := range tags {
		elements = append(elements, On(nth(i)).Carrying(energy(i)))
	}
	return ME(elements...)
}

// floodBlockers is how many tags with no energy begin a flood. Each gives an event too.
const floodBlockers = 3

// flood blocks the acquisition with tags that get no energy, and sends single events meanwhile.
// It needs ToutValMissNrj 31, for which each block lasts 206 µs.
func flood(script *stimulus.Script, at time.Duration, singles int) {
	const blockedChannel, spacing = 18, 2 * us
	script.Repeat(at, 4*us, floodBlockers, briefTag(blockedChannel, 0).WithoutWord())
	for i := range singles {
		channel := lsl.Detector(i % blockedChannel)
		script.Add(at+20*us+time.Duration(i)*spacing, briefTag(channel, energy(i)))
	}
}

func cascadeSpecs() {
	It("chains tags into cascades, through PSD tags too",
		Verifies("ASSO-03"), Needs(Pulsing), Assumes(waitingWords), With(func(dfee *DFEE) {
			dfee.Step("sending cascades of 2 to 31 tags, and two tags linked only by a PSD tag")
			const shortest, cascades = 2, hsl.MaxElements - 1
			sent := patterns(cascades, func(i int) []stimulus.Pulse { return cascade(shortest + i) })
			sent = append(sent,
				pattern(tag(9), processedPSD(9).After(link), tag(4).After(2*link)),
				pattern(tag(9), tag(4).After(2*link)))
			trials, seen := dfee.Trials(configured(wideWindow), sent)
			linked, unlinked := trials[cascades], trials[cascades+1]

			var broken Tally
			var deltaTs []float64
			for i, t := range trials[:cascades] {
				tags := shortest + i
				if difference := t.Compare(cascadeEvent(tags)); difference != nil {
					broken.Add(difference, "%d tags", tags)
					continue
				}
				for _, e := range t.Multiples[0].Elements[1:] {
					deltaTs = append(deltaTs, float64(e.DT))
				}
			}
			broken.Measure("cascades that are not one event with all its tags in order").To(BeZero())
			Measure("mean ΔT", Mean(deltaTs)).In("clocks").To(BeWithin(meanTolerance, link/clock))
			throughPSD := ME(On(9), On(hsl.PSD), On(4))
			AsDue("one event from two tags and the PSD tag between", linked.Compare(throughPSD)).To(BeSet())
			Measure("single events from the two tags alone", len(unlinked.Singles)).To(Equal(2))
			Bit(lsl.NoteItemOvf, seen.Status).To(BeClear())

			dfee.Step("pulsing all 19 channels together")
			const repeats = 20
			var together []stimulus.Pulse
			var elements []Element
			for d := range detectors {
				together = append(together, tag(d))
				elements = append(elements, tagOn(d))
			}
			trials, _ = dfee.Trials(lsl.DefaultConfig(), slices.Repeat([][]stimulus.Pulse{together}, repeats))

			var wrong Tally
			for i, t := range trials {
				wrong.Add(t.Compare(ME(elements...).InAnyOrder()), "trial %d", i)
			}
			wrong.Measure("trials that are not one event of 19 channels").To(BeZero())
		}))

	It("cuts a cascade at 31 elements",
		Verifies("ASSO-07"), Needs(Pulsing), Assumes(waitingWords), With(func(dfee *DFEE) {
			const nextChannel = 12
			lengths := []int{31, 32, 60}
			dfee.Step("sending cascades of %v tags, a second apart, each followed by a single event", lengths)
			var script stimulus.Script
			for second, tags := range lengths {
				frame := second*frames + 2
				script.Add(At(frame, ms), cascade(tags)...)
				script.Add(At(frame, 50*ms), tag(nextChannel))
			}
			seen := dfee.Acquire(Run{Config: configured(wideWindow), Script: &script})

			for second, tags := range lengths {
				of := fmt.Sprintf(" for %d tags", tags)
				events := seen.Events(second*frames, (second+1)*frames)
				multiples, singles := Trial{Multiples: events.Multiples}, Trial{Singles: events.Singles}
				overflowed := seen.Seconds[second].Status&lsl.NoteItemOvf != 0

				AsDue("one event of the first 31"+of, multiples.Compare(cascadeEvent(hsl.MaxElements))).
					Assuming("item-overflow").To(BeSet())
				Flag("NoteItemOvf"+of, overflowed).To(BeSetIf(tags > hsl.MaxElements))
				AsDue("the next event is sound"+of, singles.Compare(SE(tagOn(nextChannel)))).To(BeSet())
			}
		}))

	It("loses nothing at a frame boundary, and keeps an object in the frame where it began",
		Verifies("ASSO-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const boundaries = 2 * frames
			cascadesAcross(dfee, boundaries)
			singlesAcross(dfee, boundaries)
		}))

	It("discards what overflows its queue, and carries on",
		Verifies("ASSO-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			const few, many, afterwards = 56, 290, 10
			dfee.Step("holding up the acquisition while %d events come, and a second later while %d come", few, many)
			var script stimulus.Script
			flood(&script, At(2, ms), few)
			flood(&script, At(frames+2, ms), many)
			script.Repeat(At(frames+4, ms), ms, afterwards, tag(3))
			config := configured(func(c *lsl.Config) { c.ToutValMissNrj = 31 })
			seen := dfee.Acquire(Run{Config: config, Script: &script})

			overflowed := func(second int) bool { return seen.Seconds[second].Status&lsl.NotePobjOvf != 0 }
			keptOfFew := len(seen.Events(0, frames).Singles)
			Measure(fmt.Sprint("events kept of ", few+floodBlockers), keptOfFew).
				Assuming("queue").To(Equal(few + floodBlockers))
			Flag("NotePobjOvf for those", overflowed(0)).Assuming("queue").To(BeClear())

			keptOfMany := len(seen.Events(frames, frames+3).Singles)
			Measure(fmt.Sprint("events kept of ", many+floodBlockers), keptOfMany).
				Assuming("queue").To(And(BeAtLeast(few), BeAtMost(many)))
			Flag("NotePobjOvf for those", overflowed(1)).Assuming("queue").To(BeSet())

			sound := 0
			for _, e := range seen.Events(frames+3, 2*frames).Singles {
				if e.Energy == tag(3).Word {
					sound++
				}
			}
			Measure("sound events afterwards", sound).To(Equal(afterwards))
		}))
}
