package faultless

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// firstDataByte is the manual's number for the byte after a block's id.
const firstDataByte = 3

var housekeepingVariants = []Variant{{
	Name:        "hk-swap-late",
	Description: "A second's housekeeping appears 15 ms after it ends; until then the second before is returned",
	Source:      "DFEE-ASIC status elaboration",
	apply:       publishLate,
}, {
	Name:        "hk-stale-across-runs",
	Description: "HK $04 to $12 keep the last second of a run until the first second of the next run ends",
	Source:      "DFEE-ASIC status elaboration",
	Excludes:    []string{"science-hk-refused-outside-run"},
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
}, {
	Name:        "front-reset-raises-smnrun",
	Description: "AlrtSmNRun is set while the front end of an AFEE, the PSD or the veto is left in reset",
	Source:      "HK #$00 severity",
	apply: func(u *unit) {
		u.OnEdgeReached(func(a *dfee.ASIC) {
			if c := a.Config(); c.RstFrontPsd || c.RstFrontVeto || slices.Contains(c.RstFrontAfee[:], true) {
				a.RaiseStatus(lsl.AlrtSmNRun)
			}
		})
	},
}, {
	Name:        "rstcnt-freezes-last-values",
	Description: "A counter that is left in reset repeats the last value that it latched in an earlier run",
	Source:      "TC #E0102 : Algorithm variations & HSL settings",
	apply:       freezeCounters,
}, {
	Name:        "ar3-holds-low-channels",
	Description: "AR3 holds the delays of AFEE 11 to 0, and AR4 starts with those of AFEE 18 to 12",
	Source:      "Diagnostic HK blocks",
	apply: func(u *unit) {
		// Both registers start at byte 5 of their blocks. The rest of AR4 is the same in either reading.
		show := func(id lsl.BlockID, firstCfgByte, lastCfgByte int) {
			u.OnBlock(id, func(t *dfee.Transaction) {
				cfg := t.Profile.EncodeBlock(3, t.Published())
				t.AlterData(func(data []byte) { copy(data[5-firstDataByte:], cfg[firstCfgByte-1:lastCfgByte]) })
			})
		}
		show(0x10, 10, 21)
		show(0x11, 3, 9)
	},
}, {
	Name:        "hk-buffers-hold-ram-pattern",
	Description: "From power-on until a second has been published, every parameter byte of HK $04 to $12 reads $55",
	Source:      "Self-test",
	apply:       showRAMPattern,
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

// fillRegisters alters the data of a diagnostic block.
func fillRegisters(id lsl.BlockID, data []byte, second lsl.Second) {
	for _, f := range lsl.Layout(id) {
		if !f.Register {
			continue
		}
		register := data[f.At.Byte-firstDataByte:][:(f.Bits+7)/8]
		register[len(register)-1] |= 1<<(8*len(register)-f.Bits) - 1
		for frame, clocks := range second.TimeClkMonTF {
			if f.Name == fmt.Sprint("AR30_TF", frame+1) {
				copy(register, []byte{byte(clocks >> 16), byte(clocks >> 8), byte(clocks)})
			}
		}
	}
}

func showRAMPattern(u *unit) {
	const pattern = 0x55
	var written *dfee.Software // A power cycle makes a new one.
	u.AsTimePasses(func(s *dfee.Software, _ time.Duration) {
		if s.Published().Second.NSecFromStart > 0 {
			written = s
		}
	})
	for _, id := range slices.Concat(lsl.ScienceBlocks(), lsl.DiagnosticBlocks()) {
		u.OnBlock(id, func(t *dfee.Transaction) {
			if written == t.Software() {
				return
			}
			t.AlterData(func(data []byte) {
				for _, f := range lsl.Layout(id) {
					copy(data[f.At.Byte-firstDataByte:], bytes.Repeat([]byte{pattern}, (f.Bits+7)/8))
				}
			})
		})
	}
}

// freezeCounters leaves at 0 the counts of a front end that is in reset too, as the manual requires.
func freezeCounters(u *unit) {
	var last lsl.Counters
	u.OnSelfTestBegun(func(*dfee.Software) { last = lsl.Counters{} })
	u.OnSecondPublished(func(s *dfee.Software) {
		c, now := s.ASIC().Config(), &s.Published().Second.Counters
		for d := range lsl.Detectors {
			if c.RstCountAfee[d] && !c.RstFrontAfee[d] {
				now.CntAfeeTT[d], now.CntAfeeTTSat[d] = last.CntAfeeTT[d], last.CntAfeeTTSat[d]
				now.CntAfeeNVeto[d], now.CntAfeeDTime[d] = last.CntAfeeNVeto[d], last.CntAfeeDTime[d]
			}
		}
		if c.RstCountVPsd && !c.RstFrontVeto {
			now.CntVetoGate, now.CntVetoGateDTime = last.CntVetoGate, last.CntVetoGateDTime
			now.CntVetoGateBelow, now.CntVetoGateAbove = last.CntVetoGateBelow, last.CntVetoGateAbove
		}
		if c.RstCountVPsd && !c.RstFrontPsd {
			now.CntPsdTT = last.CntPsdTT
		}
		last = *now
	})
}
