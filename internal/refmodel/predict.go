package refmodel

import (
	"fmt"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// SceneLength is the time from a scene's origin by which the unit must be idle again, with no word left waiting.
const SceneLength = 1800 * time.Microsecond

// The assumptions that a prediction may rest on.
const (
	routing        = "routing"
	fakeTagFlags   = "fake-tag-flags"
	fakeTagCount   = "fake-tag-count"
	fakeTagVeto    = "fake-tag-veto"
	demotion       = "demotion"
	demotedCount   = "demoted-count"
	demotedSpectra = "demoted-spectra"
	gateOverlap    = "gate-overlap"
	resets         = "resets"
	noteDrop       = "note-drop"
	itemOverflow   = "item-overflow"
	timedOutTiming = "timed-out-timing"
)

// Assumptions are ids of fixtures/assumptions.toml, in order.
type Assumptions []string

func (a Assumptions) and(ids ...string) Assumptions {
	for _, id := range ids {
		if i, found := slices.BinarySearch(a, id); !found {
			a = slices.Insert(slices.Clone(a), i, id)
		}
	}
	return a
}

// Within tells whether each of the assumptions is one of the others.
func (a Assumptions) Within(others Assumptions) bool {
	return !slices.ContainsFunc(a, func(id string) bool { return !slices.Contains(others, id) })
}

// Ambiguous says that a sound unit could make more than one thing of a scene.
type Ambiguous struct {
	// Pulse is the index of a pulse that has a part in it.
	Pulse int
	Cause string
}

func (a *Ambiguous) Error() string { return fmt.Sprintf("pulse %d %s", a.Pulse+1, a.Cause) }

// Prediction is what a unit must make of one scene.
type Prediction struct {
	// Pulses are the scene. Their starts count from its origin, as they reach the unit.
	Pulses []stimulus.Pulse
	// Events are in order of time.
	Events []Event
	// Energies go to the spectra, in order of time.
	Energies []Element
	// EventsAssume and SpectraAssume are what those two rest on.
	EventsAssume, SpectraAssume Assumptions
	// Corners are the corner cases that the scene holds.
	Corners Corner

	config *lsl.Config
	bench  Bench

	inputs     []input
	gates      []gate
	classGates [classes]gateCount
	tags       []Element
	objects    []object
	// objectsAssume is what the very make-up of the objects rests on.
	objectsAssume Assumptions

	demoted, surelyDemoted int
	// raised are the conditions that the scene must raise, and possible those that it may.
	raised, possible lsl.Status
}

// Event is an event that is due. A PE's elements are its AFEE tag and then its PSD tag.
type Event struct {
	Kind     hsl.Kind
	Elements []Element
	begins   time.Duration
}

// Element is a tag that reaches the association, with the word that it gets.
type Element struct {
	Detector lsl.Detector
	Word     hsl.Word
	// Received is false for a word that timed out, and for the id of a fake PSD tag.
	Received bool

	instant
	pulse       int
	fake, gated bool
}

// Predict works out what a scene gives. Its error is an [*Ambiguous]. The configuration must hold no state machine in
// reset, and must not change while the prediction is in use.
func Predict(config *lsl.Config, bench Bench, pulses []stimulus.Pulse) (*Prediction, error) {
	p := &Prediction{Pulses: pulses, config: config, bench: bench}
	for _, stage := range [...]func() *Ambiguous{p.align, p.buildGates, p.route, p.associate, p.collect} {
		if doubt := stage(); doubt != nil {
			return nil, doubt
		}
	}
	p.store()
	return p, nil
}

// Words is the room that the scene takes in an HSL packet.
func (p *Prediction) Words() int {
	words := len(p.Energies)
	for _, e := range p.Events {
		words += 2*len(e.Elements) + 1
	}
	return words
}
