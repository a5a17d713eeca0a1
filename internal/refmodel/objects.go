package refmodel

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// queueRoom is the labels and tags that a scene may put in the object queue. Table 12 implies room for 64.
const queueRoom = 56

// object is a chain of tags, in the order in which they were meant to come.
type object []Element

// kept is the tags that become elements.
func (o object) kept() object { return o[:min(len(o), hsl.MaxElements)] }

// unit is the clocks in one unit of the window and of ΔT.
func (p *Prediction) unit() int {
	if p.config.LowResMode {
		return 2
	}
	return 1
}

// window gives the greatest distance at which two tags surely join, and the greatest at which they may.
// The manual does not say how LowResMode rounds.
func (p *Prediction) window() span {
	joins := int(p.config.AssoMultWinSize) * p.unit()
	return span{joins, joins + p.unit() - 1}
}

func (p *Prediction) associate() *Ambiguous {
	const nearEdge = 2 // Clocks.
	window, first := p.window(), 0
	for i := 1; i <= len(p.tags); i++ {
		if i < len(p.tags) {
			gap := p.bench.apart(p.tags[i-1].instant, p.tags[i].instant)
			if gap.most <= window.least {
				p.note(tagsTogether, gap.least <= 0)
				p.note(justJoined, gap.most > window.least-nearEdge)
				continue
			}
			p.note(justParted, gap.least <= window.most+nearEdge)
		}
		o := object(p.tags[first:i])
		if doubt := p.checkOverflow(o); doubt != nil {
			return doubt
		}
		if doubt := p.checkParted(o, p.tags[i:]); doubt != nil {
			return doubt
		}
		p.objects, first = append(p.objects, o), i
	}
	if len(p.objects)+len(p.tags) > queueRoom {
		return &Ambiguous{p.tags[len(p.tags)-1].pulse, "may find the object queue full"}
	}
	return nil
}

// checkOverflow lets an object have too many tags only if it is sure which of them come first.
func (p *Prediction) checkOverflow(o object) *Ambiguous {
	if len(o) <= hsl.MaxElements {
		return nil
	}
	if p.fakesPSD() || !p.bench.surelyBefore(o[hsl.MaxElements-1].instant, o[hsl.MaxElements].instant) {
		return &Ambiguous{o[len(o)-1].pulse, "overfills its object, and the manual does not say what is kept"}
	}
	p.raise(lsl.NoteItemOvf)
	p.objectsAssume = p.objectsAssume.and(itemOverflow)
	return nil
}

// checkParted looks at every pair, since a fake tag has more slack than its neighbours.
func (p *Prediction) checkParted(o object, later []Element) *Ambiguous {
	for _, next := range later {
		for _, tag := range o {
			if p.bench.apart(tag.instant, next.instant).least <= p.window().most {
				return &Ambiguous{next.pulse, "may be on either side of the window"}
			}
		}
	}
	return nil
}

// stallRisk refuses whatever could be the P-PA event, whose pattern the manual does not give: a PSD tag beside an AFEE
// tag, anywhere after another PSD tag of the same chain. It counts the tags of lines that are switched off too.
func (p *Prediction) stallRisk(tags []Element) *Ambiguous {
	const beside = 2 // Units.
	afterPSD, reach := false, instant{}
	for i, tag := range tags {
		widened := instant{tag.at, p.bench.trailing(0).slack + fakeTagLeeway}
		if i > 0 && p.bench.apart(reach, widened).least > p.window().most {
			afterPSD = false
		}
		if reach = widened; tag.Detector != hsl.PSD {
			continue
		}
		if afterPSD && slices.ContainsFunc(tags, func(other Element) bool {
			gap := p.bench.apart(tag.instant, other.instant)
			return other.Detector != hsl.PSD && gap.least <= beside*p.unit() && gap.most >= -beside*p.unit()
		}) {
			return &Ambiguous{tag.pulse, "could make the P-PA event"}
		}
		afterPSD = true
	}
	return nil
}
