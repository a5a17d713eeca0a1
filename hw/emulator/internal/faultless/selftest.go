package faultless

import (
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var selfTestVariants = []Variant{{
	Name:        "selftest-mute",
	Description: "The LSL is silent for 4 s after power-on, and for 2 s after a restart",
	Source:      "Self-test",
	Excludes:    []string{"self-test-slow", "lsl-answers-in-self-test"},
	apply:       testSectionsTake(2*time.Second, 750*time.Millisecond, time.Second),
}, {
	Name:        "self-test-slow",
	Description: "The self-test takes 8.5 s at power-on, and 6.25 s at a restart",
	Source:      "Self-test",
	Excludes:    []string{"selftest-mute"},
	apply:       testSectionsTake(2250*time.Millisecond, 1500*time.Millisecond, 4500*time.Millisecond),
}, {
	Name:        "lsl-answers-in-self-test",
	Description: "The LSL answers during the self-test, and only OPER and DIAG are refused until it ends",
	Source:      "Self-test",
	Excludes:    []string{"selftest-mute"},
	apply: func(u *unit) {
		var ends time.Duration
		u.OnSelfTestBegun(func(s *dfee.Software) { ends = s.ServeDuringSelfTest() })
		u.OnCommandDue(func(t *dfee.Transaction) {
			if t.Accepted(lsl.ChangeMode) && t.Command().Mode.Running() && t.At() < ends {
				t.SetRefusal(lsl.ErrMode)
			}
		})
	},
}, {
	Name:        "ninit-until-first-command",
	Description: "ExecTcNinit is set from power-on or a restart until a command other than a request is carried out",
	Source:      "HK#$00",
	apply: func(u *unit) {
		var waiting bool
		u.OnSelfTestBegun(func(*dfee.Software) { waiting = true })
		for _, action := range []lsl.Action{
			lsl.Configure, lsl.ChangeMode, lsl.StartMaintenance, lsl.StopMaintenance, lsl.Load, lsl.Dump,
		} {
			u.After(action, func(*dfee.Transaction) { waiting = false })
		}
		u.showInSummary(lsl.ExecTcNinit, func(*dfee.Transaction) bool { return waiting })
	},
}}

func testSectionsTake(ram, code, asic time.Duration) func(*unit) {
	return func(u *unit) { *u.RAMTest().Time(), *u.CodeTest().Time(), *u.ASICTest().Time() = ram, code, asic }
}
