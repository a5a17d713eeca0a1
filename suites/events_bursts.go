package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// The words that an SE, an ME of two tags and a PE take in a block.
const seWords, meWords, peWords = 2, 5, 3

var wordsPerEvent = [hsl.SP]int{hsl.SE: seWords, hsl.ME: meWords, hsl.PE: peWords}

// burst is so many SEs, two-tag MEs and PEs in one frame. Their energies number them.
type burst struct{ se, me, pe int }

// burstChannel is where a burst's i-th event of a kind begins. The kinds keep apart, so that each line has
// a whole period for its word.
func burstChannel(kind hsl.Kind, i int) lsl.Detector {
	const apart = 6
	return nth(i + apart*int(kind))
}

// addTo spreads the burst over most of the frame, so that it is no faster than it must be.
func (b burst) addTo(script *stimulus.Script, frame int) {
	const span = 118 * ms
	rounds := max(b.se, b.me, b.pe, 1)
	period := (span / time.Duration(rounds)).Truncate(us)
	for i := range rounds {
		at := At(frame, ms+time.Duration(i)*period)
		if i < b.se {
			script.Add(at, briefTag(burstChannel(hsl.SE, i), energy(i)))
		}
		if i < b.me {
			first, second := burstChannel(hsl.ME, i), burstChannel(hsl.ME, i+1)
			script.Add(at+period/3, briefTag(first, energy(i)), briefTag(second, energy(i)))
		}
		if i < b.pe {
			d := burstChannel(hsl.PE, i)
			script.Add(at+2*period/3, briefTag(d, energy(i)), processedPSD(d))
		}
	}
}

// burstEvents is the first events of one kind in a burst.
func burstEvents(kind hsl.Kind, count int) (due []Event) {
	for i := range count {
		switch numbered := On(burstChannel(kind, i)).Carrying(energy(i)); kind {
		case hsl.SE:
			due = append(due, SE(numbered))
		case hsl.ME:
			due = append(due, ME(numbered, On(burstChannel(kind, i+1)).Carrying(energy(i))).InAnyOrder())
		default:
			due = append(due, PE(numbered))
		}
	}
	return due
}

// burstBlock is a block that is due, with the first events of a burst.
type burstBlock struct {
	frame   int
	kind    hsl.Kind
	words   int
	partial bool
}

func (due burstBlock) judge(seen *Seen) {
	p := seen.Events(due.frame, due.frame+1)
	block, _ := blockOf(p, due.kind)
	events, energies := blockContents(p, due.kind)
	eventsDue := due.words / wordsPerEvent[due.kind]
	if due.partial {
		// A unit may cut a block short enough for the later event blocks to follow, empty.
		fewestWords := due.words - int(hsl.PE-due.kind)*hsl.BlockOverhead
		eventsDue = min(max(block.Words, fewestWords), due.words) / wordsPerEvent[due.kind]
	}

	of := fmt.Sprintf(" of the %v block of frame %d", due.kind, due.frame+1)
	wordCount := Measure("word count"+of, block.Words).In("words")
	if due.partial {
		// The manual's sizes 8201, 16399 and 24597 give the room for whole events, but not where the last is cut.
		wordCount = wordCount.Assuming("block-room")
	}
	wordCount.To(Equal(due.words))
	Flag("partial flag"+of, block.Partial).To(BeSetIf(due.partial))
	ordered := Measure("first events, in order,"+of, inOrder(energies)).In("events")
	showing(ordered, events.Compare(burstEvents(due.kind, eventsDue)...)).To(Equal(eventsDue))
}

// blockOf is a packet's first block of one kind.
func blockOf(p hsl.Packet, kind hsl.Kind) (block hsl.Block, present bool) {
	if i := slices.IndexFunc(p.Blocks, func(b hsl.Block) bool { return b.Kind == kind }); i >= 0 {
		return p.Blocks[i], true
	}
	return block, false
}

// blockContents is a packet's events of one kind, and the first energy of each.
func blockContents(p hsl.Packet, kind hsl.Kind) (events Trial, energies []hsl.Word) {
	switch kind {
	case hsl.SE:
		events.Singles = p.Singles
		for _, e := range p.Singles {
			energies = append(energies, e.Energy)
		}
	case hsl.ME:
		events.Multiples = p.Multiples
		for _, e := range p.Multiples {
			energies = append(energies, e.Elements[0].Word)
		}
	default:
		events.PSDEvents = p.PSDEvents
		for _, e := range p.PSDEvents {
			energies = append(energies, e.Energy)
		}
	}
	return events, energies
}

// inOrder is how many of the words, from the first, number themselves.
func inOrder(words []hsl.Word) int {
	for i, w := range words {
		if w != energy(i) {
			return i
		}
	}
	return len(words)
}

// energiesInOrder starts a measurement of how far a spectrum holds numbered energies, of which so many are due.
func energiesInOrder(spectrum hsl.Spectrum, count int) Measurement {
	ordered := Measure("energies, in order", inOrder(spectrum.Energies)).On(spectrum.Detector)
	return showing(ordered, CompareSpectrum(spectrum, numberedEnergies(count)))
}

func numberedEnergies(count int) []hsl.Word {
	words := make([]hsl.Word, count)
	for i := range words {
		words[i] = energy(i)
	}
	return words
}

// showing puts a comparison's difference, if it found one, beside a measurement.
func showing(m Measurement, difference error) Measurement {
	if difference == nil {
		return m
	}
	return m.Seen("%v", difference)
}
