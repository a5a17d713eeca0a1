package emulator

import "example.com/egse/lsl"

var diagnosticFaults = []Fault{
	oneOf("diag-block-stale", "a diagnostic block keeps the number of a run's first second", "block", lsl.DiagnosticBlocks(),
		func(b *build, id lsl.BlockID) {
			b.onBlock(id, func(t *transaction) {
				stale := t.second
				stale.Second.NSecFromStart = min(stale.Second.NSecFromStart, 1)
				t.reply = b.Profile.EncodeBlock(id, &stale)
			})
		}),
	perStuckBit("diag-image-bit-stuck", "a bit is stuck in the copy of a configuration register in HK $10 to $12", "Cfg $02 and $03",
		bitsOf(inASIC), func(b *build, _ lsl.BlockID, stick func(*lsl.Config)) {
			b.secondPublished.add(func(s *software) { stick(&s.second.Config) })
		}),
	plain("diag-blocks-refused", "HK $0C to $12 are refused outside DIAG", func(b *build) {
		b.commandJudged.add(func(t *transaction) {
			if t.accepted(lsl.Request) && t.command.Block > lsl.ClockBlock && t.mode != lsl.Diag {
				t.refusal = lsl.ErrMode
			}
		})
	}),
}
