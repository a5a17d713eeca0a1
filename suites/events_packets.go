package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// burst fills a frame with so many SEs, two-tag MEs and PEs. Their energies number them.
func burst(script *stimulus.Script, frame int, counts [hsl.SP]int) {
	const period = 28 * us
	for i := range slices.Max(counts[:]) {
		at := At(frame, ms+time.Duration(i)*period)
		if i < counts[hsl.SE] {
			script.Add(at, briefTag(nth(i), energy(i)))
		}
		if i < counts[hsl.ME] {
			script.Add(at+9*us, briefTag(nth(i), energy(i)), briefTag(nth(i+1), energy(i)))
		}
		if i < counts[hsl.PE] {
			script.Add(at+18*us, briefTag(nth(i), energy(i)), processedPSD(nth(i)))
		}
	}
}

// expectBlock judges one block of a frame's packet, whose events must be the first of a burst.
func expectBlock(seen *Seen, frame int, kind hsl.Kind, words int, partial bool, assumptions ...string) {
	p := seen.Events(frame, frame+1)
	var block hsl.Block
	if i := slices.IndexFunc(p.Blocks, func(b hsl.Block) bool { return b.Kind == kind }); i >= 0 {
		block = p.Blocks[i]
	}
	var energies []hsl.Word
	switch kind {
	case hsl.SE:
		for _, e := range p.Singles {
			energies = append(energies, e.Energy)
		}
	case hsl.ME:
		for _, e := range p.Multiples {
			energies = append(energies, e.Elements[0].Word)
		}
	default:
		for _, e := range p.PSDEvents {
			energies = append(energies, e.Energy)
		}
	}
	of := fmt.Sprintf(" of the %v block of frame %d", kind, frame+1)
	Measure("word count"+of, block.Words).In("words").Assuming(assumptions...).To(Equal(words))
	Flag("partial flag"+of, block.Partial).Assuming(assumptions...).To(BeSetIf(partial))
	Measure("first events, in order,"+of, inOrder(energies)).In("events").Assuming(assumptions...).To(Equal(words / [...]int{2, 5, 3}[kind]))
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

func packetSpecs() {
	It("sends packets of the configured length, with every block in its place", Verifies("HSL-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, length := range []uint16{9, 0x2AAA, 0x5555, 0x8000} {
			dfee.Step("running with HslXferLength %d", length)
			var script stimulus.Script
			if length > 9 {
				burst(&script, 1, [...]int{10, 10, 10})
			}
			seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.HslXferLength = length }), Script: &script})
			used := 0
			if p := seen.Packets[1]; p != nil {
				used = p.Used
			}
			Measure("EOT", used).In("words").Assuming("hsl", "empty-spectra").To(Equal(min(int(length)-3, 22*6+10*(2+5+3))))
		}
	}))

	It("cuts the block that does not fit, and loses the rest", Verifies("HSL-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		const length, body = 300, 300 - 3 - 6
		dfee.Step("filling a 300-word packet exactly, and in the next second overfilling it with SEs, MEs and PEs in turn")
		var script stimulus.Script
		burst(&script, 1, [...]int{0, 0, (body - 12) / 3})
		burst(&script, frames+1, [...]int{200, 5, 5})
		burst(&script, frames+3, [...]int{9, 100, 5})
		burst(&script, frames+5, [...]int{10, 6, 100})
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.HslXferLength = length }), Script: &script})
		expectBlock(seen, 1, hsl.PE, body-12, false)
		expectBlock(seen, frames+1, hsl.SE, body, true, "block-room")
		expectBlock(seen, frames+3, hsl.ME, body-6-18, true, "block-room")
		expectBlock(seen, frames+5, hsl.PE, body-12-20-30, true, "block-room")
		leftovers := 0
		for _, frame := range []int{frames + 2, frames + 4, frames + 6} {
			p := seen.Events(frame, frame+1)
			leftovers += len(p.Singles) + len(p.Multiples) + len(p.PSDEvents)
		}
		Measure("events carried over to the next packets", leftovers).To(BeZero())
		Flag("NoteDialPrtl when all fitted", seen.Seconds[0].Status&lsl.NoteDialPrtl != 0).Assuming("block-room").To(BeClear())
		Flag("NoteDialPrtl when blocks were cut", seen.Seconds[1].Status&lsl.NoteDialPrtl != 0).To(BeSet())
	}))

	It("keeps the first 8192 words of each event table", Verifies("HSL-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("overflowing all three tables in an even and an odd frame, with the 24597-word packet that holds them")
		var script stimulus.Script
		for _, frame := range []int{2, frames + 3} { // Both of the double buffers.
			burst(&script, frame, [...]int{4200, 1700, 2800})
			burst(&script, frame+2, [...]int{3, 3, 3})
		}
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.HslXferLength = 24597 }), Script: &script})
		for kind, size := range [...]int{2, 5, 3} {
			for _, frame := range []int{2, frames + 3} {
				expectBlock(seen, frame, hsl.Kind(kind), hsl.MaxBlock, false)
				expectBlock(seen, frame+2, hsl.Kind(kind), 3*size, false)
			}
		}
	}))

	It("goes round the spectra, and resumes where it stopped", Verifies("HSL-04"), Needs(Pulsing), With(func(dfee *DFEE) {
		count := func(d lsl.Detector) int { return 40 + 7*int(d) }
		var script stimulus.Script
		for d := range detectors {
			for i := range count(d) {
				script.Add(At(1, ms+time.Duration(i)*500*us+time.Duration(d)*20*us), stimulus.Tag(d, energy(i)))
			}
		}
		for _, length := range []uint16{4096, 100} {
			dfee.Step("sending each channel 40 to 166 energies in one frame, with a %d-word packet", length)
			config := configured(func(c *lsl.Config) { c.HslXferLength, c.SpeStorageMode, c.EvtKeepSE = length, lsl.SpeAll, false })
			seen := dfee.Acquire(Run{Config: config, Script: &script})
			for _, s := range seen.All().Spectra {
				Measure("energies, in order", inOrder(s.Energies)).On(s.Detector).Seen("of %d", len(s.Energies)).To(Equal(count(s.Detector)))
			}
			Measure("partial blocks", len(slices.DeleteFunc(seen.All().Blocks, func(b hsl.Block) bool { return !b.Partial }))).
				To(map[bool]OmegaMatcher{true: BeAtLeast(1), false: BeZero()}[length == 100])
			Bit(lsl.NoteDialPrtl, seen.Status).To(BeSetIf(length == 100))
			if p := seen.Packets[0]; length == 4096 && p != nil && len(p.Spectra) > 0 {
				Measure("first spectrum of the loop", p.Spectra[0].Detector).To(BeZero())
			}
		}
	}))

	It("buffers 8192 energies for each spectrum", Verifies("HSL-05"), Needs(Pulsing), With(func(dfee *DFEE) {
		const sent = 8500
		dfee.Step("sending each channel in turn %d energies within a frame", sent)
		var script stimulus.Script
		for d := range detectors {
			for i := range sent {
				script.Add(At(3*int(d), ms+time.Duration(i)*14*us), briefTag(d, energy(i)))
			}
		}
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.SpeStorageMode, c.EvtKeepSE = lsl.SpeAll, false }), Script: &script})
		for _, s := range seen.All().Spectra {
			// A real unit drains the buffer as it fills, and so may keep more.
			Measure("energies, in order", inOrder(s.Energies)).On(s.Detector).Assuming("swap").To(And(BeAtLeast(hsl.MaxBlock), BeAtMost(sent)))
		}
	}))
}
