package suites

import (
	"bytes"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"

	"example.com/egse/egse/iasw"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func protectionSpecs() {
	It("rests in CONF through the belts, and produces again after them",
		Verifies("FLT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			f := launch(dfee, launchPlan{})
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

	It("rests in STDBY through a high background, and produces again after it",
		Verifies("FLT-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			f := launch(dfee, launchPlan{change: func(p *iasw.Parameters) {
				p.RadiationMode = iasw.Standby2
				p.OverflowFilter, p.NominalFilter = 1, 1
			}})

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

	It("rests in CONF through ESAM, and produces again after it",
		Verifies("FLT-02"), Needs(Pulsing), With(func(dfee *DFEE) {
			f := launch(dfee, launchPlan{})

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

	It("comes back from an unpowered eclipse with its patches and configuration",
		Verifies("FLT-03"), Needs(Pulsing|hw.PowerSwitch), With(func(dfee *DFEE) {
			dfee.Confirmed("load", "dump")
			scratch := *dfee.Profile().Load.ScratchAddress
			patch := []byte{0xC3, 0x5A, 0x96, 0x0F}
			saved, found := make([]byte, len(patch)), make([]byte, len(patch))
			f := launch(dfee, launchPlan{inConf: []iasw.Telecommand{
				iasw.Maintenance{On: true},
				iasw.Dump{Address: scratch, Into: saved},
				iasw.Patch{Address: scratch, Data: patch, Record: true},
				iasw.Maintenance{On: false},
			}})

			dfee.Step("broadcasting an eclipse")
			f.spacecraft.Eclipse = f.soon(0, 10)
			f.fly(broadcastPeriod + 2*time.Second)
			f.expect(iasw.Standby1, iasw.Protected, lsl.Standby)
			dfee.PowerCycle()

			dfee.Step("commanding the eclipse's end, and reconfiguring")
			f.command(iasw.EclipseExit{})
			f.expectProduction()

			dfee.Step("dumping the patch")
			f.command(
				toMode(iasw.Conf),
				iasw.Maintenance{On: true},
				iasw.Dump{Address: scratch, Into: found},
				iasw.Patch{Address: scratch, Data: saved},
				iasw.Maintenance{On: false},
			)
			Flag("the patch was loaded again", bytes.Equal(found, patch)).
				Seen("patched % X, dumped % X", patch, found).To(BeSet())
			f.land()
		}))
}
