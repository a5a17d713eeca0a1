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

// cascade is a chain of tags whose energies number them. It needs [cascading] if it has more than 19.
// A channel's second word comes long after its first was collected, and the tags that no ME can hold send none,
// so that no two words wait on one line.
func cascade(tags int) (pulses []stimulus.Pulse) {
	const secondWordAfter = 180 * us
	for i := range tags {
		p := briefTag(nth(i), energy(i))
		switch {
		case i >= hsl.MaxElements:
			p = p.WithoutWord()
		case i >= lsl.Detectors:
			p = p.WordAt(secondWordAfter)
		}
		pulses = append(pulses, p.After(time.Duration(i)*link))
	}
	return pulses
}

// longestWait is the largest ToutValMissNrj, for which Tmiss is 206 µs.
const longestWait = 31

func cascading(c *lsl.Config) { c.AssoMultWinSize, c.ToutValMissNrj = widestWindow, longestWait }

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
		Verifies("ASSO-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("sending cascades of 2 to 31 tags, and two tags linked only by a PSD tag")
			const shortest, cascades = 2, hsl.MaxElements - 1
			sent := patterns(cascades, func(i int) []stimulus.Pulse { return cascade(shortest + i) })
			sent = append(sent,
				pattern(tag(9), processedPSD(9).After(link), tag(4).After(2*link)),
				pattern(tag(9), tag(4).After(2*link)))
			trials, seen := dfee.Trials(configured(cascading), sent)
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
			const noise = 0.25
			Measure("mean ΔT", Mean(deltaTs)).In("clocks").Allowing(dfee.Uncertainty().Edge).
				To(BeWhole(noise, link/clock))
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
			trials, _ = dfee.BriefTrials(lsl.DefaultConfig(), slices.Repeat([][]stimulus.Pulse{together}, repeats))

			var wrong Tally
			for i, t := range trials {
				wrong.Add(t.Compare(ME(elements...).InAnyOrder()), "trial %d", i)
			}
			wrong.Measure("trials that are not one event of 19 channels").To(BeZero())
		}))

	It("cuts a cascade at 31 elements",
		Verifies("ASSO-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			const nextChannel, cascadeFrame, framesToNext = 12, 2, 2
			lengths := []int{31, 32, 33, 60}
			dfee.Step("sending cascades of %v tags, a second apart, each followed by a single event", lengths)
			var script stimulus.Script
			for second, tags := range lengths {
				frame := second*frames + cascadeFrame
				script.Add(At(frame, ms), cascade(tags)...)
				script.Add(At(frame+framesToNext, ms), tag(nextChannel))
			}
			seen := dfee.Acquire(Run{Config: configured(cascading), Script: &script})

			for second, tags := range lengths {
				of := fmt.Sprintf(" for %d tags", tags)
				next := second*frames + cascadeFrame + framesToNext
				first, after := seen.Events(second*frames, next), seen.Events(next, (second+1)*frames)
				overflowed := seen.Seconds[second].Status&lsl.NoteItemOvf != 0

				// Figure 16 gives an ME up to 31 elements. The manual does not say what is left of a longer one.
				whole := AsDue("one event of the first 31"+of, EventsOf(first).Compare(cascadeEvent(hsl.MaxElements)))
				if tags > hsl.MaxElements {
					whole = whole.Assuming("item-overflow")
				}
				whole.To(BeSet())
				Flag("NoteItemOvf"+of, overflowed).To(BeSetIf(tags > hsl.MaxElements))
				AsDue("the next event is sound"+of, EventsOf(after).Compare(SE(tagOn(nextChannel)))).To(BeSet())
			}
		}))

	It("loses nothing at a frame boundary, and keeps an object in the frame where it began",
		Verifies("ASSO-06", "TIME-13"), Needs(Pulsing), With(func(dfee *DFEE) {
			const boundaries = 2 * frames
			cascadesAcross(dfee, boundaries)
			classesAcross(dfee)
			rate := singlesAcross(dfee, boundaries+frames-1)
			eventsAtEveryTime(dfee, rate)
			backlogAcross(dfee)
		}))

	It("discards what overflows its queue, and carries on",
		Verifies("ASSO-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			const assumedDepth, depthTolerance, afterwards = 64, 4, 10
			floods := []struct {
				sent       int
				assumption string
				keptDue    OmegaMatcher
			}{
				{59, "queue-room", Equal(59)},
				{assumedDepth, "queue", Equal(assumedDepth)},
				{assumedDepth + 1, "queue", Equal(assumedDepth)},
				{293, "queue", BeWithin(depthTolerance, assumedDepth)},
			}
			dfee.Step("holding up the acquisition once a second, while 59, 64, 65 and 293 events come")
			var script stimulus.Script
			for second, f := range floods {
				flood(&script, At(second*frames+2, ms), f.sent-floodBlockers)
			}
			calm := (len(floods)-1)*frames + 3 // The frame after the last flood.
			script.Repeat(At(calm+1, ms), ms, afterwards, tag(3))
			config := configured(func(c *lsl.Config) { c.ToutValMissNrj = longestWait })
			seen := dfee.Acquire(Run{Config: config, Script: &script})

			for second, f := range floods {
				kept := len(seen.Events(second*frames, min((second+1)*frames, calm)).Singles)
				Measure(fmt.Sprint("events kept of ", f.sent), kept).Assuming(f.assumption).To(f.keptDue)
				// Whatever the queue's depth, Table 69 ties the note to a loss.
				Bit(lsl.NotePobjOvf, seen.Seconds[second].Status).
					Seen("%d events were kept of %d", kept, f.sent).To(BeSetIf(kept < f.sent))
			}

			sound := 0
			for _, e := range seen.Events(calm, len(floods)*frames).Singles {
				if e.Energy == tag(3).Word {
					sound++
				}
			}
			// No flood comes near a frame boundary, so none is lost with the objects.
			Bit(lsl.Note8HzProgr, seen.Seconds[len(floods)-1].Status).Assuming("queue").To(BeClear())
			Measure("sound events afterwards", sound).To(Equal(afterwards))
		}))
}
