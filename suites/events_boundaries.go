package suites

import (
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// These times part the events at a frame's two boundaries from those in its middle.
const endOfStart, startOfEnd = lastTime / 4, 3 * lastTime / 4

// eventsBetween is a frame's events with times from one up to another.
func eventsBetween(seen *Seen, frame int, from, to hsl.Time) Trial {
	p := seen.Events(frame, frame+1)
	outside := func(t hsl.Time) bool { return t < from || t >= to }
	return Trial{
		Singles:   slices.DeleteFunc(slices.Clone(p.Singles), func(e hsl.Single) bool { return outside(e.Time) }),
		Multiples: slices.DeleteFunc(slices.Clone(p.Multiples), func(e hsl.Multiple) bool { return outside(e.Time) }),
		PSDEvents: slices.DeleteFunc(slices.Clone(p.PSDEvents), func(e hsl.PSDEvent) bool { return outside(e.Time) }),
	}
}

// acquireWitnessed adds a PE to the middle of each frame. A packet that holds its PE has delivered that frame's tables,
// so any other event that it lacks was not lost to a late buffer swap.
func acquireWitnessed(dfee *DFEE, config lsl.Config, script *stimulus.Script, boundaries int) *Seen {
	for frame := range boundaries + 1 {
		script.Add(At(frame, lsl.FramePeriod/2), stimulus.Tag(0, energy(frame)), processedPSD(0))
	}
	seen := dfee.Acquire(Run{Config: config, Script: script})

	lost := 0
	for frame := range boundaries + 1 {
		witness := Trial{PSDEvents: eventsBetween(seen, frame, endOfStart, startOfEnd).PSDEvents}
		if witness.Compare(PE(On(0))) != nil {
			lost++
		}
	}
	allowForLostPackets(dfee, lost)
	return seen
}

// cascadesAcross checks that a cascade that spans a frame boundary stays whole, in the earlier frame.
func cascadesAcross(dfee *DFEE, boundaries int) {
	const tags, headStart = lsl.Detectors, 12 * link
	dfee.Step("sending a cascade across each of %d frame boundaries", boundaries)
	var script stimulus.Script
	for frame := range boundaries {
		script.Add(At(frame+1, -headStart), cascade(tags)...)
	}
	seen := acquireWitnessed(dfee, configured(cascading), &script, boundaries)

	var wrong Tally
	for frame := range boundaries {
		events := seen.Events(frame, frame+1)
		unwitnessed := Trial{Singles: events.Singles, Multiples: events.Multiples}
		wrong.Add(unwitnessed.Compare(cascadeEvent(tags)), "frame %d", frame)
	}
	wrong.Measure("frames without their whole cascade").To(BeZero())
}

// singlesAcross checks that no single event is lost or mistimed at a frame boundary.
// It returns the rate of the unit's clock.
func singlesAcross(dfee *DFEE, boundaries int) (rate float64) {
	// The cables only delay the tags, so most are sent before the boundary.
	const perBoundary, headStart, spacing = 14, 10 * us, us
	phaseStep := spacing / time.Duration(boundaries)
	sent := boundaries * perBoundary
	dfee.Step("sending single events 1 µs apart across each boundary, each time at another phase")
	var script stimulus.Script
	for n := range sent {
		frame, i := n/perBoundary, n%perBoundary
		fromBoundary := time.Duration(i)*spacing + time.Duration(frame)*phaseStep - headStart
		script.Add(At(frame+1, fromBoundary), briefTag(nth(i), energy(n)))
	}
	seen := acquireWitnessed(dfee, lsl.DefaultConfig(), &script, boundaries)
	allowForOverflow(dfee, seen)

	// A frame lasts 1220.7 units of time, give or take the oscillator's error, and a time may be rounded either way.
	atEnd, atStart := []hsl.Time{1219, 1220, 1221, 1222}, []hsl.Time{0, 1}
	var wrong Tally
	came := 0
	for frame := range seen.Packets {
		for _, e := range seen.Events(frame, frame+1).Singles {
			times := atStart
			if boundary := came / perBoundary; frame == boundary {
				times = atEnd
			} else {
				wrong.Unless(frame == boundary+1, "event %d, at the end of frame %d, is in frame %d", came, boundary, frame)
			}
			due := SE(On(nth(came % perBoundary)).Carrying(energy(came))).At(times...)
			wrong.Add(Trial{Singles: []hsl.Single{e}}.Compare(due), "event %d, in frame %d", came, frame)
			came++
		}
	}
	var counted uint32
	for _, s := range seen.Seconds {
		for _, tags := range s.CntAfeeTT {
			counted += tags
		}
	}
	Measure("events", came).To(Equal(sent))
	witnesses := boundaries + 1
	Measure("tags counted", counted).To(Equal(sent + witnesses))
	wrong.Measure("events out of order or wrongly timed").To(BeZero())
	return clockRate(seen)
}

// backlogAcross holds up the buffer swap on purpose, so that commissioning learns whether that costs a packet.
func backlogAcross(dfee *DFEE) {
	const boundaries, waiting, spacing = 4, 12, 4 * us
	dfee.Step("holding up the buffer swap at %d boundaries, with tags that get no energy", boundaries)
	dfee.Assuming("late-swap")
	var script stimulus.Script
	for frame := 0; frame < 2*boundaries; frame += 2 {
		for i := range waiting {
			script.Add(At(frame+1, -time.Duration(i+2)*spacing), briefTag(nth(i), 0).WithoutWord())
		}
	}
	seen := acquireWitnessed(dfee, configured(cascading), &script, 2*boundaries-1)
	allowForOverflow(dfee, seen)
	Measure("events", len(seen.All().Singles)).To(Equal(boundaries * waiting))
}
