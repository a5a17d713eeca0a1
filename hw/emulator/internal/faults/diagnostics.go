package faults

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var diagnosticFaults = []Fault{
	oneOf("diag-block-stale", "a diagnostic block keeps the number of a run's first second",
		"block", lsl.DiagnosticBlocks(),
		func(b *dfee.Build, id lsl.BlockID) {
			b.OnBlock(id, func(t *dfee.Transaction) {
				stale := *t.Published()
				stale.Second.NSecFromStart = min(stale.Second.NSecFromStart, 1)
				t.SetReply(b.Profile.EncodeBlock(id, &stale))
			})
		}),
	perStuckBit("diag-image-bit-stuck", "a bit is stuck in the copy of a configuration register in HK $10 to $12",
		"Cfg $02 and $03",
		bitsOf(inASIC), func(b *dfee.Build, _ lsl.BlockID, stick func(*lsl.Config)) {
			b.OnSecondPublished(func(s *dfee.Software) { stick(&s.Published().Config) })
		}),
	plain("diag-blocks-refused", "HK $0C to $12 are refused outside DIAG", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.Request) && t.Command().Block > lsl.ClockBlock && t.Mode() != lsl.Diag {
				t.SetRefusal(lsl.ErrMode)
			}
		})
	}),
}
