package faults

import (
	"slices"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var (
	// provokedBits stand in both HK $00 and HK $04, and a bench can make a sound unit raise them.
	provokedBits = []lsl.Status{
		lsl.NoteTimeOut, lsl.NoteDrop, lsl.NoteItemOvf, lsl.NotePobjOvf, lsl.NoteDialPrtl, lsl.Note8HzProgr,
		lsl.AlrtSmNRun, lsl.WarnHslClkOp, lsl.WarnRunProgr,
	}
	secondBits  = slices.Concat(provokedBits, []lsl.Status{lsl.WarnCoherPeAddr, lsl.AlrtHslErrAct})
	summaryBits = slices.Concat(provokedBits, []lsl.Status{lsl.AlrtHslErr, lsl.Warn8HzAbsnt})
	// internalBits are never raised by a sound unit.
	internalBits = []lsl.Status{
		lsl.AlrtTimeBase, lsl.AlrtPobjPrtcl, lsl.AlrtCoherCfg, lsl.AlrtCoherTst, lsl.WarnDialPrty, lsl.WarnPobjPrtclWr,
	}
)

var statusFaults = []Fault{
	plain("status-never-clears", "reading HK $00 does not clear NoteTimeOut",
		func(b *dfee.Build) { *b.SurvivesReading() = lsl.NoteTimeOut }),
	oneOf("status-never-sets", "a run never raises one status bit", "bit", secondBits, func(b *dfee.Build, bit lsl.Status) {
		b.OnSecond(func(s *lsl.Second) { s.Status &^= bit })
	}),
	oneOf("status-always-set", "one status bit is raised in every second", "bit", slices.Concat(secondBits, internalBits),
		func(b *dfee.Build, bit lsl.Status) { b.OnSecond(func(s *lsl.Second) { s.Status |= bit }) }),
	oneOf("status-latches", "once raised, one status bit stays in every second of the run", "bit", secondBits,
		func(b *dfee.Build, bit lsl.Status) {
			var latched lsl.Status
			b.OnASICStarted(func(*dfee.ASIC) { latched = 0 })
			b.OnSecond(func(s *lsl.Second) {
				latched |= s.Status & bit
				s.Status |= latched
			})
		}),
	oneOf("summary-misses-bit", "one status bit never shows in HK $00",
		"bit", summaryBits, func(b *dfee.Build, bit lsl.Status) {
			b.OnBlock(lsl.SummaryBlock, func(t *dfee.Transaction) {
				t.AlterBlock(func(h *lsl.Housekeeping) { h.Summary.Status &^= bit })
			})
		}),
	plain("summary-not-gathered", "HK $00 shows only the last second's status", func(b *dfee.Build) {
		b.OnSecondPublished(func(s *dfee.Software) { s.ClearSummary() })
	}),
	plain("summary-cleared-by-status", "reading HK $04 clears HK $00", func(b *dfee.Build) {
		b.OnBlock(lsl.StatusBlock, func(t *dfee.Transaction) { t.ClearSummary() })
	}),
	plain("status-second-late", "each second carries the status of the one before", func(b *dfee.Build) {
		var held lsl.Status
		b.OnASICStarted(func(*dfee.ASIC) { held = lsl.NormalStatus })
		b.OnSecond(func(s *lsl.Second) { s.Status, held = held, s.Status })
	}),
	per("state-field-wrong", "a bit of StsSerHsl or SpvWound is inverted", "bit + 3 × field [0 StsSerHsl, 1 SpvWound]", 6,
		func(b *dfee.Build, bit int) {
			const lowest = lsl.WarnStsSerHsl / 7
			b.OnSecond(func(s *lsl.Second) { s.Status ^= lowest << bit })
		}),
	hidden("coherence-check-dead", "the software would not notice an altered ASIC register",
		"the registers are sound, and no command can make them differ from the configuration"),
}
