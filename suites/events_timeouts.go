package suites

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func timeOutSpecs() {
	It("waits Tmiss for a word, and then gives $0000",
		Verifies("EVT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
			measureTmisses(dfee)
			withholdWords(dfee)
			waitUnderPileUp(dfee)
		}))

	It("drops a word that no tag takes, between Tdrop and 3 Tdrop",
		Verifies("EVT-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			coverage := evidence.CoverageOfCodes("ToutScaleDropNrj", 0, len(tdrops)-1)
			for setting, tdrop := range tdrops {
				lookForStrays(dfee, uint8(setting), tdrop)
				coverage.Reach(fmt.Sprint(setting))
			}
			campaign.Current().Cover(coverage)
			fillReceivers(dfee)
		}))
}

// tmissTag is short, so that its word can be complete well within the shortest Tmiss.
const tmissTag = 500 * ns

// tmissDue is Table 18's formula, in clocks.
func tmissDue(setting uint8) int { return 26 + 128*(int(setting)+1) }

// measureTmisses judges Tmiss at each code of its setting that the words' bit rate can reach.
func measureTmisses(dfee *DFEE) {
	const (
		// The manual does not say where in a tag's path the wait starts, nor how long a word takes to be
		// seen as complete. These allow for any likely latency, and stay well short of the formula's 26 and 128.
		mostEarly, mostLate       = 12, 64
		assumedEarly, assumedLate = 2, 20
		// stepNoise is for the difference between two sweeps, in which those latencies cancel.
		stepNoise = 3
		// leastSweep is how far below Tmiss the sweep must be able to start.
		leastSweep = 40
	)
	u := dfee.Uncertainty()
	benchError := u.Edge + u.Width
	soonest := int((tmissTag + dfee.Profile().Words.WordTime()) / clock)
	settings := slices.DeleteFunc(allFrom[uint8](0, longestWait), func(setting uint8) bool {
		return tmissDue(setting)-leastSweep < soonest
	})
	var firstExcess float64
	coverage := evidence.CoverageOfCodes("ToutValMissNrj", 0, longestWait)
	for i, setting := range settings {
		tmiss, measured := tmissDue(setting), measureTmiss(dfee, setting)
		coverage.Reach(fmt.Sprint(setting))
		name, excess := fmt.Sprint("Tmiss for ToutValMissNrj ", setting), measured-float64(tmiss)
		Measure(name, measured).In("clocks").Allowing(benchError).
			To(And(BeAtLeast(tmiss-mostEarly), BeAtMost(tmiss+mostLate)))
		Measure(name+", less the manual's", excess).In("clocks").Allowing(benchError).
			Assuming("word-arrival").To(And(BeAtLeast(-assumedEarly), BeAtMost(assumedLate)))
		if i == 0 {
			firstExcess = excess
			noteAtDeadline(dfee, setting, measured)
			continue
		}
		Measure(fmt.Sprint("error in the step from ToutValMissNrj ", settings[0]), excess-firstExcess).
			In("clocks").To(BeWithin(stepNoise, 0))
	}
	campaign.Current().Cover(coverage)
}

func tmissConfig(setting uint8) lsl.Config {
	return configured(func(c *lsl.Config) {
		c.ToutValMissNrj = setting
		c.ToutScaleDropNrj = 4 // This clears each late word away long before its channel's next trial.
	})
}

// noteAtDeadline holds NoteTimeOut against the energies, for words on the clocks around a measured Tmiss.
// Either fate is right for such a word, but the note must tell the same story.
func noteAtDeadline(dfee *DFEE, setting uint8, tmiss float64) {
	const seconds, earliest, step, perSecond = 5, -2.1, 0.7, 2 * lsl.Detectors
	dfee.Step("sending energies that arrive around the last clock of Tmiss, a little later in each second")
	var script stimulus.Script
	for second := range seconds {
		arrival := dfee.Duration(tmiss + earliest + step*float64(second))
		for d := range detectors {
			start := At(second*frames+2, ms+time.Duration(d)*2*ms)
			scatter(&script, start, 1, tag(d).Lasting(tmissTag).WordAt(arrival))
			scatter(&script, start+lsl.FramePeriod, 1, tag(d).Lasting(tmissTag).WordAt(arrival))
		}
	}
	seen := dfee.Acquire(Run{Config: tmissConfig(setting), Script: &script})

	var wrong Tally
	soFar := 0
	for second, s := range seen.Seconds[:seconds] {
		p, timedOut := seen.Events(second*frames, (second+1)*frames), 0
		for _, e := range p.Singles {
			if e.Energy == hsl.TimedOut {
				timedOut++
			}
		}
		soFar += timedOut
		noted := s.Status&lsl.NoteTimeOut != 0
		// Whether the note outlasts its second is judged elsewhere.
		wrong.Unless(len(p.Singles) == perSecond && (noted && soFar > 0 || !noted && timedOut == 0),
			"second %d: %d tags gave %d SEs, %d with $0000, and NoteTimeOut was %t",
			second+1, perSecond, len(p.Singles), timedOut, noted)
	}
	wrong.Measure("seconds whose NoteTimeOut disagrees with their energies").To(BeZero())
}

