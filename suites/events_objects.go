package suites

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// elementGap is the clocks between the tags of a [sentObject]. It fixes their order, and needs [wideWindow].
	elementGap = 16
	// A tag reaches the association between these times after it was sent, as the unit's frame counts them.
	// The manual gives neither the latency of the 8 Hz edge nor that of the cables.
	leastTagLag, mostTagLag = -5 * us, 12 * us
)

// sentObject is an object that was sent, and where it is due. Unlike an [Event], it is cheap enough to keep by the million.
type sentObject struct {
	at       time.Duration // From its frame's start.
	block    destination
	count    int
	elements [3]hsl.Element
}

func (o *sentObject) add(d lsl.Detector, w hsl.Word) {
	o.elements[o.count] = hsl.Element{Detector: d, Word: w}
	o.count++
}

// pulse is one of the object's tags, timed from its frame's start.
func (o *sentObject) pulse(i int) stimulus.Pulse {
	e, at := o.elements[i], o.at+time.Duration(i)*elementGap*clock
	if e.Detector == hsl.PSD {
		return stimulus.PSDTag(e.Word).After(at)
	}
	return briefTag(e.Detector, e.Word).After(at)
}

// scriptOf plays a list of objects in each frame.
func scriptOf(sent [][]sentObject) *stimulus.Script {
	var script stimulus.Script
	for frame, objects := range sent {
		for _, o := range objects {
			for i := range o.count {
				script.Add(At(frame, 0), o.pulse(i))
			}
		}
	}
	return &script
}

// eventClock turns a time in a frame into the times that an event may carry. Each end of that range has
// the unit's clocks in a nominal one, and the part of a unit that is added before rounding down.
type eventClock struct {
	earliest, latest struct{ rate, rounding float64 }
}

// toNearest is the rounding of a unit that gives the nearest time.
const toNearest = 0.5

func newEventClock(rate, tolerance, leastRounding, mostRounding float64) (c eventClock) {
	c.earliest.rate, c.earliest.rounding = rate*(1-tolerance), leastRounding
	c.latest.rate, c.latest.rounding = rate*(1+tolerance), mostRounding
	return c
}

// clockRate is the unit's clocks in a nominal one.
func clockRate(seen *Seen) float64 { return seen.Clocks(clock) }

func (c eventClock) times(at time.Duration) (earliest, latest hsl.Time) {
	const unitsInNanosecond = 1 / float64(time.Duration(hsl.TimeUnit)*clock)
	return hsl.Time(float64(max(at+leastTagLag, 0))*c.earliest.rate*unitsInNanosecond + c.earliest.rounding),
		hsl.Time(float64(at+mostTagLag)*c.latest.rate*unitsInNanosecond + c.latest.rounding)
}

// deltaTs is the range of the ΔT of an ME's i-th element.
func deltaTs(i int) (least, most uint8) {
	if i == 0 {
		return 0, 0
	}
	return elementGap - clearOfEdge, elementGap + clearOfEdge
}

// storedFrame holds a frame's objects against the packet that should hold them.
type storedFrame struct {
	sent   []sentObject
	packet *hsl.Packet
	clock  eventClock
}

// asDue tells whether the packet holds the events that are due, in order, and no others.
func (f storedFrame) asDue() bool {
	singles, multiples, psdEvents := f.packet.Singles, f.packet.Multiples, f.packet.PSDEvents
	for i := range f.sent {
		o := &f.sent[i]
		var stamp hsl.Time
		switch first := o.elements[0]; {
		case o.block == noBlock:
			continue
		case o.block == seBlock && len(singles) > 0 &&
			singles[0].Detector == first.Detector && singles[0].Energy == first.Word:
			stamp, singles = singles[0].Time, singles[1:]
		case o.block == peBlock && len(psdEvents) > 0 && psdEvents[0].ID == o.elements[1].Word &&
			psdEvents[0].Detector == first.Detector && psdEvents[0].Energy == first.Word:
			stamp, psdEvents = psdEvents[0].Time, psdEvents[1:]
		case o.block == meBlock && len(multiples) > 0 && o.hasElements(multiples[0].Elements):
			stamp, multiples = multiples[0].Time, multiples[1:]
		default:
			return false
		}
		if earliest, latest := f.clock.times(o.at); stamp < earliest || stamp > latest {
			return false
		}
	}
	return len(singles)+len(multiples)+len(psdEvents) == 0
}

func (o *sentObject) hasElements(came []hsl.Element) bool {
	if len(came) != o.count {
		return false
	}
	for i, e := range came {
		least, most := deltaTs(i)
		if e.Detector != o.elements[i].Detector || e.Word != o.elements[i].Word || e.DT < least || e.DT > most {
			return false
		}
	}
	return true
}

// String words the first difference. That is slow, and a [Tally] asks for it only once.
func (f storedFrame) String() string {
	var due []Event
	for _, o := range f.sent {
		if o.block != noBlock {
			due = append(due, o.event().At(allFrom(f.clock.times(o.at))...))
		}
	}
	if difference := EventsOf(*f.packet).Compare(due...); difference != nil {
		return difference.Error()
	}
	return "as due"
}

func (o *sentObject) event() Event {
	first := On(o.elements[0].Detector).Carrying(o.elements[0].Word)
	switch o.block {
	case seBlock:
		return SE(first)
	case peBlock:
		return PE(first, o.elements[1].Word)
	default:
		var elements []Element
		for i, e := range o.elements[:o.count] {
			elements = append(elements, On(e.Detector).Carrying(e.Word).WithDT(allFrom(deltaTs(i))...))
		}
		return ME(elements...)
	}
}

func allFrom[T ~uint8 | ~uint16](least, most T) (values []T) {
	for value := least; value <= most; value++ {
		values = append(values, value)
	}
	return values
}

// misstoredFrames counts the frames whose events are not exactly their objects. The manual does not say how times
// are rounded, so either way will do, if the unit keeps to it.
func misstoredFrames(sent [][]sentObject, seen *Seen) *Tally {
	var best *Tally
	fewest := len(sent) + 1
	for _, rounding := range []float64{0, toNearest} {
		wrong, count := new(Tally), 0
		for frame, objects := range sent {
			p := seen.Events(frame, frame+1)
			stored := storedFrame{objects, &p, newEventClock(clockRate(seen), oscillatorTolerance, rounding, rounding)}
			if !stored.asDue() {
				wrong.Unless(false, "frame %d: %v", frame, stored)
				count++
			}
		}
		if count < fewest {
			best, fewest = wrong, count
		}
	}
	return best
}
