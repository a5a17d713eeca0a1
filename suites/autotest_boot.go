package suites

import (
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const selfTestBits = lsl.AutoTstNok | lsl.AutoTstAsicNok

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

	It("ignores its inputs and leaves the HSL idle while it tests itself", Verifies("AUTO-07"), Needs(Pulsing),
		With(func(dfee *DFEE) {
			dfee.Confirmed("restart")
			live, config := dfee.Live(), clutterConfig()
			dfee.Step("restarting with pulses on every line, and the HSL clock running")
			hold(dfee, config)
			var script stimulus.Script
			addClutter(&script, 0, 1)
			addOverhang(&script)
			live.Start(Stint{Words: int(config.HslXferLength), Pulses: func(int) *stimulus.Script { return &script }})
			live.Await(frames)
			commanded := live.Frame()
			boot := dfee.Restart()
			live.Stop()

			expectSoundBoot(dfee, boot, "restart-mode")
			// Only the LSL's silence shows that the self-test is under way, and the restart may take a second to act.
			first, end := commanded+frames, commanded+int(boot.Took/lsl.FramePeriod)-2
			var active Tally
			var judged int
			for _, t := range live.Transfers {
				if t.Frame >= first && t.Frame < end {
					judged++
					at := slices.IndexFunc(t.Bytes, func(b byte) bool { return b != 0xFF })
					active.Unless(at < 0, "frame %d, from byte %d", t.BoxFrame, at+1)
				}
			}
			Measure("transfers during the LSL's silence", judged).Record()
			active.Measure("those in which the HSL was not at 1 throughout").To(BeZero())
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
	countConditions("conditions in HK $00", boot.Summary.Status&^lsl.ExecTcNinit).Assuming("boot-status").To(BeZero())
	// Only a unit that has failed can show that the bits are remnant.
	if failed := boot.Summary.Status & selfTestBits; failed != 0 {
		countConditions("self-test bits that a read has cleared", failed&^dfee.Summary().Status).For("AUTO-04").To(BeZero())
	}
}
