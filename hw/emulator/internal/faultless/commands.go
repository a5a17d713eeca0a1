package faultless

import (
	"errors"
	"slices"
	"strings"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var commandVariants = []Variant{{
	Name:        "mode-change-deferred",
	Description: "A mode command is acknowledged at once, but takes effect 150 ms later",
	Source:      "Software organisation",
	apply:       func(u *unit) { u.defers().modeDelay = 150 * time.Millisecond },
}, {
	Name:        "cfg-deferred-four-deep",
	Description: "Cfg packets take 40 ms each and hold up mode commands; a fifth waiting command is refused",
	Source:      "Software organisation",
	apply: func(u *unit) {
		task := u.defers()
		task.configTime, task.depth = 40*time.Millisecond, 4
	},
}, {
	Name:        "malformed-frame-no-reply",
	Description: "A command with a wrong checksum, a wrong length or an unknown first byte gets no reply",
	Source:      "Software organisation",
	apply: func(u *unit) {
		known := commandCodes(u.Profile)
		u.OnReplyOut(func(t *dfee.Transaction) {
			damaged := errors.Is(t.Refusal(), lsl.ErrChecksum) || errors.Is(t.Refusal(), lsl.ErrLength)
			// A mode command that the profile spells out has no code of its own, but is understood.
			unknown := errors.Is(t.Refusal(), lsl.ErrUnknown) && !slices.Contains(known, t.Packet()[0])
			if damaged || unknown {
				t.SetReply(nil)
			}
		})
	},
}, {
	// STDBY stays open from every mode, because the IASW commands it straight from OPER.
	Name:        "strict-mode-matrix",
	Description: "A command for the mode that the unit is already in is refused",
	Source:      "Diagnosis",
	apply: func(u *unit) {
		u.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.ChangeMode) && t.Command().Mode == u.modeAhead(t) {
				t.SetRefusal(lsl.ErrMode)
			}
		})
	},
}, {
	Name:        "cfg-stored-in-standby",
	Description: "Cfg packets are accepted and read back in STDBY, but do not count towards the three that a run needs",
	Source:      "Configuration",
	apply: func(u *unit) {
		u.Admit(func(t *dfee.Transaction) bool {
			return t.Command().Action == lsl.Configure && u.modeAhead(t) == lsl.Standby
		})
		u.After(lsl.Configure, func(t *dfee.Transaction) {
			if t.Mode() == lsl.Standby {
				clear(t.Received())
			}
		})
	},
}, {
	Name:        "rom-default-config",
	Description: "The unit starts with a configuration from ROM, and goes back to it for Cfg $02 and $03 in STDBY",
	Source:      "Configuration",
	apply: func(u *unit) {
		rom := romConfig()
		*u.PowerOnConfig() = rom
		restore := func(s *dfee.Software) {
			if s.Mode() != lsl.Standby {
				return
			}
			for _, p := range lsl.Parameters() {
				if p.Packet != lsl.ConfigBlocks()[0] {
					p.Set(s.Config(), p.Get(&rom))
				}
			}
		}
		u.OnModeChanged(restore)
		u.OnSelfTestBegun(restore)
	},
}, {
	Name:        "science-hk-refused-outside-run",
	Description: "Requests for HK $04 to $0B are refused in STDBY and CONF",
	Source:      "Operation",
	Excludes:    []string{"hk-stale-across-runs"},
	apply: func(u *unit) {
		u.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.Request) && !t.Mode().Running() && slices.Contains(lsl.ScienceBlocks(), t.Command().Block) {
				t.SetRefusal(lsl.ErrMode)
			}
		})
	},
}, {
	Name:        "oper-diag-switch-restarts-run",
	Description: "DIAG is accepted in OPER, and OPER in DIAG, and each acts as a stop and then a start",
	Source:      "Diagnosis",
	apply: func(u *unit) {
		u.Admit(func(t *dfee.Transaction) bool {
			from := u.modeAhead(t)
			return t.Command().Action == lsl.ChangeMode && from.Running() && t.Command().Mode != from
		})
	},
}}

// commandCodes are the first bytes of all commands.
func commandCodes(p *lsl.Profile) []byte {
	codes := []byte{p.Mode.Code, p.Restart.Code, p.Maintenance.Code, p.Load.Code, p.Dump.Code}
	for _, action := range []lsl.Action{lsl.Request, lsl.Configure} {
		command := lsl.Command{Action: action, Block: lsl.ConfigBlocks()[0], Config: lsl.DefaultConfig()}
		if packet, err := p.Encode(command); err == nil {
			codes = append(codes, packet[0])
		}
	}
	return codes
}

func romConfig() lsl.Config {
	c := lsl.Config{
		NHslErrThrshold: 4, NHslErrActThrshold: 4, EnHslErrAct: true, DiagFreq: 2,
		AssoMultWinSize: 7, HslXferLength: 3072,
	}
	for _, p := range lsl.Parameters() {
		if strings.HasPrefix(p.Name, "Rst") {
			p.Set(&c, 1)
		}
	}
	for d := range lsl.Detectors {
		c.DelayAfeeTT[d], c.DelayAfeeSat[d] = 8, 8
	}
	return c
}
