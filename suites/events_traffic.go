package suites

import (
	"fmt"
	"math/rand/v2"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// secondPlan is what is sent in one second. Each frame has an eighth of it, one thing after another,
// so that nothing overlaps but a vetoed object and its gate.
type secondPlan struct {
	singles [lsl.Detectors]int  // SEs on each channel.
	objects [classCount]int     // Of each class, on the channels in turn.
	vetoed  int                 // SEs, MEs and PEs in turn, each in a gate of its own above the threshold.
	bare    [stimulus.Lines]int // Pulses with no word. Those of the ACS are below the threshold.
	wide    int                 // ACS pulses above the threshold.
	gate    time.Duration       // The length of one more gate, if not 0.
	// waking, if not 0, is the time of one ME with a PSD tag, in the last frame.
	waking hsl.Time
	// probing is whether each frame ends with the probes of the gate's edges.
	probing bool
}

// busyTime is the time for which some pulses hold a line.
type busyTime struct {
	time   time.Duration
	pulses int
}

func (b *busyTime) add(width time.Duration, pulses int) {
	b.time += width * time.Duration(pulses)
	b.pulses += pulses
}

// countsDue is what a second's housekeeping should show, with no limit to any count.
type countsDue struct {
	lsl.Counters
	gates busyTime
	own   [lsl.Detectors]busyTime // Outside the gates.
}

// traffic plays a plan for each second, and notes what is due from it. It needs the default gate settings.
type traffic struct {
	name    string
	plans   []secondPlan
	advance [stimulus.Lines]time.Duration
	seed    uint64
	phases  *rand.PCG

	counts   []countsDue
	objects  map[int][]sentObject      // By frame, until they are judged.
	spare    [][]sentObject            // Lists that were judged, for reuse.
	energies [lsl.Detectors][]hsl.Word // Until they are judged.
	// The objects so far of each class, clear of the gate and inside it.
	passed, vetoed [classCount]int

	frame  int
	cursor time.Duration
	pulses []stimulus.Pulse
}

func newTraffic(dfee *DFEE, name string, plans []secondPlan) *traffic {
	return &traffic{
		name: name, plans: plans, advance: dfee.CableAdvance(), seed: dfee.Seed(),
		phases: rand.NewPCG(dfee.Seed(), 0),
		counts: make([]countsDue, len(plans)), objects: map[int][]sentObject{},
	}
}

func (t *traffic) Recipe() string { return fmt.Sprint(t.name, " v2 seed ", t.seed) }

const (
	// objectPeriod lets a line's word through before its next tag, at the least bit rate.
	objectPeriod = 20 * us
	barePeriod   = 8 * us
	// nominalExtension is what the default configuration adds to the gate of an ACS pulse below the threshold.
	nominalExtension = 9 * clock
)

func (t *traffic) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	plan := &t.plans[t.frame/frames]
	t.cursor, t.pulses = ms, dst[len(dst):]
	if objects := t.nextObjects(plan); len(objects) > 0 {
		t.objects[t.frame] = objects
	}
	for line, count := range plan.bare {
		t.sendBare(stimulus.Line(line), t.share(count))
	}
	t.sendGates(2*us, t.share(plan.wide))
	if plan.gate > 0 && t.frame%frames == 0 {
		t.sendGates(gateLasting(plan.gate).Width.Duration(), 1)
	}
	if plan.probing {
		t.probeGate()
	}
	t.frame++
	return append(dst, t.pulses...), nil
}

// share is this frame's part of a second's count.
func (t *traffic) share(count int) int { return (count + t.frame%frames) / frames }

// phase is a random part of a clock, so that a mean over many objects resolves less than one.
func (t *traffic) phase() time.Duration { return time.Duration(t.phases.Uint64() % uint64(clock)) }

func (t *traffic) due() *countsDue { return &t.counts[t.frame/frames] }

// play adds a pulse, moved so as to cancel its cable's skew.
func (t *traffic) play(p stimulus.Pulse) {
	p = p.After(-t.advance[p.Line])
	i := len(t.pulses)
	for t.pulses = append(t.pulses, p); i > 0 && t.pulses[i-1].Start > p.Start; i-- {
		t.pulses[i] = t.pulses[i-1]
	}
	t.pulses[i] = p
}

func (t *traffic) repeat(p stimulus.Pulse, count int) {
	for range count {
		t.play(p.After(t.cursor))
		t.cursor += barePeriod
	}
}

