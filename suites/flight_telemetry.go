package suites

import (
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func telemetrySpecs() {
	It("puts each photon in the telemetry, and each vetoed one in a spectrum",
		Verifies("FLT-05"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, secondsPerCurve = 20, 4
			spectra, curves := spectraAudit{pointing: 0x0001_0007, vetoed: new(telemetry.Spectra)}, 0
			f := launch(dfee, launchPlan{ground: telemetry.Handler{
				OnCycle:    func(c *telemetry.Cycle) { curves += len(c.Curves) },
				OnSpectrum: spectra.check,
			}})
			f.OnVetoed = func(d lsl.Detector, w hsl.Word) { spectra.vetoed.Add(d, w, false) }

			dfee.Step("playing the load in orbit for %d s of a pointing", seconds)
			f.spacecraft.Pointing, f.spacecraft.Duration = spectra.pointing, time.Minute
			f.spacecraft.Inertial, f.spacecraft.OnTarget = true, true
			f.fly(broadcastPeriod)
			f.shine(seconds * time.Second)
			f.fly(broadcastPeriod) // So that the last cycles have been decoded before the spectra come.
			f.land()

			notVetoed := f.Injected - f.Vetoed
			vetoedShare := 100 * float64(f.Vetoed) / float64(f.Injected)
			flown := seconds + 2*broadcastPeriod.Seconds()
			f.expectNone(Measure("photons that did not reach the ground", notVetoed-f.Found).In("tags"), notVetoed)
			Measure("share of the tags that were vetoed", vetoedShare).In("%").Overall().To(BeWithin(2, 94.7))
			Measure("spectra", spectra.count).Overall().To(Equal(lsl.Detectors))
			f.expectNone(spectra.wrong.Measure("channels of the spectra that differ from the vetoed tags"), f.Vetoed)
			Measure("curves", curves).Overall().To(BeWithin(1, seconds/secondsPerCurve))
			Measure("seconds of housekeeping", f.seconds).Overall().To(BeAtLeast(flown))
		}))

	It("feeds the telemetry of each science mode", Verifies("FLT-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		none, many := BeZero(), BeAtLeast(100)
		modes := []struct {
			mode                  iasw.Mode
			flow                  telemetry.Mode
			ses, mes, pes, curves OmegaMatcher
		}{
			{iasw.Emergency, telemetry.Emergency, none, many, none, none},
			{iasw.Calibration, telemetry.Calibration, none, none, none, many},
			{iasw.Diagnostic, telemetry.Diagnostic, many, many, many, many},
		}
		decoded := map[telemetry.Mode]scienceCounts{}
		f := launch(dfee, launchPlan{ground: telemetry.Handler{
			OnCycle: func(c *telemetry.Cycle) { decoded[c.Mode] = decoded[c.Mode].plus(c) },
		}})
		for _, m := range modes {
			dfee.Step("playing the load in orbit in %v", m.mode)
			f.command(toMode(iasw.Conf), toMode(m.mode))
			f.shine(3 * time.Second)
		}
		f.land()

		for _, m := range modes {
			came, in := decoded[m.flow], " in "+m.mode.String()
			Measure("SEs"+in, came.ses).Overall().To(m.ses)
			Measure("MEs"+in, came.mes).Overall().To(m.mes)
			Measure("PEs"+in, came.pes).Overall().To(m.pes)
			Measure("curves"+in, came.curves).Overall().To(m.curves)
		}
	}))

	It("loses only whole cycles, and no housekeeping, on a slow downlink",
		Verifies("FLT-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, share = 56, 24 // The buffer is then full in about 35 s, whatever the last 8 s left over.
			f := launch(dfee, launchPlan{})

			dfee.Step("playing the load in orbit for %d s, with %d packets in 8 s", seconds, share)
			f.spacecraft.Share = share
			f.command(f.spacecraft)
			f.shine(seconds * time.Second)
			f.spacecraft.Share = ampleShare
			f.command(f.spacecraft)
			f.land()

			accountedFor := f.Found + f.Vetoed + f.Discarded
			Measure("tags in discarded cycles", f.Discarded).Overall().To(BeAtLeast(1))
			f.expectNone(Measure("tags not decoded, vetoed or discarded", f.Injected-accountedFor), f.Found)
			Measure("seconds of housekeeping", f.seconds).Overall().To(BeAtLeast(seconds + 2))
		}))
}

// spectraAudit holds the spectra that reach the ground against the tags that were vetoed in a pointing.
type spectraAudit struct {
	pointing uint32
	vetoed   *telemetry.Spectra
	count    int
	wrong    Tally
}

func (a *spectraAudit) check(s *telemetry.Spectrum) {
	const channelsPerRange = 1 << 14
	a.count++
	a.wrong.Unless(s.Pointing == a.pointing, "spectrum %d is of pointing $%08X, not $%08X",
		s.Detector, s.Pointing, a.pointing)
	for _, highRange := range []bool{false, true} {
		for channel := range uint16(channelsPerRange) {
			word := hsl.Energy(channel, highRange)
			if got, due := s.Count(word), a.vetoed.Count(s.Detector, word); got != due {
				a.wrong.Unless(false, "spectrum %d, energy $%04X: %d counts, not %d", s.Detector, word, got, due)
			}
		}
	}
}

// scienceCounts is what the cycles of one mode held.
type scienceCounts struct{ ses, mes, pes, curves int }

func (n scienceCounts) plus(c *telemetry.Cycle) scienceCounts {
	n.ses += len(c.Singles)
	n.mes += len(c.Multiples)
	n.pes += len(c.PSDEvents)
	n.curves += len(c.Curves)
	return n
}
