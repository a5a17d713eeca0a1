package emulator

import (
	"time"

	"example.com/egse/lsl"
)

// restartSections are the sections of the self-test that a restart runs.
var restartSections = []string{"CODE", "ASIC"}

var selfTestFaults = []Fault{
	plain("self-test-asic", "the ASIC fails its self-test", func(b *build) { b.asicTest.result = lsl.AutoTstNok | lsl.AutoTstAsicNok }),
	per("self-test-memory", "the micro-controller's memory fails its self-test", "section [0 RAM, 1 CODE]", 2,
		func(b *build, n int) { []*testSection{&b.ramTest, &b.codeTest}[n].result = lsl.AutoTstNok }),
	plain("self-test-slow", "the self-test takes more than 8 s", func(b *build) { b.asicTest.time = 7500 * time.Millisecond }),
	oneOf("inhibit-ignored", "a restart runs a section of the self-test that is inhibited", "section", restartSections,
		func(b *build, name string) {
			inhibit, section := parameterNamed("InhibAutotst"+name), &b.codeTest
			if name == "ASIC" {
				section = &b.asicTest
			}
			b.after(lsl.Restart, func(t *transaction) {
				if inhibit.Get(&t.config) != 0 {
					t.readyAt += section.time
					t.remnant |= section.result
				}
			})
		}),
	plain("restart-ignored", "a restart is acknowledged but not carried out", func(b *build) {
		b.commandJudged.add(func(t *transaction) {
			if t.accepted(lsl.Restart) {
				t.command = lsl.Command{}
			}
		})
	}),
	plain("restart-loses-cfg", "a restart clears the configuration, Cfg $01 included", func(b *build) {
		b.after(lsl.Restart, func(t *transaction) { t.config = lsl.Config{} })
	}),
	hidden("self-test-blind", "the ASIC self-test takes its time, but would pass whatever the results",
		"the ASIC is sound, so a pass is the right answer, and no command can make it fail"),
}
