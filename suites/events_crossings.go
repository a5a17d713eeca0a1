package suites

import (
	"fmt"
	"math"
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// crossingStep is less than the 3 µs for which the widest window keeps an object open after its last tag.
// Of objects that start so far apart, one is open at the boundary, wherever that lies.
const crossingStep = 2500 * ns

// objectTrain is like objects that follow each other across a frame boundary.
type objectTrain struct {
	class  objectClass
	inGate bool
	phase  int // In crossingSteps.
}

func (t objectTrain) String() string {
	return fmt.Sprint(paradeObject{class: t.class, inGate: t.inGate}, ", phase ", t.phase)
}

// objectTrains gives a train for each boundary. Every kind crosses the end of a frame, and some that of a second too.
func objectTrains(phases int) (trains []objectTrain) {
	var ofFrames, ofSeconds []objectTrain
	for phase := range phases {
		for class := range classCount {
			ofFrames = append(ofFrames, objectTrain{class, false, phase}, objectTrain{class, true, phase})
		}
		ofSeconds = append(ofSeconds, objectTrain{classPE, true, phase}, objectTrain{classMEWithPSD, false, phase})
	}
	for second, last := range ofSeconds {
		for frame := range frames - 1 {
			trains = append(trains, ofFrames[(second*(frames-1)+frame)%len(ofFrames)])
		}
		trains = append(trains, last)
	}
	return trains
}

// send plays the train across the end of a frame, and gives its objects.
func (t objectTrain) send(script *stimulus.Script, frame, phases int) (objects []paradeObject) {
	const gateReach, psdLag = 30 * us, 300 * ns
	if t.inGate {
		script.Add(At(frame+1, -gateReach), gateLasting(2*gateReach))
	}
	first := -mostTagLag + time.Duration(t.phase)*crossingStep
	for at := first; at <= -leastTagLag; at += time.Duration(phases) * crossingStep {
		o := paradeObject{class: t.class, first: lsl.Detector((frame + 2*len(objects)) % (lsl.Detectors - 1))}
		for _, p := range o.pulses() {
			if p.Line == stimulus.PSD {
				script.Add(At(frame+1, at+psdLag), p)
			} else {
				script.Add(At(frame+1, at), p.Lasting(2*us))
			}
		}
		objects = append(objects, o)
	}
	return objects
}

// classesAcross checks that an object which is open at a frame boundary keeps its class, its words and its veto.
func classesAcross(dfee *DFEE) {
	dfee.Step("keeping objects of each class open across frame boundaries, clear of the gate and inside it")
	// A train's objects are far enough apart to stay apart, and for the words of the PSD.
	phases := max(2, int((dfee.Profile().Words.WordTime()+us)/crossingStep)+1)
	trains := objectTrains(phases)
	var script stimulus.Script
	due := make([][]Event, len(trains))
	var vetoed [lsl.Detectors][]hsl.Word
	for frame, train := range trains {
		for _, o := range train.send(&script, frame, phases) {
			if !train.inGate {
				due[frame] = append(due[frame], o.eventsIn(blockOfClass[o.class])...)
				continue
			}
			for i := range lsl.Detector(objectClasses[o.class].tags) {
				vetoed[o.first+i] = append(vetoed[o.first+i], tag(o.first+i).Word)
			}
		}
	}
	config := configured(wideWindow)
	config.LowResMode, config.EvtKeepPP, config.SpeStorageMode = true, true, lsl.SpeVetoedOnly
	seen := acquireWitnessed(dfee, config, &script, len(trains))
	allowForOverflow(dfee, seen)

	var wrong, spoilt Tally
	for frame, train := range trains {
		before, after := eventsBetween(seen, frame, startOfEnd, math.MaxUint16), eventsBetween(seen, frame+1, 0, endOfStart)
		came := Trial{
			Singles:   slices.Concat(before.Singles, after.Singles),
			Multiples: slices.Concat(before.Multiples, after.Multiples),
			PSDEvents: slices.Concat(before.PSDEvents, after.PSDEvents),
		}
		wrong.Add(came.Compare(due[frame]...), "%v, at the end of frame %d", train, frame)
	}
	wrong.Measure("boundaries whose events are not the objects sent").To(BeZero())
	for d, spectrum := range seen.All().Spectra {
		spoilt.Add(CompareSpectrum(spectrum, vetoed[d]), "channel %d", d)
	}
	spoilt.Measure("spectra that differ from the vetoed energies").To(BeZero())
	for _, unprovoked := range []lsl.Status{lsl.NoteTimeOut, lsl.NoteItemOvf, lsl.WarnCoherPeAddr} {
		Bit(unprovoked, seen.Status).To(BeClear())
	}
}