// measureTmiss finds the latest arrival at which an energy is still taken, in clocks after its tag.
func measureTmiss(dfee *DFEE, setting uint8) float64 {
	dfee.Step("sweeping the energy's arrival across Tmiss, with ToutValMissNrj %d", setting)
	arrivals := sweep{centre: time.Duration(tmissDue(setting)) * clock, reach: 100 * clock, count: 300}
	trials, seen := dfee.BriefTrials(tmissConfig(setting), patterns(arrivals.count, func(i int) []stimulus.Pulse {
		return pattern(stimulus.Tag(nth(i), energy(i)).Lasting(tmissTag).WordAt(arrivals.at(i)))
	}))

	var wrong Tally
	inTime := 0
	for i, t := range trials {
		difference := t.Compare(SE(On(nth(i)).Carrying(energy(i), hsl.TimedOut)))
		wrong.Add(difference, "trial %d", i)
		if difference == nil && t.Singles[0].Energy != hsl.TimedOut {
			inTime++
		}
	}
	wrong.Measure("trials with neither their energy nor $0000").To(BeZero())
	return arrivals.edge(seen, inTime)
}

// pileUp is a tag with no word, and then tags on channel d whose words pile up while the first one waits.
func pileUp(d lsl.Detector, wordTime time.Duration) (pulses []stimulus.Pulse, due []Event) {
	const mostWords, span = 24, 180 * us
	spacing := max(4*us, wordTime+us)
	pile := min(mostWords, int(span/spacing))
	waiting := nth(int(d) + 1)
	pulses, due = pattern(tag(waiting).WithoutWord()), []Event{SE(On(waiting))}
	for i := range pile {
		pulses = append(pulses, briefTag(d, energy(i)).After(time.Duration(i+1)*spacing))
		due = append(due, SE(On(d).Carrying(energy(i))))
	}
	return pulses, due
}

// withholdWords checks that a missing word spoils no other.
func withholdWords(dfee *DFEE) {
	dfee.Step("sending each channel and the PSD a tag with no word, and then a sound one")
	var sent [][]stimulus.Pulse
	send := func(pulses ...stimulus.Pulse) (trial int) {
		sent = append(sent, pulses)
		return len(sent) - 1
	}
	var missed, sound, piled [lsl.Detectors]int
	var pileDue [lsl.Detectors][]Event
	for d := range detectors {
		missed[d] = send(tag(d).WithoutWord())
		sound[d] = send(tag(d))
	}
	missedID := send(tag(0), processedPSD(0).WithoutWord())
	missedElement := send(tag(0).WithoutWord(), tag(1))
	for d := range detectors {
		pulses, due := pileUp(d, dfee.Profile().Words.WordTime())
		piled[d], pileDue[d] = send(pulses...), due
	}
	config := configured(func(c *lsl.Config) {
		c.EvtForceProcPE = true
		c.ToutValMissNrj = longestWait
		c.ToutScaleDropNrj = 5
	})
	trials, seen := dfee.Trials(config, sent)

	for d := range detectors {
		difference := cmp.Or(
			trials[missed[d]].Compare(SE(On(d).Carrying(hsl.TimedOut))),
			trials[sound[d]].Compare(SE(tagOn(d))))
		AsDue("$0000, and then the next tag's own energy", difference).On(d).To(BeSet())
	}
	withoutID := PE(tagOn(0), hsl.TimedOut)
	AsDue("$0000 for the PSD id alone", trials[missedID].Compare(withoutID)).To(BeSet())
	withoutOneEnergy := ME(On(0).Carrying(hsl.TimedOut), tagOn(1)).InAnyOrder()
	AsDue("$0000 for one element of an ME alone", trials[missedElement].Compare(withoutOneEnergy)).To(BeSet())
	Bit(lsl.NoteTimeOut, seen.Status).To(BeSet())

	var spoilt Tally
	for d := range detectors {
		spoilt.Add(trials[piled[d]].Compare(pileDue[d]...), "channel %d", d)
	}
	// A queue too shallow for the pile refutes this too, which is safe: the words' depth is then not known.
	spoilt.Measure("lines that lose words while another waits").Assuming(waitingWords).To(BeZero())
}

