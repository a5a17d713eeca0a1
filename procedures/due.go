package procedures

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Element is a tag that is due in an event. Only what is stated of it is compared.
type Element struct {
	detector lsl.Detector
	words    []hsl.Word
	deltaTs  []uint8
}

// On is a tag on a detector, or on [hsl.PSD].
func On(d lsl.Detector) Element { return Element{detector: d} }

// Carrying states the tag's energy or PSD id. If several are given, any one of them will do.
func (e Element) Carrying(words ...hsl.Word) Element {
	e.words = words
	return e
}

// WithDT states the ΔT of an ME's element as the packet holds it, which for the first element is a code.
// If several are given, any one of them will do.
func (e Element) WithDT(deltaTs ...uint8) Element {
	e.deltaTs = deltaTs
	return e
}

// Event is an event that is due, for [Trial.Compare]. Only what is stated of it is compared.
//
//	SE(On(11).Carrying(0x4070))
//	ME(On(3), On(4)).InAnyOrder().At(36)
type Event struct {
	kind     hsl.Kind
	elements []Element // A PE has two: its AFEE tag, and then its PSD tag.
	times    []hsl.Time
	anyOrder bool
}

// SE is a single event.
func SE(tag Element) Event { return Event{kind: hsl.SE, elements: []Element{tag}} }

// ME is a multiple event, with its elements in the packet's order.
func ME(elements ...Element) Event { return Event{kind: hsl.ME, elements: elements} }

// PE is a PSD event. If any ids are given, it must have one of them.
func PE(tag Element, ids ...hsl.Word) Event {
	return Event{kind: hsl.PE, elements: []Element{tag, On(hsl.PSD).Carrying(ids...)}}
}

// At states the event's time. If several are given, any one of them will do.
func (e Event) At(times ...hsl.Time) Event {
	e.times = times
	return e
}

// InAnyOrder lets an ME's elements come in any order, except that those of one detector keep theirs.
func (e Event) InAnyOrder() Event {
	e.anyOrder = e.kind == hsl.ME
	return e
}

// events states the trial's events in full, so that what came and what is due have one form.
func (t Trial) events() (all []Event) {
	for _, e := range t.Singles {
		all = append(all, SE(On(e.Detector).Carrying(e.Energy)).At(e.Time))
	}
	for _, m := range t.Multiples {
		var elements []Element
		for _, e := range m.Elements {
			elements = append(elements, On(e.Detector).Carrying(e.Word).WithDT(e.DT))
		}
		all = append(all, ME(elements...).At(m.Time))
	}
	for _, e := range t.PSDEvents {
		all = append(all, PE(On(e.Detector).Carrying(e.Energy), e.ID).At(e.Time))
	}
	return all
}
