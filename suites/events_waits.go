package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// waitUnderPileUp sends a tag behind others that get no word, and makes its own word late.
func waitUnderPileUp(dfee *DFEE) {
	const setting, spacing = 3, 4 * us
	tmiss := time.Duration(tmissDue(setting)) * clock
	type probe struct {
		ahead   int
		arrival time.Duration // From the first tag of the pile.
		taken   bool
	}
	// Table 18 says only that the wait grows, but Table 12 lets each object in the queue take a whole Tmiss.
	// So behind four others, a tag still waits at twice Tmiss.
	probes := []probe{{4, 4*spacing + 2*tmiss, true}}
	for _, ahead := range []int{1, 2, 3, 8} {
		waitEnds := time.Duration(ahead+1) * tmiss
		probes = append(probes, probe{ahead, waitEnds - tmiss/8, true}, probe{ahead, waitEnds + tmiss/4, false})
	}
	dfee.Step("sending a late energy for a tag that waits behind 1 to 8 others with none")
	blocked := func(trial int) lsl.Detector { return nth(trial + lsl.Detectors/2) }
	sent := patterns(len(probes)*lsl.Detectors, func(i int) (pulses []stimulus.Pulse) {
		p := probes[i/lsl.Detectors]
		for n := range p.ahead {
			pulses = append(pulses, briefTag(blocked(i), 0).WithoutWord().After(time.Duration(n)*spacing))
		}
		start := time.Duration(p.ahead) * spacing
		return append(pulses, briefTag(nth(i), energy(i)).WordAt(p.arrival-start).After(start))
	})
	config := configured(func(c *lsl.Config) { c.ToutValMissNrj, c.ToutScaleDropNrj = setting, 4 })
	trials, _ := dfee.BriefTrials(config, sent)

	var notLonger, notAsAssumed Tally
	for i, t := range trials {
		p, word, wrong := probes[i/lsl.Detectors], hsl.TimedOut, &notAsAssumed
		if p.taken {
			word = energy(i)
		}
		if i < lsl.Detectors {
			wrong = &notLonger
		}
		due := slices.Repeat([]Event{SE(On(blocked(i)).Carrying(hsl.TimedOut))}, p.ahead)
		wrong.Add(t.Compare(append(due, SE(On(nth(i)).Carrying(word)))...),
			"behind %d tags, with the energy %v after the first", p.ahead, p.arrival)
	}
	notLonger.Measure("tags that did not wait longer under pile-up").To(BeZero())
	notAsAssumed.Measure("tags that did not wait one more Tmiss for each tag ahead").Assuming("pile-up-wait").To(BeZero())
}

// fillReceivers leaves each line just fewer stray words than it is assumed to hold, as many, and one more.
// Tags with no word then take them.
func fillReceivers(dfee *DFEE) {
	const assumedDepth, spacing, strayAfter, lineTime = 64, 40 * us, 2800 * us, 6 * ms
	piles := []int{assumedDepth - 1, assumedDepth, assumedDepth + 1}
	dfee.Step("leaving %v stray energies on each line, and taking them with tags that have none", piles)
	var script stimulus.Script
	for frame, pile := range piles {
		for d := range detectors {
			start := At(frame, ms+time.Duration(d)*lineTime)
			// Every tag of the pile has timed out before the first word comes, and all come before the first is taken.
			for i := range pile {
				at := start + time.Duration(i)*spacing
				script.Add(at, briefTag(d, energy(i)).WordAt(strayAfter))
				script.Add(at+2*strayAfter+spacing/2, briefTag(d, 0).WithoutWord())
			}
		}
	}
	config := configured(func(c *lsl.Config) { c.ToutValMissNrj, c.ToutScaleDropNrj = 0, 9 })
	config.HslXferLength = oneFullBlock
	seen := dfee.Acquire(Run{Config: config, Script: &script, Frames: len(piles)})

	for frame, pile := range piles {
		kept := numberedEnergies(pile)[max(pile-assumedDepth, 0):]
		due := make([]hsl.Word, 2*pile)
		copy(due[pile:], kept)
		var came [lsl.Detectors][]hsl.Word
		p := seen.Events(frame, frame+1)
		eachTag(&p, func(d lsl.Detector, w hsl.Word) { came[d] = append(came[d], w) })
		var wrong Tally
		for d, words := range came {
			taken := len(slices.DeleteFunc(slices.Clone(words), func(w hsl.Word) bool { return w == hsl.TimedOut }))
			wrong.Unless(slices.Equal(words, due), "channel %d gave %d strays, and the last %d were due in order",
				d, taken, len(kept))
		}
		wrong.Measure(fmt.Sprintf("lines that did not keep what is due of %d strays", pile)).
			Assuming("receiver-depth").To(BeZero())
	}
}
