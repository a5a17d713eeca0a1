package suites

import (
	"bytes"
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

const broadcastPeriod = 8 * time.Second

func protectionSpecs() {
	It("rests in CONF through the belts, and produces again after them", Verifies("FLT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		f := launch(dfee, asInFlight, telemetry.Handler{})
		f.expectProduction()
		dfee.Step("broadcasting a belt passage of 20 s")
		f.spacecraft.Belts = f.soon(10, 30)
		f.fly(2 * broadcastPeriod)
		f.expect(iasw.Conf, iasw.Protected, lsl.Conf)
		dfee.Step("leaving the belts, and reconfiguring")
		f.fly(4 * broadcastPeriod)
		f.expectProduction()
		f.land()
	}))

	It("rests in STDBY through a high background, and produces again after it", Verifies("FLT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		f := launch(dfee, func(p *iasw.Parameters) { p.RadiationMode, p.OverflowFilter, p.NominalFilter = iasw.Standby2, 1, 1 }, telemetry.Handler{})
		dfee.Step("broadcasting a high radiation rate twice")
		f.spacecraft.RadiationRate = 50_000
		f.fly(2 * broadcastPeriod)
		f.expect(iasw.Standby2, iasw.Protected, lsl.Standby)
		dfee.Step("broadcasting a low rate twice, and reconfiguring")
		f.spacecraft.RadiationRate = 1000
		f.fly(2 * broadcastPeriod)
		f.expectProduction()
		f.land()
	}))

	It("rests in CONF through ESAM, and produces again after it", Verifies("FLT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		f := launch(dfee, asInFlight, telemetry.Handler{})
		dfee.Step("broadcasting ESAM")
		f.spacecraft.ESAM = true
		f.fly(broadcastPeriod)
		f.expect(iasw.Conf, iasw.Protected, lsl.Conf)
		dfee.Step("leaving ESAM, and reconfiguring")
		f.spacecraft.ESAM = false
		f.fly(broadcastPeriod)
		f.expectProduction()
		f.land()
	}))

	It("comes back from an unpowered eclipse with its patches and configuration", Verifies("FLT-03"), Needs(Pulsing|hw.PowerSwitch), With(func(dfee *DFEE) {
		dfee.Confirmed("load", "dump")
		scratch, patch := *dfee.Profile().Load.ScratchAddress, []byte{0xC3, 0x5A, 0x96, 0x0F}
		saved, found := make([]byte, len(patch)), make([]byte, len(patch))
		f := launch(dfee, asInFlight, telemetry.Handler{}, iasw.Maintenance{On: true},
			iasw.Dump{Address: scratch, Into: saved}, iasw.Patch{Address: scratch, Data: patch, Record: true}, iasw.Maintenance{})
		dfee.Step("broadcasting an eclipse")
		f.spacecraft.Eclipse = f.soon(0, 10)
		f.fly(broadcastPeriod + 2*time.Second)
		f.expect(iasw.Standby1, iasw.Protected, lsl.Standby)
		dfee.PowerCycle()
		dfee.Step("commanding the eclipse's end, and reconfiguring")
		f.command(iasw.EclipseExit{})
		f.expectProduction()
		dfee.Step("dumping the patch")
		f.command(iasw.ChangeMode{Mode: iasw.Conf}, iasw.Maintenance{On: true}, iasw.Dump{Address: scratch, Into: found}, iasw.Patch{Address: scratch, Data: saved}, iasw.Maintenance{})
		Flag("the patch was loaded again", bytes.Equal(found, patch)).Seen("% X, for % X", found, patch).To(BeSet())
		f.land()
	}))
}

func linkFailureSpecs() {
	It("is recovered after its silence has tripped the error filter", Verifies("FLT-04"), Needs(Pulsing), Assumes("self-test-time"), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		f := launch(dfee, asInFlight, telemetry.Handler{})
		f.fly(2 * time.Second)
		dfee.Step("restarting the unit behind the software's back")
		dfee.Provoking(func() {
			dfee.Command(lsl.Command{Action: lsl.Restart})
			f.fly(time.Duration(dfee.Limits().SelfTestSeconds+2) * time.Second)
		})
		f.expect(iasw.Standby2, iasw.Commanded, lsl.Standby)
		var parameters iasw.Parameters
		f.command(iasw.ReportParameters{Into: &parameters})
		Measure("messages of an LSL error", f.count(iasw.LSLError)).To(BeAtLeast(parameters.ErrorFilter))
		Flag("polling or reconfiguration is still enabled", f.status.Polling || parameters.Reconfigure).To(BeClear())
		dfee.Step("starting again from the ground")
		f.command(iasw.ConfOnOff{DFEE: true, PSD: true}, iasw.ChangeMode{Mode: iasw.Conf}, iasw.SendAllConf{}, iasw.ChangeMode{Mode: iasw.Photon})
		f.expectProduction()
		f.land(iasw.LSLError, iasw.HSLAnalysisError)
	}))

	It("falls to STDBY when it refuses a mode twice, and is recovered", Verifies("FLT-04"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		f := launch(dfee, asInFlight, telemetry.Handler{})
		dfee.Step("commanding PHOTON after STANDBY2, with no configuration sent")
		f.command(iasw.ChangeMode{Mode: iasw.Standby2}, iasw.ChangeMode{Mode: iasw.Conf})
		dfee.Provoking(func() {
			Flag("the telecommand was executed", f.Execute(iasw.ChangeMode{Mode: iasw.Photon}) == nil).To(BeClear())
		})
		f.fly(0)
		f.expect(iasw.Standby2, iasw.Commanded, lsl.Standby)
		Measure("messages of an LSL error", f.count(iasw.LSLError)).To(Equal(2))
		dfee.Step("sending the recorded configuration")
		f.command(iasw.ChangeMode{Mode: iasw.Conf}, iasw.SendAllConf{}, iasw.ChangeMode{Mode: iasw.Photon})
		f.expectProduction()
		f.land(iasw.LSLError, iasw.NotExecuted)
	}))
}

