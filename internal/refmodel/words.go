package refmodel

import (
	"cmp"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// WordMargin covers what the manual leaves open about a word's path: where its waits start, and when it is complete.
	WordMargin = 2 * time.Microsecond
	// These are the most that the acquisition may spend on an element, and on an object besides.
	// The manual gives no speed, but a unit that was this slow would be busy for a fifth of the time in orbit.
	elementTime, objectTime = 5 * time.Microsecond, 5 * time.Microsecond
	// mostDropTimes is Table 12's longest life of a word, in Tdrop.
	mostDropTimes = 3
	forEver       = time.Hour
)

// word is an energy or id on its serial line.
type word struct {
	arrives time.Duration
	value   hsl.Word
	line    lsl.Detector
	pulse   int
	// leaves is the latest time at which it is taken or dropped. It is 0 until that is known.
	leaves time.Duration
}

// wordLines are a scene's words, in order of line and then of time.
type wordLines []word

// next is the oldest word that is left on a line, or nil.
func (l wordLines) next(d lsl.Detector) *word {
	for i := range l {
		if l[i].line == d && l[i].leaves == 0 {
			return &l[i]
		}
	}
	return nil
}

// lifetime gives the time for which a word surely waits, and the time after which it is surely gone.
func (p *Prediction) lifetime() (kept, gone time.Duration) {
	tdrop, drops := p.config.Tdrop()
	if !drops {
		return forEver, forEver
	}
	drift := time.Duration(mostDropTimes * float64(tdrop.Duration()) * p.bench.Drift)
	return tdrop.Duration() - WordMargin - drift, mostDropTimes*tdrop.Duration() + WordMargin + drift
}

// TakesWords tells whether any tag could take a word from a line.
func TakesWords(c *lsl.Config, d lsl.Detector) bool {
	if d == hsl.PSD {
		return c.AssoEnablePsd && !c.RstFrontPsd && c.RouteMode < lsl.RouteAcLeft
	}
	return c.AssoEnableAfee[d] && !c.RstFrontAfee[d]
}

func (p *Prediction) sentWords() wordLines {
	words := make(wordLines, 0, len(p.Pulses))
	for i, pulse := range p.Pulses {
		if pulse.HasWord {
			arrives := (pulse.Start + pulse.Width).Duration() + max(pulse.WordDelay.Duration(), p.bench.WordTime)
			words = append(words, word{arrives: arrives, value: pulse.Word, line: lsl.Detector(pulse.Line), pulse: i})
		}
	}
	slices.SortFunc(words, func(a, b word) int { return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.arrives, b.arrives)) })
	return words
}

// collect gives each tag its word. It knows only the latest time at which the acquisition can reach each tag.
func (p *Prediction) collect() *Ambiguous {
	words := p.sentWords()
	var done time.Duration
	for _, o := range p.objects {
		closes := o[len(o)-1].at + time.Duration(p.window().most)*clock + WordMargin
		var doubt *Ambiguous
		if done, doubt = p.collectObject(o.kept(), words, max(done, closes)); doubt != nil {
			return doubt
		}
		if done > p.bench.sceneLength() {
			return &Ambiguous{o[len(o)-1].pulse, "may still be waiting when the scene ends"}
		}
	}
	return p.clearLines(words)
}

// collectObject gives the latest time at which the acquisition has done with an object.
func (p *Prediction) collectObject(o object, words wordLines, start time.Duration) (time.Duration, *Ambiguous) {
	tmiss := p.config.Tmiss().Duration()
	kept, _ := p.lifetime()
	var taken, passed [hsl.MaxElements]*word
	for i := range o {
		taken[i], passed[i] = p.offerWord(&o[i], words)
	}
	var turn, waits time.Duration
	ahead := 0
	for i, tag := range o {
		// Tags that may be simultaneous may be served in any order.
		for ; ahead < len(o) && (ahead <= i || o[ahead].at-tag.at < WordMargin/2); ahead++ {
			if waits += elementTime; taken[ahead] != nil {
				start = max(start, taken[ahead].arrives)
			} else if !o[ahead].fake {
				waits += tmiss + WordMargin
			}
		}
		turn = start + waits
		switch w := taken[i]; {
		case w != nil && turn-elementTime > w.arrives+kept:
			return 0, &Ambiguous{w.pulse, "has a word that may be dropped before it is taken"}
		case w != nil:
			w.leaves = turn
		case passed[i] != nil && passed[i].arrives < turn+WordMargin:
			return 0, &Ambiguous{passed[i].pulse, "has a word that may come on either side of Tmiss"}
		}
	}
	return turn + objectTime, nil
}

// offerWord gives a tag the oldest word on its line, if that surely comes in time. Otherwise the word is passed over.
func (p *Prediction) offerWord(tag *Element, words wordLines) (taken, passed *word) {
	if tag.fake {
		return nil, nil
	}
	_, gone := p.lifetime()
	w := words.next(tag.Detector)
	for ; w != nil && w.arrives+gone < tag.at; w = words.next(tag.Detector) {
		p.drop(w)
	}
	if w == nil || w.arrives > tag.at+p.config.Tmiss().Duration()-WordMargin-Delay(p.config, stimulus.Line(tag.Detector)) {
		p.raise(lsl.NoteTimeOut)
		p.note(missingWord, true)
		return nil, w
	}
	p.note(strayWordTaken, w.pulse != tag.pulse && p.config.RouteMode != lsl.RouteSat)
	tag.Word, tag.Received, w.leaves = w.value, true, forEver
	return w, nil
}

func (p *Prediction) drop(w *word) {
	_, gone := p.lifetime()
	w.leaves = w.arrives + gone
	p.raise(lsl.NoteDrop)
	p.note(droppedWord, true)
}

// clearLines drops the words that are left, and makes sure that no two ever wait on one line.
// The manual does not say how many can.
func (p *Prediction) clearLines(words wordLines) *Ambiguous {
	for i := range words {
		w := &words[i]
		switch {
		case !TakesWords(p.config, w.line):
			p.possible |= lsl.NoteDrop
			w.leaves = w.arrives
		case w.leaves == 0:
			p.drop(w)
		}
		if w.leaves > p.bench.sceneLength() {
			return &Ambiguous{w.pulse, "has a word that may still be waiting when the scene ends"}
		}
		if i == 0 || words[i-1].line != w.line {
			continue
		}
		if before := words[i-1]; w.arrives < max(before.leaves, before.arrives+p.bench.WordTime+WordMargin) {
			return &Ambiguous{w.pulse, "has a word that may find another on its line"}
		}
	}
	return nil
}

func (p *Prediction) raise(condition lsl.Status) {
	if p.possible |= condition; len(p.objectsAssume) == 0 {
		p.raised |= condition
	}
}
