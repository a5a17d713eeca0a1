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

// link is the distance between a cascade's tags: clear inside a 30-clock window.
const link = (30 - clearOfEdge) * clock

// waitingWords is the assumption that several words can wait on one line. A cascade of more than 19 tags needs that.
const waitingWords = "drop"

// cascade is a chain of tags whose energies number them.
func cascade(tags int) (pulses []stimulus.Pulse) {
	for i := range tags {
		pulses = append(pulses, briefTag(nth(i), energy(i)).After(time.Duration(i)*link))
	}
	return pulses
}

// isCascade tells whether an event is the start of a cascade, this many tags long.
func isCascade(m hsl.Multiple, tags int) bool {
	for i, e := range m.Elements {
		if e.Detector != nth(i) || e.Word != energy(i) {
			return false
		}
	}
	return len(m.Elements) == tags
}

// flood blocks the acquisition with tags that get no energy, and sends single events meanwhile.
// It needs ToutValMissNrj 31, for which each block lasts 206 µs.
func flood(script *stimulus.Script, at time.Duration, singles int) {
	const blockers, spacing = 3, 2 * us
	script.Repeat(at, 4*us, blockers, briefTag(18, 0).WithoutWord())
	for i := range singles {
		script.Add(at+20*us+time.Duration(i)*spacing, briefTag(lsl.Detector(i%18), energy(i)))
	}
}

func wideWindow(c *lsl.Config) { c.AssoMultWinSize = 30 }