func telemetrySpecs() {
	It("puts each photon in the telemetry, and each vetoed one in a spectrum", Verifies("FLT-05"), Needs(Pulsing), With(func(dfee *DFEE) {
		const seconds, pointing = 20, 0x0001_0007
		due, wrong, spectra, curves := new(telemetry.Spectra), Tally{}, 0, 0
		f := launch(dfee, asInFlight, telemetry.Handler{
			OnCycle: func(c *telemetry.Cycle) { curves += len(c.Curves) },
			OnSpectrum: func(s *telemetry.Spectrum) {
				spectra++
				wrong.Unless(s.Pointing == pointing, "the spectrum of detector %d is of pointing $%08X", s.Detector, s.Pointing)
				for channel := range uint16(1 << 15) {
					word := hsl.Energy(channel%(1<<14), channel >= 1<<14)
					if seen := s.Count(word); seen != due.Count(s.Detector, word) {
						wrong.Unless(false, "detector %d has %d counts of energy $%04X, for %d", s.Detector, seen, word, due.Count(s.Detector, word))
					}
				}
			},
		})
		f.OnVetoed = func(d lsl.Detector, w hsl.Word) { due.Add(d, w, false) }
		dfee.Step("playing the load in orbit for %d s of a pointing", seconds)
		f.spacecraft.Pointing, f.spacecraft.Duration, f.spacecraft.Inertial, f.spacecraft.OnTarget = pointing, time.Minute, true, true
		f.fly(broadcastPeriod)
		f.shine(seconds * time.Second)
		f.fly(broadcastPeriod) // So that the last cycles have been decoded before the spectra come.
		f.land()
		Measure("photons that reached the ground", f.Found).In("tags").Overall().To(Equal(f.Injected - f.Vetoed))
		Measure("share of the tags that were vetoed", 100*float64(f.Vetoed)/float64(f.Injected)).In("%").Overall().To(BeWithin(2, 94.7))
		Measure("spectra", spectra).Overall().To(Equal(lsl.Detectors))
		wrong.Measure("channels of the spectra that differ from the vetoed tags").Overall().To(BeZero())
		Measure("curves", curves).Overall().To(BeWithin(1, seconds/4))
		Measure("seconds of housekeeping", f.seconds).Overall().To(BeAtLeast(seconds + 16))
	}))

	It("feeds the telemetry of each science mode", Verifies("FLT-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		var seen [4][4]int
		f := launch(dfee, asInFlight, telemetry.Handler{OnCycle: func(c *telemetry.Cycle) {
			for i, n := range []int{len(c.Singles), len(c.Multiples), len(c.PSDEvents), len(c.Curves)} {
				seen[c.Mode][i] += n
			}
		}})
		modes := []struct {
			iasw.Mode
			flow  telemetry.Mode
			sends string
		}{{iasw.Emergency, telemetry.Emergency, "-M--"}, {iasw.Calibration, telemetry.Calibration, "---C"}, {iasw.Diagnostic, telemetry.Diagnostic, "SMPC"}}
		for _, m := range modes {
			dfee.Step("playing the load in orbit in %v", m.Mode)
			f.command(iasw.ChangeMode{Mode: iasw.Conf}, iasw.ChangeMode{Mode: m.Mode})
			f.shine(3 * time.Second)
		}
		f.land()
		for _, m := range modes {
			for i, kind := range []string{"SEs", "MEs", "PEs", "curves"} {
				due := BeZero()
				if m.sends[i] != '-' {
					due = BeAtLeast(100)
				}
				Measure(fmt.Sprint(kind, " in ", m.Mode), seen[m.flow][i]).Overall().To(due)
			}
		}
	}))

	It("loses only whole cycles, and no housekeeping, on a slow downlink", Verifies("FLT-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		const seconds, share = 56, 24 // The buffer is then full in about 35 s, whatever the last 8 s left over.
		f := launch(dfee, asInFlight, telemetry.Handler{})
		dfee.Step("playing the load in orbit for %d s, with %d packets in 8 s", seconds, share)
		f.spacecraft.Share = share
		f.command(f.spacecraft)
		f.shine(seconds * time.Second)
		f.spacecraft.Share = ampleShare
		f.command(f.spacecraft)
		f.land()
		Measure("tags in discarded cycles", f.Discarded).Overall().To(BeAtLeast(1))
		Measure("tags decoded, vetoed or discarded", f.Found+f.Vetoed+f.Discarded).Overall().To(Equal(f.Injected))
		Measure("seconds of housekeeping", f.seconds).Overall().To(BeAtLeast(seconds + 2))
	}))
}
