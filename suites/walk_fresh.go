package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// freshRun is the first three seconds of a walk's run, which must show nothing of the runs before it.
// The manual vouches for the housekeeping from the third second on. What comes sooner is judged on assumptions.
type freshRun struct {
	live     *Live
	config   lsl.Config
	mode     lsl.Mode
	samplers []sampler // None on a bench that cannot pulse.
}

func (r freshRun) judge(clearsSpectra string) {
	wordsAsSent := r.judgeEvents()
	spectraWereEmpty := r.judgeSpectra(clearsSpectra, wordsAsSent)
	for second := 1; second <= lsl.SettlingSeconds+1; second++ {
		if h, came := r.live.Polled[pollOf(second)]; came {
			r.judgeCounts(second, h.Second)
			r.judgeStatus(second, h, spectraWereEmpty)
		}
	}
}

// joined gathers the transfers of frames first to end - 1 that decoded.
func (r freshRun) joined(first, end int) hsl.Packet {
	var seen Seen
	for _, t := range r.live.Transfers {
		if t.Frame >= first && t.Frame < end {
			seen.Packets = append(seen.Packets, t.Packet)
		}
	}
	return seen.All()
}

func (r freshRun) judgeEvents() (wordsAsSent bool) {
	var damaged Tally
	for _, t := range r.live.Transfers {
		if t.Frame >= frames && t.Frame < clutterBegins {
			damaged.Add(t.Damage, "frame %d", t.BoxFrame)
		}
	}
	damaged.Measure("HSL packets that do not decode").For("HSL-01").To(BeZero())
	AsDue("no event before the first pulse", EventsOf(r.joined(0, frames)).Compare()).
		Assuming("run-clears-events").To(BeSet())
	return expectSamplers(r.joined(frames, clutterBegins), "run-clears-words", r.samplers...)
}

// expectSamplers judges the events apart from their words, since a word that was left waiting would take a new one's place.
func expectSamplers(came hsl.Packet, clearsWords string, samplers ...sampler) (wordsAsSent bool) {
	events := EventsOf(came)
	difference := events.Compare(samplerEvents(false, samplers...)...)
	if AsDue("the events are those sent", difference).To(BeSet()); difference != nil {
		return false
	}
	difference = events.Compare(samplerEvents(true, samplers...)...)
	AsDue("their energies and ids are those sent", difference).Assuming(clearsWords).To(BeSet())
	return difference == nil
}

func (r freshRun) judgeSpectra(clearsSpectra string, wordsAsSent bool) (wereEmpty bool) {
	for _, t := range r.live.Transfers {
		if t.Packet == nil {
			continue
		}
		// The manual's "Block chaining policy" starts the loop at 0. Only a packet with the whole loop is sure to show it.
		if spectra := t.Packet.Spectra; len(spectra) == lsl.Detectors {
			Measure("first SP block of the run", spectra[0].Detector).To(BeZero())
		}
		break
	}
	if !expectSpectra("spectra with energies before the first pulse", r.joined(0, firstSampler), []string{clearsSpectra}) {
		return false
	}
	if wordsAsSent {
		expectSpectra("spectra that are not as sent", r.joined(firstSampler, clutterBegins), nil, r.samplers...)
	}
	return true
}

// expectSpectra wants the spectra to hold the energies of some samplers, and no others.
func expectSpectra(name string, came hsl.Packet, assumptions []string, samplers ...sampler) (asSent bool) {
	var wrong Tally
	for _, spectrum := range came.Spectra {
		var sent []hsl.Word
		for _, s := range samplers {
			sent = append(sent, slices.Repeat([]hsl.Word{s.energy(spectrum.Detector)}, int(s.tags(spectrum.Detector)))...)
		}
		difference := CompareSpectrum(spectrum, sent)
		wrong.Unless(difference == nil, "%v", difference)
	}
	wrong.Measure(name).Assuming(assumptions...).To(BeZero())
	return wrong == Tally{}
}

// whileSettling makes a measurement of a run's first two seconds rest on an assumption.
func whileSettling(m Measurement, second int, assumption string) Measurement {
	if second <= lsl.SettlingSeconds {
		return m.Assuming(assumption)
	}
	return m
}

