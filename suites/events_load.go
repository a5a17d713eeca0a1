package suites

import (
	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// flightConfig is the bench's aligned configuration, set so that every tag is stored exactly once:
// in an event if it is not vetoed, and in a spectrum if it is.
func flightConfig(dfee *DFEE) lsl.Config {
	alignment := dfee.Alignment()
	if len(alignment.Beyond) > 0 {
		dfee.CannotJudge("the bench cannot be aligned, so the veto would miss its tags: %v", alignment.Beyond)
	}
	aligned, c := alignment.Config, lsl.DefaultConfig()
	c.DelayAfeeTT, c.DelayAfeeSat, c.DelayPsd = aligned.DelayAfeeTT, aligned.DelayAfeeSat, aligned.DelayPsd
	c.DelayVetoFrst, c.DelayVetoScnd, c.HslXferLength = aligned.DelayVetoFrst, aligned.DelayVetoScnd, max(aligned.HslXferLength, c.HslXferLength)
	return c
}

// eachTag visits the AFEE tags of a packet's events.
func eachTag(p *hsl.Packet, visit func(lsl.Detector, hsl.Word)) {
	for _, e := range p.Singles {
		visit(e.Detector, e.Energy)
	}
	for _, e := range p.PSDEvents {
		visit(e.Detector, e.Energy)
	}
	for _, m := range p.Multiples {
		for _, e := range m.Elements {
			if e.Detector != hsl.PSD {
				visit(e.Detector, e.Word)
			}
		}
	}
}

// ledger counts tags and sums their words, so that two lists can be compared in any order.
type ledger [stimulus.Lines]struct{ tags, words int }

func (l *ledger) add(line stimulus.Line, word hsl.Word) {
	l[line].tags++
	l[line].words += int(word)
}

func (l *ledger) addAll(pulses []stimulus.Pulse) {
	for i := range pulses {
		l.add(pulses[i].Line, pulses[i].Word)
	}
}

// audited notes what a source sends.
type audited struct {
	stimulus.Seeded
	sent ledger
}

func (a *audited) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	pulses, err := a.Seeded.Next(dst)
	a.sent.addAll(pulses[len(dst):])
	return pulses, err
}

func loadSpecs() {
	It("accounts for every tag under the load in orbit", Verifies("EVT-09"), Needs(Pulsing), With(func(dfee *DFEE) {
		const seconds, binKeV, bins = 20, 2, 300
		dfee.Step("running %d s of the flight stimulus, with seed %d", seconds, dfee.Seed())
		config, source := flightConfig(dfee), &audited{Seeded: stimulus.Flight(dfee.Seed())}
		var inEvents, inSpectra ledger
		spectra := []Series{{Name: "events", Values: make([]float64, bins)}, {Name: "spectra (vetoed)", Values: make([]float64, bins)}}
		note := func(l *ledger, histogram []float64, d lsl.Detector, w hsl.Word) {
			l.add(stimulus.Afee(d), w)
			if bin := int(stimulus.KeV(w) / binKeV); bin < bins && w != hsl.TimedOut {
				histogram[bin]++
			}
		}
		seen := dfee.Acquire(Run{Config: config, Source: source, Seconds: seconds, OnPacket: func(_ int, p *hsl.Packet) {
			eachTag(p, func(d lsl.Detector, w hsl.Word) { note(&inEvents, spectra[0].Values, d, w) })
			for _, s := range p.Spectra {
				for _, w := range s.Energies {
					note(&inSpectra, spectra[1].Values, s.Detector, w)
				}
			}
		}})

		rates := Series{Name: "CntAfeeTT", Values: make([]float64, lsl.Detectors)}
		for d := range detectors {
			var tags, saturating, nonVetoed int
			for _, s := range seen.Seconds {
				tags, saturating, nonVetoed = tags+int(s.CntAfeeTT[d]), saturating+int(s.CntAfeeTTSat[d]), nonVetoed+int(s.CntAfeeNVeto[d])
			}
			rates.Values[d] = float64(tags) / seconds
			sent := source.sent[stimulus.Afee(d)]
			Measure("CntAfeeTT", tags).On(d).In("tags").To(Equal(sent.tags))
			Measure("CntAfeeTTSat", saturating).On(d).In("tags").To(Equal(source.sent[stimulus.Sat(d)].tags))
			Measure("tags in events and spectra, less CntAfeeTT", inEvents[d].tags+inSpectra[d].tags-tags).On(d).In("tags").To(BeZero())
			Measure("sum of their energies, less that sent", inEvents[d].words+inSpectra[d].words-sent.words).On(d).To(BeZero())
			// A tag outside the gate is still vetoed when another of its object is inside.
			Measure("tags in events", inEvents[d].tags).On(d).In("tags").To(And(BeAtLeast(nonVetoed*8/10), BeAtMost(nonVetoed)))
		}
		lost := seen.Status & (lsl.NotePobjOvf | lsl.NoteItemOvf | lsl.Note8HzProgr)
		Measure("notes of lost events", len(lost.Raised())).Seen("the status showed %v", seen.Status).To(BeZero())
		Plot(Chart{Kind: Hexagon, Title: "Tag rates under the load in orbit", Y: "tags a second", Series: []Series{rates}})
		Plot(Chart{Kind: Spectrum, Title: "Energies under the load in orbit", X: "keV, on the stimulus's scale", Y: "counts", Start: binKeV / 2, Step: binKeV, Series: spectra})
	}))
}
