package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// fit is a block that leaves so many words of the packet to spare, or lacks so many if that is negative.
type fit struct {
	kind  hsl.Kind
	spare int
}

func (f fit) String() string { return fmt.Sprintf("%v block, %d words to spare", f.kind, f.spare) }

// spareAfter is the room that a packet has left after a burst's block of one kind.
func (b burst) spareAfter(last hsl.Kind, length int) int {
	spare := length - eotWords
	for kind := range last + 1 {
		spare -= hsl.BlockOverhead + b.count(kind)*wordsPerEvent[kind]
	}
	return spare
}

func (b burst) count(kind hsl.Kind) int { return [hsl.SP]int{b.se, b.me, b.pe}[kind] }

// burstFor finds a burst with events of every kind that gives this fit.
func (f fit) burstFor(length int) (b burst, found bool) {
	const mostOfOthers = 3
	for b.se = 1; b.se < length; b.se++ {
		for b.me = 1; b.me <= mostOfOthers; b.me++ {
			for b.pe = 1; b.pe <= mostOfOthers; b.pe++ {
				if b.spareAfter(f.kind, length) == f.spare {
					return b, true
				}
			}
		}
	}
	return b, false
}

// blocksJustFit takes each event block from three words too long to where the next block's markers fit after it.
func blocksJustFit(dfee *DFEE) {
	var left []fit
	coverage := evidence.NewCoverage("room after an event block")
	for kind := range hsl.SP {
		for spare := -3; spare <= hsl.BlockOverhead+1; spare++ {
			left = append(left, fit{kind, spare})
			coverage.Missed = append(coverage.Missed, fit{kind, spare}.String())
		}
	}
	// An SE has two words, so it takes an even and an odd packet to reach every fit.
	for _, length := range []int{127, 128} {
		dfee.Step("sending blocks that just fit a %d-word packet, and that just do not", length)
		var bursts []burst
		var script stimulus.Script
		left = slices.DeleteFunc(left, func(f fit) bool {
			b, found := f.burstFor(length)
			if found {
				b.addTo(&script, len(bursts))
				bursts = append(bursts, b)
				coverage.Reach(f.String())
			}
			return found
		})
		config := configured(func(c *lsl.Config) { c.HslXferLength = uint16(length) })
		judgeFits(dfee.Acquire(Run{Config: config, Script: &script, Frames: len(bursts)}), bursts, length)
	}
	campaign.Current().Cover(coverage)
}

func judgeFits(seen *Seen, bursts []burst, length int) {
	var spoilt, unflagged, miscut Tally
	for frame, b := range bursts {
		p := seen.Events(frame, frame+1)
		for kind := range hsl.SP {
			f := fit{kind, b.spareAfter(kind, length)}
			block, present := blockOf(p, kind)
			events, _ := blockContents(p, kind)
			room := b.count(kind)*wordsPerEvent[kind] + f.spare
			if f.spare >= 0 { // The manual's sizes 8201, 16399 and 24597 leave nothing to spare either.
				spoilt.Add(events.Compare(burstEvents(kind, b.count(kind))...), "%v", f)
				spoilt.Unless(!block.Partial, "%v: it is flagged partial", f)
				continue
			}
			unflagged.Unless(block.Partial || block.Words == 0, "%v: it has %d words", f, block.Words)
			miscut.Unless(present == (room >= 0) && block.Words == max(room, 0) && block.Partial == present,
				"%v: it has %d words, with room for %d", f, block.Words, room)
		}
	}
	spoilt.Measure("blocks that fit, but are not whole").To(BeZero())
	unflagged.Measure("cut blocks that are not flagged partial").To(BeZero())
	miscut.Measure("blocks that are not cut where the room ends").Assuming("block-room").To(BeZero())
}

// spectraJustFit sends frames whose energies just fit the packet with all 19 SP blocks, and just do not.
func spectraJustFit(dfee *DFEE) {
	const length, reach, framesApart = 200, 3, 2
	const room = length - eotWords - (int(hsl.SP)+lsl.Detectors)*hsl.BlockOverhead
	dfee.Step("sending %d to %d energies in a frame, where a %d-word packet has room for %d",
		room-reach, room+reach, length, room)
	var script stimulus.Script
	var sent [lsl.Detectors][]hsl.Word
	frame := 0
	for count := room - reach; count <= room+reach; count++ {
		for i := range count {
			d := nth(i)
			w := energy(len(sent[d]))
			sent[d] = append(sent[d], w)
			script.Add(At(frame, 50*ms+time.Duration(i)*objectPeriod), briefTag(d, w))
		}
		frame += framesApart
	}
	config := configured(spectraAlone)
	config.HslXferLength = length
	seen := dfee.Acquire(Run{Config: config, Script: &script, Frames: frame})

	var spoilt Tally
	for d, spectrum := range seen.All().Spectra {
		spoilt.Add(CompareSpectrum(spectrum, sent[d]), "channel %d", d)
	}
	spoilt.Measure("spectra that differ from the energies sent").To(BeZero())
}
