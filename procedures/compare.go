package procedures

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// EventsOf is a packet's events, in the form that can be compared.
func EventsOf(p hsl.Packet) Trial {
	return Trial{Singles: p.Singles, Multiples: p.Multiples, PSDEvents: p.PSDEvents}
}

// Compare is nil if the events that came are those that are due and no others. Otherwise it words the
// first difference. The events of each kind are due in the order given, and the kinds may be mixed.
func (t Trial) Compare(due ...Event) error {
	came := t.events()
	dueIn, cameIn := byKind(due), byKind(came)
	if max(len(due), len(came)) <= mostListed {
		for kind := range hsl.SP {
			if !slices.EqualFunc(dueIn[kind], cameIn[kind], Event.sameDetectors) {
				return otherEvents(due, came)
			}
		}
	}
	for kind := range hsl.SP {
		if err := compareBlock(kind, dueIn[kind], cameIn[kind]); err != nil {
			return err
		}
	}
	return nil
}

// CompareSpectrum is nil if a spectrum holds the energies sent, in order. Otherwise it words the first difference.
func CompareSpectrum(came hsl.Spectrum, sent []hsl.Word) error {
	var count string
	if len(came.Energies) != len(sent) {
		count = fmt.Sprintf("; %s came", counted(len(came.Energies), "word"))
	}
	for i, word := range sent {
		if i < len(came.Energies) && came.Energies[i] == word {
			continue
		}
		got := "nothing"
		if i < len(came.Energies) {
			got = hex(came.Energies[i])
		}
		return fmt.Errorf("spectrum %d, word %d of %d: sent %s, got %s%s",
			came.Detector, i+1, len(sent), hex(word), got, count)
	}
	if len(came.Energies) > len(sent) {
		return fmt.Errorf("spectrum %d, word %d: sent nothing, got %s%s",
			came.Detector, len(sent)+1, hex(came.Energies[len(sent)]), count)
	}
	return nil
}

// AsDue starts a [Flag] that is set if a comparison found no difference, and otherwise shows the difference.
func AsDue(name string, difference error) Measurement {
	if difference != nil {
		return Flag(name, false).Seen("%v", difference)
	}
	return Flag(name, true)
}

func byKind(events []Event) (blocks [hsl.SP][]Event) {
	for _, e := range events {
		blocks[e.kind] = append(blocks[e.kind], e)
	}
	return blocks
}

// compareBlock compares the events of one kind, place by place.
func compareBlock(kind hsl.Kind, due, came []Event) error {
	var count string
	if len(came) != len(due) {
		count = fmt.Sprintf("; %s came in all", counted(len(came), kind.String()))
	}
	for i, event := range due {
		place := fmt.Sprintf("%v %d of %d", kind, i+1, len(due))
		if i >= len(came) || !event.sameDetectors(came[i]) {
			inItsPlace := came[i:min(i+1, len(came))]
			return fmt.Errorf("%s: %w%s", place, otherEvents(due[i:i+1], inItsPlace), count)
		}
		if difference := event.compareContents(came[i]); difference != "" {
			if len(due) == 1 {
				place = kind.String()
			}
			return fmt.Errorf("%s on %s: %s%s", place, event.where(), difference, count)
		}
	}
	if len(came) > len(due) {
		return fmt.Errorf("%v %d: %w%s", kind, len(due)+1, otherEvents(nil, came[len(due):][:1]), count)
	}
	return nil
}

// paired puts the elements of an event that is due and of one that came in the order in which they are compared.
func (e Event) paired(came Event) (due, got []Element) {
	if !e.anyOrder {
		return e.elements, came.elements
	}
	byDetector := func(a, b Element) int { return cmp.Compare(a.detector, b.detector) }
	return slices.SortedStableFunc(slices.Values(e.elements), byDetector),
		slices.SortedStableFunc(slices.Values(came.elements), byDetector)
}

func (e Event) sameDetectors(came Event) bool {
	due, got := e.paired(came)
	return slices.EqualFunc(due, got, func(a, b Element) bool { return a.detector == b.detector })
}

// compareContents words the first wrong word, ΔT or time of an event that has the right detectors.
func (e Event) compareContents(came Event) string {
	due, got := e.paired(came)
	for i, element := range due {
		difference := element.compareContents(got[i])
		switch {
		case difference == "":
		case e.kind == hsl.ME:
			return fmt.Sprintf("for %s, %s", detectorList([]lsl.Detector{element.detector}), difference)
		default:
			return difference
		}
	}
	if time := came.times[0]; !allows(e.times, time) {
		return fmt.Sprintf("time %s was due, got %d", either(e.times, decimal), time)
	}
	return ""
}

func (e Element) compareContents(came Element) string {
	if word := came.words[0]; !allows(e.words, word) {
		name := "energy"
		if e.detector == hsl.PSD {
			name = "id"
		}
		return fmt.Sprintf("sent %s %s, got %s%s", name, either(e.words, hex), hex(word), hint(e.words[0], word))
	}
	// Only an ME's elements have a ΔT.
	if len(came.deltaTs) > 0 && !allows(e.deltaTs, came.deltaTs[0]) {
		return fmt.Sprintf("ΔT %s was due, got %d", either(e.deltaTs, decimal), came.deltaTs[0])
	}
	return ""
}

func allows[T comparable](stated []T, value T) bool {
	return len(stated) == 0 || slices.Contains(stated, value)
}
