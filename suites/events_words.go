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

// walkingWords is a 1 and then a 0 in each of the 16 bits.
func walkingWords() (words []hsl.Word) {
	for bit := range 16 {
		words = append(words, 1<<bit, ^hsl.Word(1<<bit))
	}
	return words
}

func wordSpecs() {
	It("passes on every bit of every energy and PSD id", Verifies("EVT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("walking a 1 and a 0 through each channel's energy and the PSD id, in SEs, MEs, PEs and spectra")
		words := walkingWords()
		var sent [][]stimulus.Pulse
		var due [hsl.PSD + 1][]hsl.Word
		for d := range detectors {
			for _, w := range words {
				sent = append(sent, pattern(stimulus.Tag(d, w)), pattern(stimulus.Tag(d, w), stimulus.PSDTag(w)),
					pattern(stimulus.Tag(d, w), stimulus.Tag(nth(int(d)+1), ^w), stimulus.PSDTag(w).After(200*ns)))
			}
		}
		config := configured(func(c *lsl.Config) { c.EvtForceProcPE, c.SpeStorageMode, c.AssoMultWinSize = true, lsl.SpeAll, 12 })
		trials, seen := dfee.Trials(config, sent)
		var wrong [hsl.PSD + 1]Tally
		for i, t := range trials {
			got := map[lsl.Detector]hsl.Word{}
			for _, e := range t.Singles {
				got[e.Detector] = e.Energy
			}
			for _, e := range t.PSDEvents {
				got[e.Detector], got[hsl.PSD] = e.Energy, e.ID
			}
			for _, m := range t.Multiples {
				for _, e := range m.Elements {
					got[e.Detector] = e.Word
				}
			}
			for _, p := range sent[i] {
				d := lsl.Detector(p.Line)
				due[d] = append(due[d], p.Word)
				word, came := got[d]
				wrong[d].Unless(came && word == p.Word, "sent $%04X for an %v, and got $%04X", p.Word, []hsl.Kind{hsl.SE, hsl.PE, hsl.ME}[i%3], word)
			}
		}
		for d, s := range seen.All().Spectra {
			wrong[d].Measure("energies altered in events").On(s.Detector).To(BeZero())
			Flag("the spectrum holds the energies sent, in order", slices.Equal(s.Energies, due[d])).On(s.Detector).
				Seen("%d words, for %d", len(s.Energies), len(due[d])).To(BeSet())
		}
		wrong[hsl.PSD].Measure("PSD ids altered").To(BeZero())
	}))
}

