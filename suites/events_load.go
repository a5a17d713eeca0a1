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
	c.DelayVetoFrst, c.DelayVetoScnd = aligned.DelayVetoFrst, aligned.DelayVetoScnd
	c.HslXferLength = max(aligned.HslXferLength, c.HslXferLength)
	return c
}

const loadBinKeV, loadBins = 2, 300

// storedTags is the tags that were found in one place: the events, or the spectra.
type storedTags struct {
	ledger    ledger
	histogram [loadBins]float64
}

func (s *storedTags) note(d lsl.Detector, w hsl.Word) {
	s.ledger.add(stimulus.Afee(d), w)
	if bin := int(stimulus.KeV(w) / loadBinKeV); bin < loadBins && w != hsl.TimedOut {
		s.histogram[bin]++
	}
}

func loadSpecs() {
	It("accounts for every tag under the load in orbit",
		Verifies("EVT-09"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds = 20
			dfee.Step("running %d s of the flight stimulus, with seed %d", seconds, dfee.Seed())
			config := flightConfig(dfee)
			source := &audited{Seeded: stimulus.Flight(dfee.Seed())}
			var events, spectra storedTags
			packetsWithEvents := 0
			store := func(frame int, p *hsl.Packet) {
				if frame < seconds*frames && EventsOf(*p).Count() > 0 {
					packetsWithEvents++
				}
				eachTag(p, events.note)
				for _, spectrum := range p.Spectra {
					for _, w := range spectrum.Energies {
						spectra.note(spectrum.Detector, w)
					}
				}
			}
			seen := dfee.Acquire(Run{Config: config, Source: source, Seconds: seconds, OnPacket: store})

			allowForLostPackets(dfee, seconds*frames-packetsWithEvents)
			allowForOverflow(dfee, seen)

			rates := make([]float64, lsl.Detectors)
			for d := range detectors {
				var counted, saturating, nonVetoed int
				for _, s := range seen.Seconds {
					counted += int(s.CntAfeeTT[d])
					saturating += int(s.CntAfeeTTSat[d])
					nonVetoed += int(s.CntAfeeNVeto[d])
				}
				rates[d] = float64(counted) / seconds
				sent, sentSaturating := source.sent[stimulus.Afee(d)], source.sent[stimulus.Sat(d)]
				inEvents, vetoed := events.ledger[d], spectra.ledger[d]
				stored, energySum := inEvents.tags+vetoed.tags, inEvents.words+vetoed.words

				early, earlySaturating := source.atStart[stimulus.Afee(d)], source.atStart[stimulus.Sat(d)]
				Measure("CntAfeeTT", counted).On(d).In("tags").
					To(And(BeAtLeast(sent.tags-early.tags), BeAtMost(sent.tags)))
				Measure("CntAfeeTTSat", saturating).On(d).In("tags").
					To(And(BeAtLeast(sentSaturating.tags-earlySaturating.tags), BeAtMost(sentSaturating.tags)))
				Measure("tags in events and spectra, less CntAfeeTT", stored-counted).On(d).In("tags").
					To(BeWithin(float64(early.tags), 0))
				// While one tag waits out Tmiss, another channel can send two words.
				Measure("sum of their energies, less that sent", energySum-sent.words).On(d).
					Assuming(waitingWords).To(And(BeAtLeast(-early.words), BeAtMost(0)))
				// A tag outside the gate is still vetoed when another of its object is inside.
				fewest := nonVetoed * 8 / 10
				Measure("tags in events", inEvents.tags).On(d).In("tags").
					To(And(BeAtLeast(fewest), BeAtMost(nonVetoed)))
			}
			Bit(lsl.NoteItemOvf, seen.Status).To(BeClear())
			Bit(lsl.Note8HzProgr, seen.Status).Assuming("late-swap").To(BeClear())

			Plot(Chart{
				Kind: Hexagon, Title: "Tag rates under the load in orbit", Y: "tags a second",
				Series: []Series{{Name: "CntAfeeTT", Values: rates}},
			})
			Plot(Chart{
				Kind: Spectrum, Title: "Energies under the load in orbit",
				X: "keV, on the stimulus's scale", Y: "counts", Start: loadBinKeV / 2, Step: loadBinKeV,
				Series: []Series{
					{Name: "events", Values: events.histogram[:]},
					{Name: "spectra (vetoed)", Values: spectra.histogram[:]},
				},
			})
		}))
}
