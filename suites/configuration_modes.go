package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func modeSpecs() {
	// This comes first, since what it settles lets the later specs blame the unit.
	It("starts a run on command, and numbers its seconds", Verifies("MODE-01", "HK-02"), Needs(Running),
		With(func(dfee *DFEE) {
			dfee.Step("judging how the run began")
			dfee.CheckRunStart()
		}))

	It("moves between its modes, and reports each", Verifies("MODE-01"), With(func(dfee *DFEE) {
		dfee.Step("reading the mode after STDBY")
		expectMode(dfee, lsl.Standby)
		dfee.Configure(dfee.Base())
		for _, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Conf, lsl.Diag, lsl.Standby} {
			dfee.Step("commanding %v", mode)
			reach(dfee, mode)
		}
	}))

	It("refuses to run until it has all three Cfg packets", Verifies("MODE-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		for _, missing := range lsl.ConfigBlocks() {
			dfee.Step("configuring in full, going back to STDBY, and sending all but Cfg %v twice", missing)
			dfee.Configure(lsl.DefaultConfig())
			reach(dfee, lsl.Standby)
			reach(dfee, lsl.Conf)
			for _, id := range slices.Repeat(lsl.ConfigBlocks(), 2) {
				if id != missing {
					dfee.Command(cfg(id, lsl.DefaultConfig()))
				}
			}
			for _, mode := range []lsl.Mode{lsl.Oper, lsl.Diag} {
				// The manual says that the unit waits, but not how it answers meanwhile.
				expectModeRefusal(dfee, fmt.Sprintf("%v without Cfg %v", mode, missing), enter(mode), "early-run-refusal")
				summary := dfee.Summary()
				Flag("a run has started", summary.Mode.Running()).Seen("the mode is %v", summary.Mode).
					Assuming("mode").To(BeClear())
			}
			dfee.Enter(lsl.Standby)
		}
	}))

	It("takes the three Cfg packets in any order", Verifies("MODE-02", "CFG-01"), With(func(dfee *DFEE) {
		for i, order := range [][]lsl.BlockID{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {2, 3, 1}, {3, 1, 2}, {3, 2, 1}} {
			dfee.Step("sending Cfg %v from STDBY, and then OPER", order)
			config := marked(i)
			dfee.Enter(lsl.Standby)
			dfee.Enter(lsl.Conf)
			for _, id := range order {
				dfee.Command(cfg(id, config))
			}
			reach(dfee, lsl.Oper)
			readBackErrors(dfee, config).For("CFG-01").To(BeZero())
		}
	}))

	It("runs again with part of a configuration, or none", Verifies("MODE-03"), With(func(dfee *DFEE) {
		held, next := marked(0), marked(1)
		dfee.Step("configuring in full and running")
		dfee.Configure(held)
		reach(dfee, lsl.Oper)

		dfee.Step("going through CONF to DIAG with no Cfg packet")
		reach(dfee, lsl.Conf)
		reach(dfee, lsl.Diag)

		dfee.Step("going through CONF to OPER with Cfg $03 alone")
		reach(dfee, lsl.Conf)
		dfee.Command(cfg(3, next))
		reach(dfee, lsl.Oper)
		held.DelayPsd = next.DelayPsd
		readBackErrors(dfee, held).To(BeZero())
	}))

	It("refuses what its mode does not allow", Verifies("MODE-04"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		for _, c := range []struct {
			mode, barred        lsl.Mode
			cfgGuess, modeGuess string
		}{
			{lsl.Standby, lsl.Oper, "cfg-in-standby", "run-from-standby"},
			{lsl.Oper, lsl.Diag, "cfg-in-run", "run-switch"},
			{lsl.Diag, lsl.Oper, "cfg-in-run", "run-switch"},
		} {
			dfee.Step("sending Cfg packets and a mode that is out of turn in %v", c.mode)
			hold(dfee, marked(0))
			reach(dfee, c.mode)
			before := dfee.ReadBack()
			for _, id := range lsl.ConfigBlocks() {
				expectModeRefusal(dfee, fmt.Sprintf("Cfg %v in %v", id, c.mode), cfg(id, marked(1)), c.cfgGuess)
			}
			Differences("parameters changed", before, dfee.ReadBack()).Assuming(c.cfgGuess).To(BeZero())

			expectModeRefusal(dfee, fmt.Sprintf("%v in %v", c.barred, c.mode), enter(c.barred), c.modeGuess)
			modeMeasurement(dfee.Summary(), c.mode).Assuming(c.modeGuess, "mode").To(Equal(c.mode))
		}
	}))
}
