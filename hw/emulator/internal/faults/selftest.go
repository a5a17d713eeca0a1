package faults

import (
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// restartSections are the sections of the self-test that a restart runs.
var restartSections = []string{"CODE", "ASIC"}

var selfTestFaults = []Fault{
	plain("self-test-asic", "the ASIC fails its self-test",
		func(b *dfee.Build) { *b.ASICTest().Result() = lsl.AutoTstNok | lsl.AutoTstAsicNok }),
	per("self-test-memory", "the micro-controller's memory fails its self-test", "section [0 RAM, 1 CODE]", 2,
		func(b *dfee.Build, n int) {
			*[]*dfee.TestSection{b.RAMTest(), b.CodeTest()}[n].Result() = lsl.AutoTstNok
		}),
	plain("self-test-slow", "the self-test takes more than 8 s",
		func(b *dfee.Build) { *b.ASICTest().Time() = 7500 * time.Millisecond }),
	oneOf("inhibit-ignored", "a restart runs a section of the self-test that is inhibited", "section", restartSections,
		func(b *dfee.Build, name string) {
			inhibit, section := parameterNamed("InhibAutotst"+name), b.CodeTest()
			if name == "ASIC" {
				section = b.ASICTest()
			}
			b.After(lsl.Restart, func(t *dfee.Transaction) {
				if inhibit.Get(t.Config()) != 0 {
					t.RunTestSection(section)
				}
			})
		}),
	plain("restart-ignored", "a restart is acknowledged but not carried out", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.Restart) {
				t.Ignore()
			}
		})
	}),
	plain("restart-loses-cfg", "a restart clears the configuration, Cfg $01 included", func(b *dfee.Build) {
		b.After(lsl.Restart, func(t *dfee.Transaction) { *t.Config() = lsl.Config{} })
	}),
	hidden("self-test-blind", "the ASIC self-test takes its time, but would pass whatever the results",
		"the ASIC is sound, so a pass is the right answer, and no command can make it fail"),
	plain("self-test-hears-inputs", "the ASIC fails its self-test if pulses come during it", func(b *dfee.Build) {
		var ends time.Duration
		b.After(lsl.Restart, func(t *dfee.Transaction) { ends = t.At() + *b.ASICTest().Time() })
		b.OnFrameIn(func(in *dfee.FrameInput) {
			if in.Start() < ends && len(in.Pulses()) > 0 {
				var failure dfee.TestSection
				*failure.Result() = lsl.AutoTstNok | lsl.AutoTstAsicNok
				in.RunTestSection(&failure)
			}
		})
	}),
	plain("self-test-drives-hsl", "the HSL is low during the self-test that follows a restart", func(b *dfee.Build) {
		var ends time.Duration
		b.After(lsl.Restart, func(t *dfee.Transaction) { ends = t.At() + *b.ASICTest().Time() })
		b.OutsideRun(func(in *dfee.FrameInput, words int) []byte {
			if in.Start() >= ends {
				return nil
			}
			return make([]byte, 2*words)
		})
	}),
}
