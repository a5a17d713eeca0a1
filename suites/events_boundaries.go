package suites

import (
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// cascadesAcross checks that a cascade that spans a frame boundary stays whole, in the earlier frame.
func cascadesAcross(dfee *DFEE, boundaries int) {
	const tags = 25
	const headStart = tags / 2 * link
	dfee.Step("sending a cascade across each of %d frame boundaries", boundaries)
	var script stimulus.Script
	for frame := range boundaries {
		script.Add(At(frame+1, -headStart), cascade(tags)...)
	}
	seen := dfee.Acquire(Run{Config: configured(wideWindow), Script: &script})

	var wrong Tally
	for frame := range boundaries {
		events := EventsOf(seen.Events(frame, frame+1))
		wrong.Add(events.Compare(cascadeEvent(tags)), "frame %d", frame)
	}
	wrong.Measure("frames without their whole cascade").Assuming(waitingWords).To(BeZero())
}

// singlesAcross checks that no single event is lost or mistimed at a frame boundary.
func singlesAcross(dfee *DFEE, boundaries int) {
	const perBoundary, spacing, phaseStep = 41, us, 63 * ns
	sent := boundaries * perBoundary
	dfee.Step("sending single events 1 µs apart across each boundary, each time at another phase")
	var script stimulus.Script
	for n := range sent {
		frame, i := n/perBoundary, n%perBoundary
		fromBoundary := time.Duration(i-perBoundary/2)*spacing + time.Duration(frame)*phaseStep
		script.Add(At(frame+1, fromBoundary), briefTag(nth(i), energy(n)))
	}
	seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

	// A frame lasts 1220.7 units of time, give or take the oscillator's error.
	atBoundary := []hsl.Time{1219, 1220, 1221, 0}
	singles := seen.All().Singles
	var wrong Tally
	for n := range singles {
		due := SE(On(nth(n % perBoundary)).Carrying(energy(n))).At(atBoundary...)
		wrong.Add(Trial{Singles: singles[n : n+1]}.Compare(due), "event %d", n)
	}
	var counted uint32
	for _, s := range seen.Seconds {
		for _, tags := range s.CntAfeeTT {
			counted += tags
		}
	}
	Measure("events", len(singles)).To(Equal(sent))
	Measure("tags counted", counted).To(Equal(sent))
	wrong.Measure("events out of order or wrongly timed").Assuming("frame-edge").To(BeZero())
}