func cascadeSpecs() {
	It("chains tags into cascades, through PSD tags too", Verifies("ASSO-03"), Needs(Pulsing), Assumes(waitingWords), With(func(dfee *DFEE) {
		dfee.Step("sending cascades of 2 to 31 tags, and two tags linked only by a PSD tag")
		sent := patterns(hsl.MaxElements-1, func(i int) []stimulus.Pulse { return cascade(i + 2) })
		sent = append(sent, pattern(tag(9), processedPSD(9).After(link), tag(4).After(2*link)), pattern(tag(9), tag(4).After(2*link)))
		trials, seen := dfee.Trials(configured(wideWindow), sent)
		var wrong Tally
		var distances []float64
		for i, t := range trials[:hsl.MaxElements-1] {
			ok := t.Count() == 1 && len(t.Multiples) == 1 && isCascade(t.Multiples[0], i+2)
			if wrong.Unless(ok, "%d tags gave %+v", i+2, t); ok {
				for _, e := range t.Multiples[0].Elements[1:] {
					distances = append(distances, float64(e.DT))
				}
			}
		}
		wrong.Measure("cascades that are not one event with all its tags in order").To(BeZero())
		Measure("mean ΔT", Mean(distances)).In("clocks").To(BeWithin(meanTolerance, link/clock))
		linked, unlinked := trials[len(trials)-2], trials[len(trials)-1]
		Flag("one event from two tags and the PSD tag between", linked.Count() == 1 && len(linked.Multiples) == 1 &&
			slices.Equal(detectorsOf(linked.Multiples[0].Elements), []lsl.Detector{9, hsl.PSD, 4})).Seen("%+v", linked).To(BeSet())
		Measure("single events from the two tags alone", len(unlinked.Singles)).To(Equal(2))
		Bit(lsl.NoteItemOvf, seen.Status).To(BeClear())

		dfee.Step("pulsing all 19 channels together")
		var together []stimulus.Pulse
		for d := range detectors {
			together = append(together, tag(d))
		}
		trials, _ = dfee.Trials(lsl.DefaultConfig(), slices.Repeat([][]stimulus.Pulse{together}, 20))
		wrong = Tally{}
		for _, t := range trials {
			ok := t.Count() == 1 && len(t.Multiples) == 1 && len(slices.Compact(slices.Sorted(slices.Values(detectorsOf(t.Multiples[0].Elements))))) == lsl.Detectors
			wrong.Unless(ok && blockOf(t, 0, lsl.Detectors) == 'M', "%+v", t)
		}
		wrong.Measure("trials that are not one event of 19 channels").To(BeZero())
	}))

	It("cuts a cascade at 31 elements", Verifies("ASSO-07"), Needs(Pulsing), Assumes(waitingWords), With(func(dfee *DFEE) {
		lengths := []int{31, 32, 60}
		dfee.Step("sending cascades of %v tags, a second apart, each followed by a single event", lengths)
		var script stimulus.Script
		for second, tags := range lengths {
			script.Add(At(second*frames+2, ms), cascade(tags)...)
			script.Add(At(second*frames+2, 50*ms), tag(12))
		}
		seen := dfee.Acquire(Run{Config: configured(wideWindow), Script: &script})
		for second, tags := range lengths {
			p, of := seen.Events(second*frames, (second+1)*frames), fmt.Sprintf(" for %d tags", tags)
			Flag("one event of the first 31"+of, len(p.Multiples) == 1 && isCascade(p.Multiples[0], hsl.MaxElements)).Assuming("item-overflow").
				Seen("%d multiple events", len(p.Multiples)).To(BeSet())
			Flag("NoteItemOvf"+of, seen.Seconds[second].Status&lsl.NoteItemOvf != 0).To(BeSetIf(tags > hsl.MaxElements))
			Flag("the next event is sound"+of, len(p.Singles) == 1 && p.Singles[0].Energy == tag(12).Word).Seen("%+v", p.Singles).To(BeSet())
		}
	}))

	It("loses nothing at a frame boundary, and keeps an object in the frame where it began", Verifies("ASSO-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		const boundaries, tags = 2 * frames, 25
		dfee.Step("sending a cascade across each of %d frame boundaries", boundaries)
		var script stimulus.Script
		for frame := range boundaries {
			script.Add(At(frame+1, -tags/2*link), cascade(tags)...)
		}
		seen := dfee.Acquire(Run{Config: configured(wideWindow), Script: &script})
		var wrong Tally
		for frame := range boundaries {
			p := seen.Events(frame, frame+1)
			wrong.Unless(len(p.Multiples) == 1 && isCascade(p.Multiples[0], tags) && len(p.Singles) == 0, "frame %d has %+v", frame, p.Multiples)
		}
		wrong.Measure("frames without their whole cascade").Assuming(waitingWords).To(BeZero())

		dfee.Step("sending single events 1 µs apart across each boundary, each time at another phase")
		const singles = 41
		script = stimulus.Script{}
		for n := range boundaries * singles {
			frame, i := n/singles, n%singles
			script.Add(At(frame+1, time.Duration(i-singles/2)*us+time.Duration(frame)*63*ns), briefTag(nth(i), energy(n)))
		}
		seen = dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		wrong = Tally{}
		for n, e := range seen.All().Singles {
			wrong.Unless(e.Energy == energy(n) && (e.Time == 0 || e.Time >= 1219), "event %d is %+v", n, e)
		}
		var counted uint32
		for _, s := range seen.Seconds {
			for _, n := range s.CntAfeeTT {
				counted += n
			}
		}
		Measure("events", len(seen.All().Singles)).To(Equal(boundaries * singles))
		Measure("tags counted", counted).To(Equal(boundaries * singles))
		wrong.Measure("events out of order or wrongly timed").Assuming("frame-edge").To(BeZero())
	}))

	It("discards what overflows its queue, and carries on", Verifies("ASSO-08"), Needs(Pulsing), With(func(dfee *DFEE) {
		const few, many = 56, 290
		dfee.Step("holding up the acquisition while %d events come, and a second later while %d come", few, many)
		var script stimulus.Script
		flood(&script, At(2, ms), few)
		flood(&script, At(frames+2, ms), many)
		script.Repeat(At(frames+4, ms), ms, 10, tag(3))
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.ToutValMissNrj = 31 }), Script: &script})
		Measure(fmt.Sprintf("events kept of %d", few+3), len(seen.Events(0, frames).Singles)).Assuming("queue").To(Equal(few + 3))
		Flag("NotePobjOvf for those", seen.Seconds[0].Status&lsl.NotePobjOvf != 0).Assuming("queue").To(BeClear())
		Measure(fmt.Sprintf("events kept of %d", many+3), len(seen.Events(frames, frames+3).Singles)).Assuming("queue").To(And(BeAtLeast(few), BeAtMost(many)))
		Flag("NotePobjOvf for those", seen.Seconds[1].Status&lsl.NotePobjOvf != 0).Assuming("queue").To(BeSet())
		later := slices.DeleteFunc(seen.Events(frames+3, 2*frames).Singles, func(e hsl.Single) bool { return e.Energy != tag(3).Word })
		Measure("sound events afterwards", len(later)).To(Equal(10))
	}))
}