func (r freshRun) judgeCounts(second int, s lsl.Second) {
	Measure(fmt.Sprint("NSecFromStart of second ", second), s.NSecFromStart).For("HK-02").To(Equal(second))
	wrong := countErrors(s.Counters, r.config, second > 1 && len(r.samplers) > 0)
	whileSettling(wrong.Measure(fmt.Sprint("wrong counters in second ", second)), second, "run-clears-counts").To(BeZero())
}

// countErrors holds a second's counters against one sampler, or against no pulse at all.
func countErrors(c lsl.Counters, config lsl.Config, sampled bool) (wrong Tally) {
	const (
		// A sampler keeps no channel busy for 200 µs, nor the gate open for 10 µs. Dead times count 100 ns.
		mostBusy, longestGate = 2000, 100
	)
	var samplers, above uint32
	if sampled {
		samplers = 1
	}
	if lsl.Clocks(config.XtndThresh).Duration() < samplerShield {
		above = samplers
	}
	expect := func(name string, came, due uint32) {
		wrong.Unless(came == due, "%s is %d; %d was due", name, came, due)
	}
	limit := func(name string, came, most uint32) {
		wrong.Unless(came <= most, "%s is %d; at most %d was due", name, came, most)
	}
	for d := range detectors {
		tags, vetoed := samplers*sampler(0).tags(d), uint32(0)
		if d == samplerVetoed {
			vetoed = samplers
		}
		expect(fmt.Sprint("CntAfeeTT_", d), c.CntAfeeTT[d], tags)
		expect(fmt.Sprint("CntAfeeNVeto_", d), c.CntAfeeNVeto[d], tags-vetoed)
		expect(fmt.Sprint("CntAfeeTTSat_", d), c.CntAfeeTTSat[d], vetoed) // That detector has the saturating tag too.
		limit(fmt.Sprint("CntAfeeDTime_", d), c.CntAfeeDTime[d], samplers*mostBusy)
	}
	expect("CntPsdTT", c.CntPsdTT, samplers)
	expect("CntPsdDropped", c.CntPsdDropped, 0)
	expect("CntVetoGate", c.CntVetoGate, samplers)
	expect("CntVetoGateAbove", c.CntVetoGateAbove, above)
	expect("CntVetoGateBelow", c.CntVetoGateBelow, samplers-above)
	limit("CntVetoGateDTime", c.CntVetoGateDTime, samplers*longestGate)
	return wrong
}

func (r freshRun) judgeStatus(second int, h lsl.Housekeeping, spectraWereEmpty bool) {
	const (
		// The status of CONF may last for two seconds, by the manual's "Validity of the HK #$00 status bits".
		ofConf = lsl.WarnRunProgr | lsl.WarnHslClkOp | lsl.AlrtCoherCfg | lsl.AlrtSmNRun | lsl.AlrtTimeBase |
			lsl.Note8HzProgr | lsl.Warn8HzAbsnt | lsl.WarnStsSerHsl | lsl.WarnSpvWound
		// The flight unit always shows NoteDrop, and the manual does not describe ExecTcNinit.
		neverJudged = lsl.NoteDrop | lsl.ExecTcNinit
	)
	judge := func(m Measurement, assumption string, due OmegaMatcher) { whileSettling(m, second, assumption).To(due) }
	in := fmt.Sprint(" in second ", second)
	modeMeasurement(h.Summary, r.mode).For("WALK-01").To(Equal(r.mode))

	raised := (h.Second.Abnormal() | h.Summary.Status) &^ (neverJudged | lsl.WarnHslErr | lsl.AlrtHslErr)
	if second <= lsl.SettlingSeconds {
		raised &^= ofConf
	}
	if !spectraWereEmpty {
		raised &^= lsl.NoteDialPrtl
	}
	judge(countConditions("conditions in HK $00 and $04"+in, raised), "run-clears-status", BeZero())

	errors := hslErrors(h.Second)
	judge(conditionFlag("AlrtHslErr"+in, lsl.AlrtHslErr, h.Summary.Status).Seen("HK $04 shows %d errors", errors),
		"run-clears-status", BeSetIf(errors >= int(r.config.NHslErrThrshold)))
	if clockedFromTheStart := len(r.live.Transfers) > 0 && r.live.Transfers[0].Frame == 0; clockedFromTheStart ||
		second > lsl.SettlingSeconds {
		judge(Measure("WarnHslErr bits"+in, errors), "run-clears-errors", BeZero())
	}
}
