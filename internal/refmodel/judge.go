package refmodel

import (
	"fmt"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Played is a scene as it was played, with the events that came from it.
type Played struct {
	*Prediction
	// Origin is where the scene began, in the unit's clocks from the start of its frame.
	Origin float64
	Came   hsl.Packet

	// timing is the errors of its ΔTs, by kind of event.
	timing [hsl.SP]meanError
}

// Deal adds each event of a packet to the packet that its time belongs to.
func Deal(p *hsl.Packet, at func(hsl.Time) *hsl.Packet) {
	for _, e := range p.Singles {
		came := at(e.Time)
		came.Singles = append(came.Singles, e)
	}
	for _, e := range p.Multiples {
		came := at(e.Time)
		came.Multiples = append(came.Multiples, e)
	}
	for _, e := range p.PSDEvents {
		came := at(e.Time)
		came.PSDEvents = append(came.PSDEvents, e)
	}
}

// Aspect is a part of what scenes give.
type Aspect int

// The aspects. Only the events can be told apart scene by scene.
const (
	Events Aspect = iota
	Spectra
	Counts
	Status
	// Timing is the mean error of many ΔTs, which shows less than any one of them can.
	Timing
)

// Check is the result of one comparison.
type Check struct {
	Aspect Aspect
	// Quantity names the counter, the condition or the mean. It is empty for events and spectra.
	Quantity string
	Assumes  Assumptions
	// Difference is empty if all was as due. Otherwise Due and Came word both sides.
	Difference string
	Due, Came  []string
	// Scene is the index of the scene, for the events.
	Scene int
	// Lines are those that bear most on a counter or a spectrum.
	Lines []stimulus.Line
}

type judge struct {
	scenes []Played
	checks []Check
}

// Judge holds what came against the predictions for scenes that were played in order, under one configuration.
// The spectra and the second must hold all that the scenes gave, and nothing else. Either may be nil.
func Judge(scenes []Played, spectra []hsl.Spectrum, second *lsl.Second) []Check {
	if len(scenes) == 0 {
		return nil
	}
	j := judge{scenes: scenes, checks: make([]Check, 0, 2*len(scenes))}
	for i := range scenes {
		j.events(i)
	}
	j.timing()
	j.spectra(spectra)
	if second != nil {
		j.counters(&second.Counters)
		j.status(second.Status)
	}
	return j.checks
}

func (j *judge) events(scene int) {
	s := &j.scenes[scene]
	check := func(assumes Assumptions, difference string) {
		result := Check{Aspect: Events, Assumes: assumes, Scene: scene, Difference: difference}
		if difference != "" {
			result.Due, result.Came = s.describe()
		}
		j.checks = append(j.checks, result)
	}
	difference := s.compareEvents()
	check(s.EventsAssume, difference)
	switch {
	case len(s.EventsAssume) > 0:
		check(nil, s.compareDetached())
	case difference == "" && s.config.EvtSetTimeFmtPE:
		if lost, found := s.compareTimedOutIDs(); found {
			check(Assumptions{timedOutTiming}, lost)
		}
	}
}

// conditions are the notes and warnings that depend on the pulses.
var conditions = [...]lsl.Status{
	lsl.NoteTimeOut, lsl.NoteDrop, lsl.WarnCoherPeAddr, lsl.NoteItemOvf, lsl.NotePobjOvf, lsl.NoteDialPrtl,
}

func (j *judge) status(came lsl.Status) {
	var raised, possible lsl.Status
	for _, s := range j.scenes {
		raised, possible = raised|s.raised, possible|s.possible
	}
	state := func(condition, in lsl.Status) string {
		if in&condition != 0 {
			return "set"
		}
		return "clear"
	}
	for _, condition := range conditions {
		if raised&condition != possible&condition {
			continue
		}
		name := condition.String()
		result := Check{Aspect: Status, Quantity: name}
		if condition == lsl.NoteDrop && raised&condition == 0 {
			result.Assumes = Assumptions{noteDrop}
		}
		if due, got := state(condition, raised), state(condition, came); due != got {
			result.Due, result.Came = []string{name + " " + due}, []string{name + " " + got}
			result.Difference = fmt.Sprintf("%s was due to be %s, but is %s", name, due, got)
		}
		j.checks = append(j.checks, result)
	}
}

// spectra judges each spectrum once for each set of assumptions that a scene rests on.
func (j *judge) spectra(came []hsl.Spectrum) {
	sets := []Assumptions{nil}
	for _, s := range j.scenes {
		if !slices.ContainsFunc(sets, func(set Assumptions) bool { return slices.Equal(set, s.SpectraAssume) }) {
			sets = append(sets, s.SpectraAssume)
		}
	}
	for _, set := range sets {
		due := j.spectraDue(set)
		for _, spectrum := range came {
			d := spectrum.Detector
			result := Check{Aspect: Spectra, Assumes: set}
			if wanted, got := compareSpectrum(due[d], spectrum.Energies); wanted != got {
				in := fmt.Sprint(" in spectrum ", int(d))
				result.Due, result.Came = []string{wanted + in}, []string{got + in}
				result.Difference = fmt.Sprintf("spectrum %d: %s was due, got %s", d, wanted, got)
				result.Lines = []stimulus.Line{stimulus.Afee(d), stimulus.Sat(d), stimulus.ACS}
			}
			j.checks = append(j.checks, result)
		}
	}
}

// entry is a place in a spectrum. One that is open may hold any word, or none.
type entry struct {
	word hsl.Word
	open bool
}

// spectraDue leaves open whatever comes from a scene that rests on other assumptions than these.
func (j *judge) spectraDue(assumed Assumptions) (due [lsl.Detectors][]entry) {
	for _, s := range j.scenes {
		if s.SpectraAssume.Within(assumed) {
			for _, e := range s.Energies {
				due[e.Detector] = append(due[e.Detector], entry{word: e.Word})
			}
			continue
		}
		for _, in := range s.inputs {
			if d := ChannelOf(in.line); d < hsl.PSD {
				due[d] = append(due[d], entry{open: true})
			}
		}
	}
	return due
}

// compareSpectrum words the first entry that cannot be matched, and what came in its place. Both are empty if all match.
func compareSpectrum(due []entry, came []hsl.Word) (wanted, got string) {
	const nothing = "no further word"
	at := func(i int) string {
		if i >= len(came) {
			return nothing
		}
		return fmt.Sprintf("%s as word %d", hex(came[i]), i+1)
	}
	// places are how many words the entries so far may have used, and open how many more they may.
	places, open := []int{0}, 0
	var next []int
	for _, e := range due {
		if e.open {
			open++
			continue
		}
		next = next[:0]
		from := 0
		for _, place := range places {
			for from = max(from, place); from <= place+open && from < len(came); from++ {
				if came[from] == e.word {
					next = append(next, from+1)
				}
			}
		}
		if len(next) == 0 {
			return hex(e.word), at(places[0])
		}
		places, next, open = next, places, 0
	}
	if used := places[len(places)-1] + open; used < len(came) {
		return nothing, at(used)
	}
	return "", ""
}

func hex(w hsl.Word) string { return fmt.Sprintf("$%04X", uint16(w)) }