// neverDropped stands for the Tdrop of the setting that keeps a stray word for ever.
const neverDropped = 2600 * ms

// tdrops is Table 12's list, to the clock.
var tdrops = [...]time.Duration{
	6_400 * ns, 25_600 * ns, 102_400 * ns, 204_800 * ns, 409_600 * ns, 819_200 * ns, 1_638_400 * ns, 3_276_800 * ns,
	6_553_600 * ns, 13_107_200 * ns, 26_214_400 * ns, 52_428_800 * ns, 104_857_600 * ns, 209_715_200 * ns,
	838_860_800 * ns, neverDropped,
}

// leaveStrays gives each line a word that comes after its tag has timed out. A tag with no word
// of its own follows after the wait, and takes the stray if that is still there.
// It starts no sooner than it is told, keeps all tags clear of the frame boundaries, and returns when it is over.
func leaveStrays(script *stimulus.Script, start, wait time.Duration) (end time.Duration) {
	const strayAfter, stagger, round = 30 * us, 211 * us, 5 * ms
	nearBoundary := func(t time.Duration) bool { return (t+round)%lsl.FramePeriod < round+ms }
	for nearBoundary(start) || nearBoundary(start+wait) {
		start += ms
	}
	for d := range detectors {
		at := start + time.Duration(d)*stagger
		script.Add(at, briefTag(d, energy(int(d))).WordAt(strayAfter))
		script.Add(at+strayAfter+wait, briefTag(d, 0).WithoutWord())
	}
	return start + wait + round
}

// strayProbe looks for a stray on each line after a wait.
type strayProbe struct {
	wait     time.Duration
	linesDue int
	assumes  []string
}

// strayProbes look just before Tdrop and just after 3 Tdrop, and on either side of the assumed 2 Tdrop.
func strayProbes(tdrop time.Duration) []strayProbe {
	// The tag that looks for a stray takes a while to reach the acquisition, and a word to be seen as complete.
	const tagLatency, wordLatency = 5 * us, 2 * us
	before := func(periods time.Duration) time.Duration { return periods*tdrop - tdrop/50 - tagLatency }
	after := func(periods time.Duration) time.Duration { return periods*tdrop + tdrop/50 + wordLatency }
	// Table 12 keeps a word for Tdrop, and warns that a later tag takes it meanwhile.
	probes := []strayProbe{{wait: before(1), linesDue: lsl.Detectors}}
	if tdrop == neverDropped {
		return probes
	}
	instant := []string{"drop-instant"}
	// A probe that may find its stray gone or not leaves the line empty either way.
	return append(probes, strayProbe{wait: after(3)},
		strayProbe{wait: before(2), linesDue: lsl.Detectors, assumes: instant}, strayProbe{wait: after(2), assumes: instant})
}

func lookForStrays(dfee *DFEE, setting uint8, tdrop time.Duration) {
	dfee.Step("leaving a stray energy on each line, and looking for it with a tag that has none, "+
		"with ToutScaleDropNrj %d", setting)
	probes := strayProbes(tdrop)
	var script stimulus.Script
	var end time.Duration
	for _, p := range probes {
		end = leaveStrays(&script, end, p.wait)
	}
	config := configured(func(c *lsl.Config) { c.ToutValMissNrj, c.ToutScaleDropNrj = 0, setting })
	run := Run{Config: config, Script: &script}
	// NoteDrop needs a full run, which only the default setting and the one that never drops are given.
	if setting != lsl.DefaultConfig().ToutScaleDropNrj && tdrop != neverDropped {
		run.Frames = int(end/lsl.FramePeriod) + 1
	}
	seen := dfee.Acquire(run)

	const eventsPerProbe = 2
	found := make([]int, len(probes))
	var events [lsl.Detectors]int
	all := seen.All()
	eachTag(&all, func(d lsl.Detector, w hsl.Word) {
		if w == energy(int(d)) {
			found[min(events[d]/eventsPerProbe, len(probes)-1)]++
		}
		events[d]++
	})
	for i, p := range probes {
		Measure(fmt.Sprint("strays still there after ", p.wait), found[i]).In("lines").
			Assuming(p.assumes...).To(Equal(p.linesDue))
	}
	if tdrop == neverDropped {
		Bit(lsl.NoteDrop, seen.Status).Assuming("note-drop").To(BeClear())
	} else if run.Frames == 0 {
		Bit(lsl.NoteDrop, seen.Status).To(BeSet())
	}
}
