package suites

import (
	"errors"
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func cfg(id lsl.BlockID, config lsl.Config) lsl.Command {
	return lsl.Command{Action: lsl.Configure, Block: id, Config: config}
}

func enter(mode lsl.Mode) lsl.Command { return lsl.Command{Action: lsl.ChangeMode, Mode: mode} }

func expectMode(dfee *DFEE, mode lsl.Mode) {
	seen := dfee.Summary().Mode
	Measure("mode in HK $00", seen).Seen("%v, for %v", seen, mode).To(Equal(mode))
}

// expectRefusal judges a refusal, and apart from it the code, which only the profile vouches for.
func expectRefusal(dfee *DFEE, what string, packet []byte, cause error) {
	answer := dfee.Provoke(packet)
	refusal, refused := errors.AsType[*lsl.Refusal](answer)
	if answer == nil {
		answer = errors.New("accepted")
	}
	Flag("refusal of "+what, refused).Seen("sent % X: %v", packet, answer).To(BeSet())
	if refused {
		Measure("refusal code for "+what, refusal.Code).Assuming("refusal").
			Seen("for %v", cause).To(Equal(dfee.Profile().RefusalCode(cause)))
	}
}

// marked is a configuration that differs from its neighbours in each of the three packets.
func marked(n uint8) lsl.Config {
	return configured(func(c *lsl.Config) { c.NHslErrThrshold, c.ToutValMissNrj, c.DelayPsd = 1+n, 7+n, 1+n })
}

func modeSpecs() {
	It("moves between its modes, and reports each", Verifies("MODE-01"), With(func(dfee *DFEE) {
		dfee.Step("reading the mode after STDBY")
		expectMode(dfee, lsl.Standby)
		dfee.Configure(dfee.Base())
		for _, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Conf, lsl.Diag, lsl.Standby} {
			dfee.Step("commanding %v", mode)
			dfee.Enter(mode)
			expectMode(dfee, mode)
		}
	}))

	It("refuses to run until it has all three Cfg packets", Verifies("MODE-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		for _, missing := range lsl.ConfigBlocks() {
			dfee.Step("configuring in full, going back to STDBY, and sending all but Cfg %v twice", missing)
			dfee.Configure(lsl.DefaultConfig())
			dfee.Enter(lsl.Standby)
			dfee.Enter(lsl.Conf)
			for _, id := range slices.Repeat(lsl.ConfigBlocks(), 2) {
				if id != missing {
					dfee.Command(cfg(id, lsl.DefaultConfig()))
				}
			}
			for _, mode := range []lsl.Mode{lsl.Oper, lsl.Diag} {
				expectRefusal(dfee, fmt.Sprintf("%v without Cfg %v", mode, missing), dfee.Encode(enter(mode)), lsl.ErrMode)
			}
			expectMode(dfee, lsl.Conf)
			dfee.Enter(lsl.Standby)
		}
	}))

	It("takes the three Cfg packets in any order", Verifies("MODE-02", "CFG-01"), With(func(dfee *DFEE) {
		for i, order := range [][]lsl.BlockID{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {2, 3, 1}, {3, 1, 2}, {3, 2, 1}} {
			dfee.Step("sending Cfg %v from STDBY, and then OPER", order)
			dfee.Enter(lsl.Standby)
			dfee.Enter(lsl.Conf)
			for _, id := range order {
				dfee.Command(cfg(id, marked(uint8(i))))
			}
			dfee.Enter(lsl.Oper)
			expectMode(dfee, lsl.Oper)
			Differences("read-back errors", marked(uint8(i)), dfee.ReadBack()).For("CFG-01").To(BeZero())
		}
	}))

	It("runs again with part of a configuration, or none", Verifies("MODE-03"), With(func(dfee *DFEE) {
		held := marked(0)
		dfee.Step("configuring in full and running")
		dfee.Configure(held)
		dfee.Enter(lsl.Oper)

		dfee.Step("going through CONF to DIAG with no Cfg packet")
		dfee.Enter(lsl.Conf)
		dfee.Enter(lsl.Diag)
		expectMode(dfee, lsl.Diag)

		dfee.Step("going through CONF to OPER with Cfg $03 alone")
		dfee.Enter(lsl.Conf)
		dfee.Command(cfg(3, marked(1)))
		dfee.Enter(lsl.Oper)
		expectMode(dfee, lsl.Oper)
		held.DelayPsd = marked(1).DelayPsd
		Differences("read-back errors", held, dfee.ReadBack()).To(BeZero())
	}))

	It("refuses what its mode does not allow", Verifies("MODE-04"), Assumes("mode-matrix"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		for _, mode := range []lsl.Mode{lsl.Standby, lsl.Oper, lsl.Diag} {
			dfee.Step("sending Cfg packets and a mode that is out of turn in %v", mode)
			dfee.Configure(marked(0))
			dfee.Enter(mode)
			for _, id := range lsl.ConfigBlocks() {
				expectRefusal(dfee, fmt.Sprintf("Cfg %v in %v", id, mode), dfee.Encode(cfg(id, marked(1))), lsl.ErrMode)
			}
			barred := lsl.Oper
			if mode == lsl.Oper {
				barred = lsl.Diag
			}
			expectRefusal(dfee, fmt.Sprintf("%v in %v", barred, mode), dfee.Encode(enter(barred)), lsl.ErrMode)
			expectMode(dfee, mode)
			Differences("parameters changed", marked(0), dfee.ReadBack()).To(BeZero())
		}
	}))
}
