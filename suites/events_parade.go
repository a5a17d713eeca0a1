package suites

import (
	"maps"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// objectClass is a kind of object that the association can form.
type objectClass int

const (
	classSE objectClass = iota
	classME
	classPE
	classUnprocessedPE
	classPurePSD
	classMEWithPSD
	classCount
)

// objectClasses says what each class is made of.
var objectClasses = [classCount]struct {
	name   string
	tags   int // AFEE tags, on neighbouring channels.
	hasPSD bool
}{
	classSE:            {name: "SE", tags: 1},
	classME:            {name: "ME", tags: 2},
	classPE:            {name: "PE", tags: 1, hasPSD: true},
	classUnprocessedPE: {name: "unprocessed PE", tags: 1, hasPSD: true},
	classPurePSD:       {name: "pure PSD", hasPSD: true},
	classMEWithPSD:     {name: "ME with a PSD tag", tags: 2, hasPSD: true},
}

// destination is the block in which an object is due.
type destination int

const (
	notJudged destination = iota
	noBlock
	seBlock
	meBlock
	peBlock
)

// destinations says where the objects of each class are due. A class that is left out is not judged.
type destinations map[objectClass]destination

// except is a copy with some changes.
func (d destinations) except(changes destinations) destinations {
	changed := maps.Clone(d)
	maps.Copy(changed, changes)
	return changed
}

// inSpectra says whether each class's energies are due in the spectra. A class that is left out is not judged.
type inSpectra map[objectClass]bool

var (
	usualBlocks = destinations{
		classSE:            seBlock,
		classME:            meBlock,
		classPE:            peBlock,
		classUnprocessedPE: seBlock,
		classPurePSD:       noBlock,
		classMEWithPSD:     meBlock,
	}
	noBlocks = destinations{
		classSE:            noBlock,
		classME:            noBlock,
		classPE:            noBlock,
		classUnprocessedPE: noBlock,
		classPurePSD:       noBlock,
		classMEWithPSD:     noBlock,
	}
	// A pure PSD object has no energy.
	allEnergies = inSpectra{classSE: true, classME: true, classPE: true, classUnprocessedPE: true, classMEWithPSD: true}
	noEnergies  = inSpectra{
		classSE: false, classME: false, classPE: false, classUnprocessedPE: false, classMEWithPSD: false,
	}
)

// fate is what is due to become of the objects on one side of the gate.
type fate struct {
	events  destinations
	spectra inSpectra
}

// parade is objects of every class, clear of the gate and inside it, under one setting.
type parade struct {
	setting             string
	change              func(*lsl.Config)
	clearOfGate, inGate fate
	// assumed names the assumption on which a class's block rests, where the manual leaves that open.
	assumed map[objectClass][]string
}

// paradeObject is one object of a parade. Each has channels of its own, so that its energies can be told apart.
type paradeObject struct {
	class  objectClass
	inGate bool
	first  lsl.Detector
}

func paradeObjects() (objects []paradeObject) {
	var next lsl.Detector
	for _, inGate := range []bool{false, true} {
		for class := range classCount {
			objects = append(objects, paradeObject{class: class, inGate: inGate, first: next})
			next += lsl.Detector(objectClasses[class].tags)
		}
	}
	return objects
}

func (o paradeObject) String() string {
	if o.inGate {
		return objectClasses[o.class].name + " in the gate"
	}
	return objectClasses[o.class].name + " clear of the gate"
}

func (o paradeObject) pulses() (pulses []stimulus.Pulse) {
	const lag = 100 * ns
	switch d := o.first; o.class {
	case classSE:
		pulses = pattern(tag(d))
	case classME:
		pulses = pattern(tag(d), tag(d+1).After(lag))
	case classPE:
		pulses = pattern(tag(d), processedPSD(d).After(lag))
	case classUnprocessedPE:
		pulses = pattern(tag(d), rejectedPSD(d).After(lag))
	case classPurePSD:
		pulses = pattern(processedPSD(d))
	default:
		pulses = pattern(tag(d), tag(d+1), processedPSD(d).After(lag))
	}
	if o.inGate {
		pulses = append(pulses, vetoing())
	}
	return pulses
}

// eventsIn is what the object gives if it goes to a block.
func (o paradeObject) eventsIn(block destination) []Event {
	switch block {
	case seBlock:
		return []Event{SE(tagOn(o.first))}
	case peBlock:
		return []Event{PE(tagOn(o.first))}
	case meBlock:
		var elements []Element
		for i := range lsl.Detector(objectClasses[o.class].tags) {
			elements = append(elements, tagOn(o.first+i))
		}
		if objectClasses[o.class].hasPSD {
			elements = append(elements, On(hsl.PSD))
		}
		return []Event{ME(elements...).InAnyOrder()}
	default:
		return nil
	}
}

// run sends the objects, and judges where they go.
func (p parade) run(dfee *DFEE) {
	const repeats = 20
	dfee.Step("sending objects of each class, clear of the gate and inside it, with %s", p.setting)
	objects, config := paradeObjects(), lsl.DefaultConfig()
	if p.change != nil {
		p.change(&config)
	}
	trials, seen := dfee.BriefTrials(config, patterns(repeats*len(objects), func(i int) []stimulus.Pulse {
		return objects[i%len(objects)].pulses()
	}))

	spectra := seen.All().Spectra
	for place, object := range objects {
		due := p.clearOfGate
		if object.inGate {
			due = p.inGate
		}
		if block := due.events[object.class]; block != notJudged {
			var misplaced Tally
			for i := place; i < len(trials); i += len(objects) {
				misplaced.Add(trials[i].Compare(object.eventsIn(block)...), "trial %d", i)
			}
			misplaced.Measure("misplaced: " + object.String()).In("objects").
				Assuming(p.assumed[object.class]...).To(BeZero())
		}
		if stored, judged := due.spectra[object.class]; judged {
			tags := objectClasses[object.class].tags
			var energies, energiesDue int
			for _, spectrum := range spectra[object.first:][:tags] {
				energies += len(spectrum.Energies)
			}
			if stored {
				energiesDue = repeats * tags
			}
			Measure("in the spectra: "+object.String(), energies).In("energies").To(Equal(energiesDue))
		}
	}
}
