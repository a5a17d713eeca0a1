package variants

import (
	"fmt"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var housekeepingVariants = []Variant{{
	Name:        "hk-swap-late",
	Description: "A second's housekeeping appears 15 ms after it ends; until then the second before is returned",
	Source:      "DFEE-ASIC status elaboration",
	apply:       publishLate,
}, {
	Name:        "hk-stale-across-runs",
	Description: "HK $04 to $12 keep the last second of a run until the first second of the next run ends",
	Source:      "DFEE-ASIC status elaboration",
	apply:       func(u *unit) { *u.KeepsSecond() = true },
}, {
	Name:        "conf-status-carries-over",
	Description: "The six status bits that are to be ignored in STDBY and CONF are set there, and in a run's second 1",
	Source:      "HK #$00 severity",
	apply: func(u *unit) {
		const ignored = lsl.WarnRunProgr | lsl.WarnHslClkOp | lsl.AlrtCoherCfg | lsl.AlrtSmNRun |
			lsl.AlrtTimeBase | lsl.Note8HzProgr
		u.showInSummary(ignored, func(t *dfee.Transaction) bool {
			return !t.Mode().Running() || t.RunFrame() < lsl.FramesPerSecond
		})
		u.OnSecondPublished(func(s *dfee.Software) {
			if s.RunFrame() == lsl.FramesPerSecond {
				s.Published().Second.Status |= ignored
			}
		})
	},
}, {
	Name:        "absent-8hz-latched-on-entry",
	Description: "Each entry to CONF, OPER or DIAG sets Warn8HzAbsnt, until HK $00 has been read after an 8 Hz edge",
	Source:      "HK #$00 severity",
	apply: func(u *unit) {
		var latched bool
		u.OnSelfTestBegun(func(*dfee.Software) { latched = false })
		u.OnModeChanged(func(s *dfee.Software) { latched = latched || s.Mode() != lsl.Standby })
		u.showInSummary(lsl.Warn8HzAbsnt, func(t *dfee.Transaction) bool {
			shown := latched
			latched = latched && !t.EdgeSeen()
			return shown
		})
	},
}, {
	Name:        "diag-excess-bits-ones",
	Description: "In HK $0C to $12 the excess bits of each register are 1, and AR30 starts with its frame's clock count",
	Source:      "Diagnostic HK blocks",
	apply: func(u *unit) {
		for _, id := range lsl.DiagnosticBlocks() {
			u.OnBlock(id, func(t *dfee.Transaction) {
				t.AlterData(func(data []byte) { fillRegisters(id, data, t.Published().Second) })
			})
		}
	},
}, {
	Name:        "hsl-enabled-latches",
	Description: "WarnHslClkOp is shown only until the first HSL clock of a run, and never again in that run",
	Source:      "HK #$00 severity",
	apply: func(u *unit) {
		var enabled bool
		u.OnASICStarted(func(*dfee.ASIC) { enabled = false })
		u.OnTransferJudged(func(s *dfee.Software) {
			if enabled = enabled || s.WordsClocked() > 0; enabled {
				*s.TransferStatus() &^= lsl.WarnHslClkOp
			}
		})
	},
}, {
	Name:        "note-drop-always",
	Description: "NoteDrop is set in every second, as it is in flight",
	Source:      "HK #$00 severity",
	apply:       func(u *unit) { u.OnSecond(func(s *lsl.Second) { s.Status |= lsl.NoteDrop }) },
}}

// showInSummary adds bits to some replies that carry HK $00.
func (u *unit) showInSummary(bits lsl.Status, when func(*dfee.Transaction) bool) {
	u.OnBlock(lsl.SummaryBlock, func(t *dfee.Transaction) {
		if when(t) {
			t.AlterBlock(func(h *lsl.Housekeeping) { h.Summary.Status |= bits })
		}
	})
}

// publishLate takes each second back once it has been published, and publishes it again later.
func publishLate(u *unit) {
	const delay = 15 * time.Millisecond
	var (
		before, held    lsl.Housekeeping
		gathered        lsl.Status
		due             time.Duration
		ended, withheld bool
	)
	publish := func(s *dfee.Software) {
		if withheld {
			*s.Published(), withheld = held, false
			*s.Gathered() |= held.Second.Status
		}
	}
	u.AsTimePasses(func(s *dfee.Software, now time.Duration) {
		if now >= due {
			publish(s)
		}
	})
	u.OnFrameIn(func(in *dfee.FrameInput) {
		before, gathered, due, ended = *in.Published(), *in.Gathered(), in.Start()+delay, false
	})
	u.OnSecondPublished(func(*dfee.Software) { ended = true })
	u.OnTransferJudged(func(s *dfee.Software) {
		if ended {
			held, withheld = *s.Published(), true
			*s.Published(), *s.Gathered() = before, gathered
		}
	})
	u.OnSelfTestBegun(func(*dfee.Software) { withheld = false })
	u.OnModeChanged(func(s *dfee.Software) { withheld = withheld && !s.Mode().Running() })
}

// fillRegisters alters the data of a diagnostic block, which start at its byte 3.
func fillRegisters(id lsl.BlockID, data []byte, second lsl.Second) {
	for _, f := range lsl.Layout(id) {
		if !f.Register {
			continue
		}
		register := data[f.At.Byte-3:][:(f.Bits+7)/8]
		register[len(register)-1] |= 1<<(8*len(register)-f.Bits) - 1
		for frame, clocks := range second.TimeClkMonTF {
			if f.Name == fmt.Sprint("AR30_TF", frame+1) {
				copy(register, []byte{byte(clocks >> 16), byte(clocks >> 8), byte(clocks)})
			}
		}
	}
}