func (t *traffic) sendBare(line stimulus.Line, count int) {
	const width = us
	switch due := t.due(); {
	case line == stimulus.ACS:
		t.sendGates(400*ns, count)
		return
	case line == stimulus.PSD:
		due.CntPsdTT += uint32(count)
	case line < stimulus.PSD:
		due.CntAfeeTT[line] += uint32(count)
		due.CntAfeeNVeto[line] += uint32(count)
		due.own[line].add(width, count)
	default:
		due.CntAfeeTTSat[line-stimulus.Sat(0)] += uint32(count)
		due.own[line-stimulus.Sat(0)].add(width, count)
	}
	t.repeat(stimulus.Pulse{Line: line}.Lasting(width), count)
}

func (t *traffic) sendGates(acsWidth time.Duration, count int) {
	t.repeat(stimulus.Shield(acsWidth), count)
	t.due().addGates(acsWidth, count)
}

func (due *countsDue) addGates(acsWidth time.Duration, count int) {
	const threshold = 1100 * ns
	due.CntVetoGate += uint32(count)
	if acsWidth < threshold {
		due.CntVetoGateBelow += uint32(count)
		due.gates.add(acsWidth+nominalExtension, count)
	} else {
		due.CntVetoGateAbove += uint32(count)
		due.gates.add(acsWidth+saturatingExtension, count)
	}
}

// nextObjects sends the frame's objects. The classes take turns for as long as each lasts.
func (t *traffic) nextObjects(plan *secondPlan) (objects []sentObject) {
	if last := len(t.spare) - 1; last >= 0 {
		objects, t.spare = t.spare[last][:0], t.spare[:last]
	}
	for d := range detectors {
		for range t.share(plan.singles[d]) {
			objects = append(objects, t.send(classSE, d, false))
		}
	}
	for turn, more := 0, true; more; turn++ {
		before := len(objects)
		for class := range classCount {
			if turn < t.share(plan.objects[class]) {
				objects = append(objects, t.send(class, nth(t.passed[class]+int(class)), false))
			}
		}
		if turn < t.share(plan.vetoed) {
			class := [...]objectClass{classSE, classME, classPE}[turn%3]
			objects = append(objects, t.send(class, nth(t.vetoed[class]), true))
		}
		more = len(objects) > before
	}
	if plan.waking > 0 && t.frame%frames == frames-1 {
		t.cursor = plan.waking.Duration()
		objects = append(objects, t.send(classMEWithPSD, nth(t.frame), false))
	}
	return objects
}

// send plays one object. Any 65,536 of a class in a row carry every value in each energy, and in a lone PSD id.
func (t *traffic) send(class objectClass, first lsl.Detector, inGate bool) sentObject {
	const oddStride, elementStride = 0x9E37, 0x5555
	o, sent, due := sentObject{at: t.cursor + t.phase(), block: blockOfClass[class]}, &t.passed[class], t.due()
	t.cursor += objectPeriod
	if inGate {
		o.block, sent = noBlock, &t.vetoed[class]
		t.play(vetoing().After(o.at))
		due.addGates(vetoing().Width.Duration(), 1)
	}
	word := hsl.Word(uint64(*sent)*oddStride + t.seed)
	// Successive MEs of a channel go through all of its partners.
	apart := 1 + *sent/lsl.Detectors%(lsl.Detectors-1)
	*sent++

	for i := range objectClasses[class].tags {
		d, w := nth(int(first)+i*apart), word+hsl.Word(i*elementStride)
		o.add(d, w)
		t.energies[d] = append(t.energies[d], w)
		due.CntAfeeTT[d]++
		if !inGate {
			due.CntAfeeNVeto[d]++
			due.own[d].add(briefTag(d, w).Width.Duration(), 1)
		}
	}
	if objectClasses[class].hasPSD {
		id := ^word
		if class == classPE || class == classUnprocessedPE {
			id = hsl.ID(class == classPE, uint16(id), first)
		}
		o.add(hsl.PSD, id)
		due.CntPsdTT++
	}
	if class == classUnprocessedPE {
		due.CntPsdDropped++
	}
	for i := range o.count {
		t.play(o.pulse(i))
	}
	return o
}

// blockOfClass is where each class goes with EvtKeepPP.
var blockOfClass = [classCount]destination{
	classSE: seBlock, classME: meBlock, classPE: peBlock,
	classUnprocessedPE: seBlock, classPurePSD: meBlock, classMEWithPSD: meBlock,
}

// judged gives up a frame's objects. They are valid until the next frame is played.
func (t *traffic) judged(frame int) []sentObject {
	objects, found := t.objects[frame]
	if found {
		delete(t.objects, frame)
		t.spare = append(t.spare, objects)
	}
	return objects
}
