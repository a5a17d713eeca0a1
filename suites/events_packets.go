package suites

import (
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// eotWords is the three copies of the EOT, which end every packet.
const eotWords = hsl.MinLength - hsl.BlockOverhead

func packetSpecs() {
	It("sends packets of the configured length, with every block in its place",
		Verifies("HSL-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			const frame, ofEachKind = 1, 10
			const markerWords = (int(hsl.SP) + lsl.Detectors) * hsl.BlockOverhead
			const eventWords = ofEachKind * (seWords + meWords + peWords)
			for _, length := range []uint16{hsl.MinLength, 0x2AAA, 0x5555, 0x8000} {
				dfee.Step("running with HslXferLength %d", length)
				var script stimulus.Script
				if length > hsl.MinLength {
					burst{se: ofEachKind, me: ofEachKind, pe: ofEachKind}.addTo(&script, frame)
				}
				config := configured(func(c *lsl.Config) { c.HslXferLength = length })
				seen := dfee.Acquire(Run{Config: config, Script: &script, Frames: frame + 1})

				used := 0
				if p := seen.Packets[frame]; p != nil {
					used = p.Used
				}
				due := min(markerWords+eventWords, int(length)-eotWords)
				Measure("EOT", used).In("words").Assuming("empty-spectra").To(Equal(due))
			}
		}))

	It("cuts the block that does not fit, and loses the rest",
		Verifies("HSL-02"), Needs(Pulsing), With(func(dfee *DFEE) {
			const length = 300
			// The room for each block's body, if the blocks before it are empty.
			const seRoom = length - eotWords - hsl.BlockOverhead
			const meRoom = seRoom - hsl.BlockOverhead
			const peRoom = meRoom - hsl.BlockOverhead
			const exactFit, seCut, meCut, peCut = 1, frames + 1, frames + 3, frames + 5 // Frames.

			dfee.Step("filling a 300-word packet exactly, " +
				"and in the next second overfilling it with SEs, MEs and PEs in turn")
			var script stimulus.Script
			burst{pe: peRoom / peWords}.addTo(&script, exactFit)
			burst{se: 200, me: 5, pe: 5}.addTo(&script, seCut)
			burst{se: 9, me: 100, pe: 5}.addTo(&script, meCut)
			burst{se: 10, me: 6, pe: 100}.addTo(&script, peCut)
			config := configured(func(c *lsl.Config) { c.HslXferLength = length })
			seen := dfee.Acquire(Run{Config: config, Script: &script})

			burstBlock{frame: exactFit, kind: hsl.PE, words: peRoom}.judge(seen)
			burstBlock{frame: seCut, kind: hsl.SE, words: seRoom, partial: true}.judge(seen)
			burstBlock{frame: meCut, kind: hsl.ME, words: meRoom - 9*seWords, partial: true}.judge(seen)
			burstBlock{frame: peCut, kind: hsl.PE, words: peRoom - 10*seWords - 6*meWords, partial: true}.judge(seen)

			carriedOver := 0
			for _, cut := range []int{seCut, meCut, peCut} {
				carriedOver += EventsOf(seen.Events(cut+1, cut+2)).Count()
			}
			Measure("events carried over to the next packets", carriedOver).To(BeZero())
			noted := func(second int) bool { return seen.Seconds[second].Status&lsl.NoteDialPrtl != 0 }
			Flag("NoteDialPrtl when all fitted", noted(0)).Assuming("block-room").To(BeClear())
			Flag("NoteDialPrtl when blocks were cut", noted(1)).To(BeSet())

			blocksJustFit(dfee)
		}))

	It("keeps the first 8192 words of each event table",
		Verifies("HSL-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			// Three full tables in one frame would ask more of a box than the load in orbit does.
			overflowTables(dfee, "two tables at a time",
				burst{se: tooManySEs, me: tooManyMEs, pe: fewEvents}, burst{se: fewEvents, me: tooManyMEs, pe: tooManyPEs})
		}))

	It("goes round the spectra, and resumes where it stopped",
		Verifies("HSL-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			const roomy, cramped = 4096, 100 // Packet lengths.
			const period, stagger = 500 * us, 20 * us
			sentTo := func(d lsl.Detector) int { return 40 + 7*int(d) }
			var script stimulus.Script
			for d := range detectors {
				start := At(1, ms+time.Duration(d)*stagger)
				for i := range sentTo(d) {
					script.Add(start+time.Duration(i)*period, stimulus.Tag(d, energy(i)))
				}
			}
			for _, length := range []uint16{roomy, cramped} {
				dfee.Step("sending each channel 40 to 166 energies in one frame, with a %d-word packet", length)
				config := configured(spectraAlone)
				config.HslXferLength = length
				seen := dfee.Acquire(Run{Config: config, Script: &script})

				stored := seen.All()
				for _, spectrum := range stored.Spectra {
					sent := sentTo(spectrum.Detector)
					energiesInOrder(spectrum, sent).To(Equal(sent))
				}
				partial := slices.DeleteFunc(stored.Blocks, func(b hsl.Block) bool { return !b.Partial })
				partialDue := BeZero()
				if length == cramped {
					partialDue = BeAtLeast(1)
				}
				Measure("partial blocks", len(partial)).To(partialDue)
				Bit(lsl.NoteDialPrtl, seen.Status).To(BeSetIf(length == cramped))
				if first := seen.Packets[0]; length == roomy && first != nil && len(first.Spectra) > 0 {
					Measure("first spectrum of the loop", first.Spectra[0].Detector).To(BeZero())
				}
			}
			spectraJustFit(dfee)
		}))

	It("buffers 8192 energies for each spectrum",
		Verifies("HSL-05"), Needs(Pulsing), With(func(dfee *DFEE) {
			fillSpectra(dfee)

			const tooMany = 8500
			dfee.Step("sending one channel %d energies", tooMany)
			dfee.Assuming("spectrum-overflow")
			var script stimulus.Script
			fillSpectrum(dfee, &script, 0, 0, tooMany)
			seen := dfee.Acquire(Run{Config: configured(spectraAlone), Script: &script})
			allowForOverflow(dfee, seen)
			// A unit that drains the buffer as it fills may keep more.
			spectrum := seen.All().Spectra[0]
			due := min(max(len(spectrum.Energies), hsl.MaxBlock), tooMany)
			energiesInOrder(spectrum, due).To(And(BeAtLeast(hsl.MaxBlock), BeAtMost(tooMany)))
		}))
}

