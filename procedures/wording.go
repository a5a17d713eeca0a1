package procedures

import (
	"fmt"
	"math/bits"
	"strings"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const (
	// mostListed is the most events whose detectors one sentence names.
	mostListed = 4
	// mostElements is the most elements of an ME that a sentence names.
	mostElements = 5
)

// String names the events, as "an SE on detector 3 and an ME on detectors 4 and 5".
func (t Trial) String() string { return eventList(t.events()) }

// otherEvents says that the events that came are not those that were due.
func otherEvents(due, came []Event) error {
	verb := "was"
	if len(due) > 1 {
		verb = "were"
	}
	got := eventList(came) + " came"
	if len(came) > 0 && len(byKind(came)[came[0].kind]) == len(came) {
		got = fmt.Sprintf("%s came, on %s", howMany(came), whereAll(came))
	}
	return fmt.Errorf("%s %s due, but %s%s", eventList(due), verb, got, otherElement(due, came))
}

// otherElement says where the first ME departs from the one that was due, if either is too long to list.
func otherElement(due, came []Event) string {
	dueMEs, cameMEs := byKind(due)[hsl.ME], byKind(came)[hsl.ME]
	if len(dueMEs) == 0 || len(cameMEs) == 0 {
		return ""
	}
	wanted, got := dueMEs[0].paired(cameMEs[0])
	longest := max(len(wanted), len(got))
	if longest <= mostElements {
		return ""
	}
	at := func(elements []Element, i int) string {
		if i >= len(elements) {
			return "nothing"
		}
		return detectorList([]lsl.Detector{elements[i].detector})
	}
	for i := range longest {
		if at(wanted, i) != at(got, i) {
			return fmt.Sprintf("; as element %d, %s was due, got %s", i+1, at(wanted, i), at(got, i))
		}
	}
	return ""
}

func eventList(events []Event) string {
	var kinds []string
	for _, block := range byKind(events) {
		switch {
		case len(block) > mostListed:
			kinds = append(kinds, howMany(block))
		case len(block) > 0:
			kinds = append(kinds, howMany(block)+" on "+whereAll(block))
		}
	}
	if len(kinds) == 0 {
		return "nothing"
	}
	return list(kinds, "and")
}

// howMany counts events of one kind, of which there is at least one.
func howMany(block []Event) string {
	switch kind := block[0].kind; {
	case len(block) > 1:
		return counted(len(block), kind.String())
	case kind == hsl.PE:
		return "a PE"
	default:
		return "an " + kind.String()
	}
}

// whereAll names the detectors of events of one kind.
func whereAll(block []Event) string {
	var detectors []lsl.Detector
	var multiples []string
	for _, e := range block {
		if e.kind == hsl.ME {
			multiples = append(multiples, e.where())
		} else {
			detectors = append(detectors, e.detectors()...)
		}
	}
	if len(multiples) > 0 {
		return strings.Join(multiples, " and on ")
	}
	return detectorList(detectors)
}

func (e Event) where() string {
	detectors := e.detectors()
	if len(detectors) <= mostElements {
		return detectorList(detectors)
	}
	first, last := detectorName(detectors[0]), detectorName(detectors[len(detectors)-1])
	return fmt.Sprintf("detectors %s … %s (%d elements)", first, last, len(detectors))
}

// detectors leaves out the PSD tag of a PE, which goes without saying.
func (e Event) detectors() (found []lsl.Detector) {
	for _, element := range e.elements {
		found = append(found, element.detector)
	}
	if e.kind == hsl.PE {
		return found[:1]
	}
	return found
}

func detectorName(d lsl.Detector) string {
	if d == hsl.PSD {
		return "PSD"
	}
	return decimal(d)
}

func detectorList(detectors []lsl.Detector) string {
	var names []string
	for _, d := range detectors {
		names = append(names, detectorName(d))
	}
	switch {
	case len(names) == 0:
		return "no detector"
	case len(names) > 1:
		return "detectors " + list(names, "and")
	case detectors[0] == hsl.PSD:
		return "the PSD"
	default:
		return "detector " + names[0]
	}
}

// hint points to the likely cause of a wrong word: a time-out, or a few wrong bits.
func hint(sent, got hsl.Word) string {
	const mostBits = 3
	wrong := uint16(sent ^ got)
	var numbers []string
	for rest := wrong; rest != 0; rest &= rest - 1 {
		numbers = append(numbers, decimal(bits.TrailingZeros16(rest)))
	}
	switch {
	case len(numbers) == 1:
		return " (bit " + numbers[0] + ")"
	case got == hsl.TimedOut:
		return " (a time-out)"
	case len(numbers) <= mostBits:
		return " (bits " + list(numbers, "and") + ")"
	default:
		return ""
	}
}

func either[T any](values []T, word func(T) string) string {
	var words []string
	for _, v := range values {
		words = append(words, word(v))
	}
	return list(words, "or")
}

// list joins one or more items as a sentence does.
func list(items []string, conjunction string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func hex(w hsl.Word) string { return fmt.Sprintf("$%04X", uint16(w)) }

func decimal[T ~int | ~uint8 | ~uint16](n T) string { return fmt.Sprintf("%d", n) }
