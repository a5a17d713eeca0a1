package faults

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var modeFaults = []Fault{
	plain("mode-guard-open", "OPER is accepted after two of the three Cfg packets",
		func(b *dfee.Build) { *b.PacketsNeeded() = 2 }),
	oneOf("guard-skips-packet", "OPER and DIAG do not wait for one of the Cfg packets", "packet", lsl.ConfigBlocks(),
		func(b *dfee.Build, id lsl.BlockID) {
			b.OnCommandIn(func(t *dfee.Transaction) { t.Received()[id] = true })
		}),
	plain("guard-counts-repeats", "any three Cfg packets open the way to OPER, even the same one three times",
		func(b *dfee.Build) {
			packets := 0
			b.After(lsl.Configure, func(*dfee.Transaction) { packets++ })
			b.OnCommandIn(func(t *dfee.Transaction) {
				if t.Mode() == lsl.Standby {
					packets = 0
				}
			})
			b.Admit(func(t *dfee.Transaction) bool {
				return startsFromConf(t) && !t.InMaintenance() && packets >= *b.PacketsNeeded()
			})
		}),
	plain("guard-survives-standby", "STDBY does not make the Cfg packets necessary again", func(b *dfee.Build) {
		var configured *dfee.Software // A power cycle makes a new one.
		b.After(lsl.Configure, func(t *dfee.Transaction) {
			if t.HasEnoughPackets() {
				configured = t.Software()
			}
		})
		b.Admit(func(t *dfee.Transaction) bool {
			return startsFromConf(t) && !t.InMaintenance() && configured == t.Software()
		})
	}),
	plain("guard-closes-after-run", "after a run, OPER needs all three Cfg packets again", func(b *dfee.Build) {
		b.After(lsl.ChangeMode, func(t *dfee.Transaction) {
			if t.Mode().Running() {
				clear(t.Received())
			}
		})
	}),
	plain("guard-needs-order", "Cfg $01 makes the unit forget that it has had the other two", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.Configure) && t.Command().Block == 1 && !t.Received()[1] {
				clear(t.Received())
			}
		})
	}),
	oneOf("cfg-in-wrong-mode", "Cfg packets are accepted outside CONF", "mode", []lsl.Mode{lsl.Standby, lsl.Oper, lsl.Diag},
		func(b *dfee.Build, mode lsl.Mode) {
			b.Admit(func(t *dfee.Transaction) bool { return t.Command().Action == lsl.Configure && t.Mode() == mode })
		}),
	plain("run-switch-accepted", "the unit goes between OPER and DIAG without CONF", func(b *dfee.Build) {
		b.Admit(func(t *dfee.Transaction) bool { return t.Command().Action == lsl.ChangeMode && t.Mode().Running() })
	}),
	plain("diag-shown-as-oper", "HK $00 gives OPER while the unit is in DIAG", func(b *dfee.Build) {
		b.OnBlock(lsl.SummaryBlock, func(t *dfee.Transaction) {
			t.AlterBlock(func(h *lsl.Housekeeping) { h.Summary.Mode = min(h.Summary.Mode, lsl.Oper) })
		})
	}),
	oneOf("run-not-stopped", "in a run, one mode command is acknowledged but not carried out",
		"mode", []lsl.Mode{lsl.Standby, lsl.Conf},
		func(b *dfee.Build, mode lsl.Mode) {
			b.OnCommandJudged(func(t *dfee.Transaction) {
				if t.Accepted(lsl.ChangeMode) && t.Mode().Running() && t.Command().Mode == mode {
					t.Ignore()
				}
			})
		}),
	plain("run-starts-late", "a run starts one 8 Hz edge late", func(b *dfee.Build) {
		b.After(lsl.ChangeMode, func(t *dfee.Transaction) {
			if t.StartedRun() {
				t.DelayRun(1)
			}
		})
	}),
	plain("run-aborts", "the unit falls back to STDBY by itself, about once in a minute of running", func(b *dfee.Build) {
		now := b.OneIn(60*lsl.FramesPerSecond, "abort")
		b.WhileRunning(func(in *dfee.FrameInput) {
			if now() {
				in.ChangeMode(lsl.Standby)
			}
		})
	}),
	plain("diag-ignores-veto", "in DIAG, no event is vetoed", func(b *dfee.Build) {
		var mode lsl.Mode
		b.OnModeChanged(func(s *dfee.Software) { mode = s.Mode() })
		b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) { o.SetVetoed(o.Vetoed() && mode != lsl.Diag) })
	}),
}

func startsFromConf(t *dfee.Transaction) bool {
	return t.Command().Action == lsl.ChangeMode && t.Command().Mode.Running() && t.Mode() == lsl.Conf
}
