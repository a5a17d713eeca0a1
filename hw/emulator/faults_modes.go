package emulator

import (
	"errors"

	"example.com/egse/lsl"
)

var modeFaults = []Fault{
	plain("mode-guard-open", "OPER is accepted after two of the three Cfg packets", func(b *build) { b.packetsNeeded = 2 }),
	oneOf("guard-skips-packet", "OPER and DIAG do not wait for one of the Cfg packets", "packet", lsl.ConfigBlocks(),
		func(b *build, id lsl.BlockID) {
			b.commandIn.add(func(t *transaction) { t.received[id] = true })
		}),
	plain("guard-counts-repeats", "any three Cfg packets open the way to OPER, even the same one three times", func(b *build) {
		packets := 0
		b.after(lsl.Configure, func(*transaction) { packets++ })
		b.commandIn.add(func(t *transaction) {
			if t.mode == lsl.Standby {
				packets = 0
			}
		})
		b.admit(func(t *transaction) bool { return t.startsFromConf() && !t.maintenance && packets >= b.packetsNeeded })
	}),
	plain("guard-survives-standby", "STDBY does not make the Cfg packets necessary again", func(b *build) {
		var configured *software // A power cycle makes a new one.
		b.after(lsl.Configure, func(t *transaction) {
			if len(t.received) >= b.packetsNeeded {
				configured = t.software
			}
		})
		b.admit(func(t *transaction) bool { return t.startsFromConf() && !t.maintenance && configured == t.software })
	}),
	plain("guard-closes-after-run", "after a run, OPER needs all three Cfg packets again", func(b *build) {
		b.after(lsl.ChangeMode, func(t *transaction) {
			if t.mode.Running() {
				clear(t.received)
			}
		})
	}),
	plain("guard-needs-order", "Cfg $01 makes the unit forget that it has had the other two", func(b *build) {
		b.commandJudged.add(func(t *transaction) {
			if t.accepted(lsl.Configure) && t.command.Block == 1 && !t.received[1] {
				clear(t.received)
			}
		})
	}),
	oneOf("cfg-in-wrong-mode", "Cfg packets are accepted outside CONF", "mode", []lsl.Mode{lsl.Standby, lsl.Oper, lsl.Diag},
		func(b *build, mode lsl.Mode) {
			b.admit(func(t *transaction) bool { return t.command.Action == lsl.Configure && t.mode == mode })
		}),
	plain("run-switch-accepted", "the unit goes between OPER and DIAG without CONF", func(b *build) {
		b.admit(func(t *transaction) bool { return t.command.Action == lsl.ChangeMode && t.mode.Running() })
	}),
	plain("diag-shown-as-oper", "HK $00 gives OPER while the unit is in DIAG", func(b *build) {
		b.onBlock(lsl.SummaryBlock, func(t *transaction) {
			t.alterBlock(func(h *lsl.Housekeeping) { h.Summary.Mode = min(h.Summary.Mode, lsl.Oper) })
		})
	}),
	oneOf("run-not-stopped", "in a run, one mode command is acknowledged but not carried out", "mode", []lsl.Mode{lsl.Standby, lsl.Conf},
		func(b *build, mode lsl.Mode) {
			b.commandJudged.add(func(t *transaction) {
				if t.accepted(lsl.ChangeMode) && t.mode.Running() && t.command.Mode == mode {
					t.command = lsl.Command{}
				}
			})
		}),
	plain("run-starts-late", "a run starts one 8 Hz edge late", func(b *build) {
		b.after(lsl.ChangeMode, func(t *transaction) {
			if t.run != nil && t.from != t.mode {
				t.run.frame--
			}
		})
	}),
	plain("run-aborts", "the unit falls back to STDBY by itself, about once in a minute of running", func(b *build) {
		now := b.oneIn(60*lsl.FramesPerSecond, "abort")
		b.whileRunning(func(in *frameInput) {
			if now() {
				in.changeMode(lsl.Standby)
			}
		})
	}),
}

// admit lets some commands through that the mode forbids.
func (b *build) admit(when func(*transaction) bool) {
	b.commandJudged.add(func(t *transaction) {
		if errors.Is(t.refusal, lsl.ErrMode) && when(t) {
			t.refusal = nil
		}
	})
}

func (t *transaction) startsFromConf() bool {
	return t.command.Action == lsl.ChangeMode && t.command.Mode.Running() && t.mode == lsl.Conf
}

// whileRunning acts before each frame that finds the ASIC started.
func (b *build) whileRunning(alter func(*frameInput)) {
	b.frameIn.add(func(in *frameInput) {
		if in.run != nil && in.run.asic != nil {
			alter(in)
		}
	})
}
