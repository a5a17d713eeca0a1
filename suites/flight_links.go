package suites

import (
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/egse/iasw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func linkFailureSpecs() {
	It("is recovered after its silence has tripped the error filter",
		Verifies("FLT-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Confirmed("restart")
			f := launch(dfee, launchPlan{})
			f.fly(2 * time.Second)

			dfee.Step("restarting the unit behind the software's back")
			const pastSelfTest = egse.SelfTestPatience * lsl.FramePeriod
			f.pollsOutsideRun = true
			dfee.Provoking(func() {
				dfee.Command(lsl.Command{Action: lsl.Restart})
				f.fly(pastSelfTest)
			})
			var parameters iasw.Parameters
			f.command(iasw.ReportParameters{Into: &parameters})
			failures := f.count(iasw.LSLError)
			Measure("messages of an LSL error", failures).Assuming("self-test-silence").To(BeAtLeast(parameters.ErrorFilter))
			if failures < int(parameters.ErrorFilter) {
				return // There is nothing to recover from.
			}
			f.expect(iasw.Standby2, iasw.Commanded, lsl.Standby)
			stillEnabled := f.status.Polling || parameters.Reconfigure
			Flag("polling or reconfiguration is still enabled", stillEnabled).To(BeClear())

			dfee.Step("starting again from the ground")
			f.command(iasw.ConfOnOff{DFEE: true, PSD: true}, toMode(iasw.Conf), iasw.SendAllConf{}, toMode(iasw.Photon))
			f.expectProduction()
			f.land(iasw.LSLError, iasw.HSLAnalysisError)
		}))

	It("falls to STDBY when it refuses a mode twice, and is recovered",
		Verifies("FLT-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Confirmed("refusal")
			f := launch(dfee, launchPlan{})

			dfee.Step("commanding PHOTON after STANDBY2, with no configuration sent")
			f.command(toMode(iasw.Standby2), toMode(iasw.Conf))
			var rejection error
			dfee.Provoking(func() { rejection = f.Execute(toMode(iasw.Photon)) })
			Flag("the telecommand was executed", rejection == nil).Assuming("early-run-refusal").To(BeClear())
			if rejection == nil {
				return // There is nothing to recover from.
			}
			f.catchUp()
			f.expect(iasw.Standby2, iasw.Commanded, lsl.Standby)
			Measure("messages of an LSL error", f.count(iasw.LSLError)).To(Equal(2))

			dfee.Step("sending the recorded configuration")
			f.command(toMode(iasw.Conf), iasw.SendAllConf{}, toMode(iasw.Photon))
			f.expectProduction()
			f.land(iasw.LSLError, iasw.NotExecuted)
		}))
}