func timeOutSpecs() {
	It("waits Tmiss for a word, and then gives $0000", Verifies("EVT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, setting := range []uint8{0, 1, 2, 4, 8, 16, 31} {
			dfee.Step("sweeping the energy's arrival across Tmiss, with ToutValMissNrj %d", setting)
			// The shortest Tdrop clears each late word away before the next trial.
			config := configured(func(c *lsl.Config) { c.ToutValMissNrj, c.ToutScaleDropNrj = setting, 0 })
			tmiss := 26 + 128*(int(setting)+1)
			arrivals := sweep{time.Duration(tmiss) * clock, 100 * clock, 600}
			trials, seen := dfee.Trials(config, patterns(arrivals.count, func(i int) []stimulus.Pulse {
				return pattern(briefTag(nth(i), energy(i)).WordAt(arrivals.at(i)))
			}))
			inTime := 0
			var wrong Tally
			for i, t := range trials {
				ok := t.Count() == 1 && len(t.Singles) == 1
				wrong.Unless(ok && (t.Singles[0].Energy == energy(i) || t.Singles[0].Energy == hsl.TimedOut), "trial %d gave %+v", i, t)
				if ok && t.Singles[0].Energy == energy(i) {
					inTime++
				}
			}
			wrong.Measure("trials with neither their energy nor $0000").To(BeZero())
			// The wait starts somewhere in the tag's path through the front end, which takes up to 20 clocks.
			Measure(fmt.Sprint("Tmiss for ToutValMissNrj ", setting), arrivals.edge(seen, inTime)).In("clocks").Assuming("word-arrival").To(BeWithin(11, tmiss+9))
		}

		dfee.Step("sending each channel and the PSD a tag with no word, and then a sound one")
		var sent [][]stimulus.Pulse
		for d := range detectors {
			sent = append(sent, pattern(tag(d).WithoutWord()), pattern(tag(d)))
		}
		sent = append(sent, pattern(tag(0), processedPSD(0).WithoutWord()), pattern(tag(0).WithoutWord(), tag(1)))
		// While the first tag waits, the words of the others pile up.
		const pile = 32
		for d := range detectors {
			burst := pattern(tag(nth(int(d) + 1)).WithoutWord())
			for i := range pile {
				burst = append(burst, briefTag(d, energy(i)).After(time.Duration(i+1)*4*us))
			}
			sent = append(sent, burst)
		}
		trials, seen := dfee.Trials(configured(func(c *lsl.Config) { c.EvtForceProcPE, c.ToutValMissNrj, c.ToutScaleDropNrj = true, 31, 5 }), sent)
		trials, bursts := trials[:len(trials)-lsl.Detectors], trials[len(trials)-lsl.Detectors:]
		var spoilt Tally
		for d, t := range bursts {
			spoilt.Unless(len(t.Singles) == pile+1 && t.Singles[1].Energy == energy(0) && t.Singles[pile].Energy == energy(pile-1), "channel %d gave %+v", d, t.Singles)
		}
		spoilt.Measure("lines that lose words while another waits").Assuming("drop", "queue").To(BeZero())
		for d := range detectors {
			missed, sound := trials[2*d], trials[2*d+1]
			Flag("$0000, and then the next tag's own energy", len(missed.Singles) == 1 && missed.Singles[0].Energy == hsl.TimedOut && blockOf(sound, d, 1) == 'S').
				On(d).Seen("%+v, then %+v", missed.Singles, sound.Singles).To(BeSet())
		}
		psd, pair := trials[len(trials)-2], trials[len(trials)-1]
		Flag("$0000 for the PSD id alone", blockOf(psd, 0, 1) == 'P' && psd.PSDEvents[0].ID == hsl.TimedOut).Seen("%+v", psd).To(BeSet())
		Flag("$0000 for one element of an ME alone", len(pair.Multiples) == 1 && !slices.ContainsFunc(pair.Multiples[0].Elements, func(e hsl.Element) bool {
			return e.Word != map[lsl.Detector]hsl.Word{1: tag(1).Word}[e.Detector]
		})).Seen("%+v", pair).To(BeSet())
		Bit(lsl.NoteTimeOut, seen.Status).To(BeSet())
	}))

	It("drops a word that no tag takes, between Tdrop and 3 Tdrop", Verifies("EVT-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		const forEver = 3 * time.Second
		for _, c := range []struct {
			setting uint8
			tdrop   time.Duration
		}{{0, 6400 * ns}, {1, 25600 * ns}, {2, 102400 * ns}, {4, 409600 * ns}, {7, 3276800 * ns}, {8, 6553600 * ns}, {11, 52428800 * ns}, {14, 838860800 * ns}, {15, forEver}} {
			dfee.Step("leaving a stray energy on each line, and looking for it with a tag that has none, with ToutScaleDropNrj %d", c.setting)
			// A word that comes after its tag has timed out is a stray. Each line gets two, probed in turn early and late.
			const strayAfter = 30 * us
			early, late := c.tdrop*8/10, c.tdrop*32/10
			var script stimulus.Script
			var due []hsl.Word
			probed := [][2]time.Duration{{10 * ms, early}, {20*ms + early, late}}
			if c.tdrop == forEver {
				probed = probed[:1]
			}
			for _, probe := range probed {
				for d := range detectors {
					at := probe[0] + time.Duration(d)*211*us
					script.Add(at, briefTag(d, energy(int(d))).WordAt(strayAfter))
					script.Add(at+strayAfter+probe[1], briefTag(d, 0).WithoutWord())
					if probe[1] == early {
						due = append(due, energy(int(d)))
					}
				}
			}
			seen := dfee.Acquire(Run{Config: configured(func(config *lsl.Config) { config.ToutValMissNrj, config.ToutScaleDropNrj = 0, c.setting }), Script: &script})
			var found [2]int
			var tags [lsl.Detectors]int
			for _, e := range seen.All().Singles {
				if tags[e.Detector]++; e.Energy == due[e.Detector] {
					found[min((tags[e.Detector]-1)/2, 1)]++
				}
			}
			Measure(fmt.Sprint("strays still there after ", early), found[0]).In("lines").Assuming("word-arrival", "collection").To(Equal(lsl.Detectors))
			if c.tdrop != forEver {
				Measure(fmt.Sprint("strays still there after ", late), found[1]).In("lines").To(BeZero())
			}
			Bit(lsl.NoteDrop, seen.Status).To(BeSetIf(c.tdrop != forEver))
		}
	}))
}