// These numbers of events overflow their tables, and the last is far from it.
const tooManySEs, tooManyMEs, tooManyPEs, fewEvents = 4200, 1700, 2800, 3

// overflowTables sends each burst to both of the double buffers, and a few events in each buffer's next turn.
func overflowTables(dfee *DFEE, which string, bursts ...burst) {
	const length = 24597
	dfee.Step("overflowing %s in an even and an odd frame, with the %d-word packet that holds all three", which, length)
	few := burst{se: fewEvents, me: fewEvents, pe: fewEvents}
	var sent []burst
	for _, b := range bursts {
		sent = append(sent, b, b, few, few)
	}
	var script stimulus.Script
	for frame, b := range sent {
		b.addTo(&script, frame)
	}
	config := configured(func(c *lsl.Config) { c.HslXferLength = length })
	seen := dfee.Acquire(Run{Config: config, Script: &script})

	allowForOverflow(dfee, seen)
	for frame, b := range sent {
		for kind := range hsl.SP {
			burstBlock{frame: frame, kind: kind, words: min(b.count(kind)*wordsPerEvent[kind], hsl.MaxBlock)}.judge(seen)
		}
	}
}

// spectrumPeriod fills a spectrum buffer within a frame, if the bit rate allows.
func spectrumPeriod(dfee *DFEE) time.Duration { return max(14*us, dfee.Profile().Words.WordTime()+us) }

// fillSpectrum sends a channel numbered energies. Those that the bit rate leaves no time for follow in the next frame.
func fillSpectrum(dfee *DFEE, script *stimulus.Script, d lsl.Detector, frame, count int) {
	period := spectrumPeriod(dfee)
	perFrame := int((lsl.FramePeriod - 2*ms) / period)
	for i := range count {
		script.Add(At(frame+i/perFrame, ms+time.Duration(i%perFrame)*period), briefTag(d, energy(i)))
	}
}

// spectraAlone stores a lone tag's energy in its spectrum, and not as an SE.
func spectraAlone(c *lsl.Config) { c.SpeStorageMode, c.EvtKeepSE = lsl.SpeAll, false }
