package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// walkingWords is a 1 and then a 0 in each of the 16 bits.
func walkingWords() (words []hsl.Word) {
	for bit := range 16 {
		words = append(words, 1<<bit, ^hsl.Word(1<<bit))
	}
	return words
}

// notableWords could be mistaken for something else: a time-out, an idle line, a marker or the id of a gate's edge.
func notableWords(profile *lsl.Profile) []hsl.Word {
	const partialEOB = 0x8000 | hsl.MaxBlock
	markers := profile.HSL
	words := []hsl.Word{hsl.TimedOut, 0xFFFF, 0x5555, 0xAAAA, 0x00FF, 0xFF00, hsl.GateID, partialEOB}
	for _, marker := range []uint16{markers.SE, markers.ME, markers.PE, markers.Fill} {
		words = append(words, hsl.Word(marker))
	}
	for d := range detectors {
		words = append(words, hsl.Word(markers.SP)+hsl.Word(d))
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// wordCarrier is an event that is sent for the sake of its words.
type wordCarrier struct {
	kind   hsl.Kind
	pulses []stimulus.Pulse
}

// carriersOf puts a word on a channel in an SE, a PE and an ME. The last two have it as their PSD id too.
func carriersOf(d lsl.Detector, w hsl.Word) []wordCarrier {
	own, neighbour, psd := stimulus.Tag(d, w), stimulus.Tag(nth(int(d)+1), ^w), stimulus.PSDTag(w)
	return []wordCarrier{
		{hsl.SE, pattern(own)},
		{hsl.PE, pattern(own, psd)},
		{hsl.ME, pattern(own, neighbour, psd.After(200*ns))},
	}
}

// due is the event with the word of one pulse alone stated, so that a difference is about that pulse's line.
func (c wordCarrier) due(judged stimulus.Pulse) Event {
	var elements []Element
	for _, p := range c.pulses {
		element := On(lsl.Detector(p.Line))
		if p == judged {
			element = element.Carrying(p.Word)
		}
		elements = append(elements, element)
	}
	switch {
	case c.kind == hsl.SE:
		return SE(elements[0])
	case c.kind == hsl.ME:
		return ME(elements...).InAnyOrder()
	case judged.Line == stimulus.PSD:
		return PE(elements[0], judged.Word)
	default:
		return PE(elements[0])
	}
}

// wordsByLine is the word that each channel and the PSD gave in a trial, in whatever event.
func wordsByLine(t Trial) map[lsl.Detector]hsl.Word {
	words := map[lsl.Detector]hsl.Word{}
	for _, e := range t.Singles {
		words[e.Detector] = e.Energy
	}
	for _, e := range t.PSDEvents {
		words[e.Detector], words[hsl.PSD] = e.Energy, e.ID
	}
	for _, m := range t.Multiples {
		for _, e := range m.Elements {
			words[e.Detector] = e.Word
		}
	}
	return words
}

func wordSpecs() {
	It("passes on every bit of every energy and PSD id",
		Verifies("EVT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("walking a 1 and a 0 through each channel's energy and the PSD id, " +
				"and sending $0000, $FFFF and the marker words, in SEs, MEs, PEs and spectra")
			notable := notableWords(dfee.Profile())
			var carriers []wordCarrier
			for d := range detectors {
				for _, w := range append(walkingWords(), notable...) {
					carriers = append(carriers, carriersOf(d, w)...)
				}
			}
			config := configured(func(c *lsl.Config) {
				c.EvtForceProcPE = true
				c.SpeStorageMode = lsl.SpeAll
				c.AssoMultWinSize = 12
			})
			trials, seen := dfee.Trials(config, patterns(len(carriers), func(i int) []stimulus.Pulse {
				return carriers[i].pulses
			}))

			var sent [hsl.PSD + 1][]hsl.Word
			var altered [hsl.PSD + 1]Tally
			for i, t := range trials {
				got := wordsByLine(t)
				for _, p := range carriers[i].pulses {
					line := lsl.Detector(p.Line)
					sent[line] = append(sent[line], p.Word)
					// A line whose word came is not blamed for another line's fault in the same event.
					if word, came := got[line]; !came || word != p.Word {
						altered[line].Add(t.Compare(carriers[i].due(p)), "trial %d", i)
					}
				}
			}
			for d, spectrum := range seen.All().Spectra {
				altered[d].Measure("energies altered in events").On(spectrum.Detector).To(BeZero())
				AsDue("the spectrum holds the energies sent, in order", CompareSpectrum(spectrum, sent[d])).
					On(spectrum.Detector).To(BeSet())
			}
			altered[hsl.PSD].Measure("PSD ids altered").To(BeZero())
			Bit(lsl.NoteTimeOut, seen.Status).To(BeClear()) // A $0000 that was sent is no time-out.

			coverage := evidence.NewCoverage("notable words as PSD ids, and as energies on every channel")
			for _, w := range notable {
				name := fmt.Sprintf("$%04X", uint16(w))
				coverage.Missed = append(coverage.Missed, name)
				if !slices.ContainsFunc(sent[:], func(words []hsl.Word) bool { return !slices.Contains(words, w) }) {
					coverage.Reach(name)
				}
			}
			campaign.Current().Cover(coverage)
		}))
}
