package suites

import (
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func selfTestSpecs() {
	It("passes its self-test at power-on", Verifies("AUTO-01"), Needs(hw.PowerSwitch), With(func(dfee *DFEE) {
		expectSoundBoot(dfee, dfee.PowerCycle(), "power-on-mode")
		Differences("parameters that are not 0", lsl.Config{}, dfee.ReadBack()).Assuming("power-on-state").To(BeZero())
	}))

	It("tests itself again on a restart, from OPER too", Verifies("AUTO-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		dfee.Step("restarting from OPER")
		dfee.Configure(lsl.DefaultConfig())
		reach(dfee, lsl.Oper)
		boot := dfee.Restart()

		Flag("refusal of the restart in OPER", boot.NeededStandby).Assuming("restart-in-run").To(BeClear())
		expectSoundBoot(dfee, boot, "restart-mode")
		Measure("silence for the self-test", boot.Took.Seconds()).In("s").Assuming("self-test-silence").To(BeAtLeast(0.75))
	}))

	It("bypasses the sections that are inhibited",
		Verifies("AUTO-03"), With(func(dfee *DFEE) {
			dfee.Confirmed("restart")
			dfee.Step("restarting with no section inhibited")
			wholeTest := restartWith(dfee, lsl.DefaultConfig()).Took
			for _, c := range []struct {
				name, assumption string
				inhibit          func(*lsl.Config)
				saves            OmegaMatcher
			}{
				{"InhibAutotstCODE", "code-test-time", func(c *lsl.Config) { c.InhibAutotstCODE = true }, BeAtLeast(0.5)},
				{"InhibAutotstASIC", "self-test-time", func(c *lsl.Config) { c.InhibAutotstASIC = true }, BeAtLeast(0.5)},
				// If the RAM is checked at power-on only, its inhibit has nothing to bypass.
				{"InhibAutotstRAM", "ram-test", func(c *lsl.Config) { c.InhibAutotstRAM = true }, BeWithin(0.4, 0)},
			} {
				dfee.Step("restarting with %s", c.name)
				config := configured(c.inhibit)
				boot := restartWith(dfee, config)

				saved := wholeTest - boot.Took
				Measure("time saved by "+c.name, saved.Seconds()).In("s").Assuming(c.assumption).To(c.saves)
				Bit(lsl.AutoTstNok, boot.Summary.Status).To(BeClear())
				kept := lsl.Housekeeping{Config: config}
				kept.Read(dfee.Read(1))
				Differences("parameters of Cfg $01 that the restart changed", config, kept.Config).
					Assuming("restart-keeps-cfg").To(BeZero())
			}
			dfee.Step("lifting the inhibits")
			dfee.Configure(lsl.DefaultConfig())
		}))

	It("keeps its self-test bits through reads and modes", Verifies("AUTO-04"), With(func(dfee *DFEE) {
		const selfTestBits = lsl.AutoTstNok | lsl.AutoTstAsicNok
		dfee.Confirmed("restart")
		dfee.Step("restarting, and reading HK $00 again in each mode")
		first := restartWith(dfee, lsl.DefaultConfig()).Summary.Status & selfTestBits
		dfee.Configure(lsl.DefaultConfig())

		var changed Tally
		for _, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Standby} {
			dfee.Enter(mode)
			dfee.Wait(2 * time.Second)
			later := dfee.Summary().Status & selfTestBits
			changed.Unless(later == first, "%v after the restart, but %v in %v", first, later, mode)
		}
		changed.Measure("reads whose self-test bits differ from the first").To(BeZero())
	}))
}

func restartWith(dfee *DFEE, config lsl.Config) Boot {
	hold(dfee, config)
	return dfee.Restart()
}

// expectSoundBoot judges the result of a self-test. The manual gives neither its time nor the mode that follows it.
func expectSoundBoot(dfee *DFEE, boot Boot, endsInStandby string) {
	took := Measure("time to the first reply", boot.Took.Seconds()).In("s")
	if boot.ByHand {
		took.Seen("from the operator's answer").Record()
	} else {
		took.Assuming("self-test-limit").To(BeAtMost(dfee.Limits().SelfTestSeconds))
	}
	modeMeasurement(boot.Summary, lsl.Standby).Assuming(endsInStandby).To(Equal(lsl.Standby))
	for _, bit := range []lsl.Status{lsl.AutoTstNok, lsl.AutoTstAsicNok, lsl.AlrtCoherTst} {
		Bit(bit, boot.Summary.Status).To(BeClear())
	}
}
