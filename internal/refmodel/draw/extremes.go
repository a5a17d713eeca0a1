package draw

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// crowd has many lines rise together and fall together, either at the connectors or behind the delay lines.
// Some lines stay quiet, so that a pulse that the others induce in them is seen.
func (s *Scenes) crowd(at time.Duration) {
	atConnectors, oneWord := s.oneIn(2), s.oneIn(2)
	width := s.between(s.leastWidth(), min(2*us, s.inTime()-s.bench.WordTime))
	add := func(p stimulus.Pulse) {
		if atConnectors {
			s.add(at+refmodel.Delay(s.config, p.Line), p.Lasting(width))
		} else {
			s.add(at, p.Lasting(width))
		}
	}
	channels := s.channels[:lsl.Detectors-s.random.IntN(3)]
	nominal := !s.oneIn(4) || s.config.RouteMode == lsl.RouteSat
	saturating := !nominal || s.oneIn(4) || s.config.RouteMode == lsl.RouteSat
	word := s.energy(0)
	for _, channel := range channels {
		d := lsl.Detector(channel)
		if !oneWord {
			word = s.energy(d)
		}
		if nominal {
			add(stimulus.Tag(d, word))
		}
		if saturating {
			add(stimulus.Saturation(d))
		}
	}
	if s.oneIn(3) {
		add(stimulus.PSDTag(hsl.ID(true, uint16(word), lsl.Detector(channels[0]))))
	}
	if s.oneIn(4) {
		add(stimulus.Shield(width))
	}
}

// overfill makes an object of more than 31 tags. A gate may cover the first 31, or some of the others, or all.
func (s *Scenes) overfill() {
	const start, mostExtra, margin = 100 * us, 6, 2 * us
	live, longest := s.liveChannels(), s.window()-s.bench.Slack()-clock
	length := hsl.MaxElements + 1 + s.random.IntN(mostExtra)
	afterEdge := hsl.MaxElements + s.random.IntN(length-hsl.MaxElements)
	at, edge := start, start
	for i := range length {
		d := lsl.Detector(live[i%len(live)])
		tag := stimulus.Tag(d, s.energy(d)).Lasting(s.leastWidth())
		if i >= len(live) {
			tag = tag.WithoutWord()
		}
		if i == afterEdge {
			edge, at = at+longest/2, at+longest
		} else {
			at += s.between(longest/3, longest)
		}
		s.add(at, tag)
	}
	coverUntil := func(closes time.Duration) {
		width := max(closes-start, time.Duration(s.config.XtndThresh)*clock) + margin
		s.add(closes-width-time.Duration(4*int(s.config.XtndGateAbove)-1)*clock, stimulus.Shield(width))
	}
	switch s.random.IntN(4) {
	case 0:
		s.add(edge, stimulus.Shield(at-edge+margin))
	case 1:
		coverUntil(edge)
	case 2:
		coverUntil(at + margin)
	}
}

// nearPowerOfTwo is a time at which a counter of clocks that is too short has just wrapped, or is about to.
func (s *Scenes) nearPowerOfTwo(mostBits int) time.Duration {
	const leastBits, justBefore, justAfter = 5, -2 * clock, 12 * clock
	return clock<<(leastBits+s.random.IntN(mostBits-leastBits+1)) + s.between(justBefore, justAfter)
}

// lasting holds lines high for about a power of two of clocks, or leaves them all quiet for that long.
func (s *Scenes) lasting(at time.Duration) {
	const mostBits = 14 // That is 819 µs.
	length := s.nearPowerOfTwo(mostBits)
	switch s.random.IntN(3) {
	case 0: // Tags come just before the pulse ends, and about the end of its gate.
		s.add(at, stimulus.Shield(length))
		s.afeeTag(at+length-us, s.channel())
		s.afeeTag(at+length+s.between(2*us, 60*us), s.channel())
	case 1:
		s.object(s.object(at) + length)
	default:
		if s.missingWords || s.config.RouteMode != lsl.RouteSat {
			s.add(at, stimulus.Saturation(s.channel()).Lasting(s.nearPowerOfTwo(mostBits)))
		}
		d := s.channel()
		for _, tag := range []stimulus.Pulse{stimulus.Tag(d, s.energy(d)), stimulus.PSDTag(hsl.ID(true, 1, d))} {
			switch tag = tag.Lasting(s.nearPowerOfTwo(mostBits)); {
			case tag.Width.Duration()+s.bench.WordTime+refmodel.Delay(s.config, tag.Line) < s.inTime():
				s.add(at, tag)
			case s.missingWords: // Its word could only come late.
				s.add(at, tag.WithoutWord())
			}
			at += s.step()
		}
	}
}
