package emulator

import (
	"errors"
	"time"

	"example.com/egse/lsl"
)

// lateReply is past the 50 ms limit, but within the box's time-out.
const lateReply = 60 * time.Millisecond

var refusalCauses = []error{lsl.ErrChecksum, lsl.ErrLength, lsl.ErrUnknown, lsl.ErrMode}

var lslFaults = []Fault{
	plain("checksum-ignored", "a command's checksum is not checked", func(b *build) { b.ignoreChecksumBits(0xFF) }),
	per("checksum-bit-unchecked", "one bit of a command's checksum is not compared", "bit", 8,
		func(b *build, bit int) { b.ignoreChecksumBits(1 << bit) }),
	plain("length-unchecked", "a command that is too long is carried out", func(b *build) { b.commandIn.add(trimToCommand) }),
	plain("unknown-acknowledged", "an unknown command or id is acknowledged", func(b *build) {
		b.commandJudged.add(func(t *transaction) {
			if errors.Is(t.refusal, lsl.ErrUnknown) {
				t.refusal = nil
			}
		})
	}),
	per("refusal-code-wrong", "one cause of refusal is given the code of another", listed("cause", refusalCauses), len(refusalCauses),
		func(b *build, n int) {
			b.commandJudged.add(func(t *transaction) {
				if errors.Is(t.refusal, refusalCauses[n]) {
					t.refusal = refusalCauses[(n+1)%len(refusalCauses)]
				}
			})
		}),
	plain("refused-cfg-stored", "a Cfg packet with a wrong checksum is refused, yet stored", func(b *build) {
		b.replyOut.add(func(t *transaction) {
			if !errors.Is(t.refusal, lsl.ErrChecksum) || t.mode != lsl.Conf {
				return
			}
			if c, err := b.Profile.ParseCommand(b.Profile.Seal(t.packet[:len(t.packet)-1])); err == nil && c.Action == lsl.Configure {
				_ = t.config.Unpack(t.packet) // ParseCommand has done it once.
			}
		})
	}),
	plain("deaf-after-refusal", "the command after a wrong checksum is lost", func(b *build) {
		deaf := false
		b.commandJudged.add(func(t *transaction) {
			if deaf {
				t.refusal = lsl.ErrUnknown
			}
		})
		b.replyOut.add(func(t *transaction) {
			if deaf {
				t.reply = nil
			}
			deaf = errors.Is(t.refusal, lsl.ErrChecksum)
		})
	}),
	per("block-late", "one HK block comes after 60 ms", "block", int(lsl.LastBlock)+1, func(b *build, id int) {
		b.onBlock(lsl.BlockID(id), func(t *transaction) { t.latency = max(t.latency, lateReply) })
	}),
	plain("reply-sometimes-late", "one reply in 100 comes after 60 ms", func(b *build) {
		b.onRareReply(100, "late reply", func(t *transaction) { t.latency = max(t.latency, lateReply) })
	}),
	plain("reply-sometimes-corrupt", "one reply in 200 has a wrong bit", func(b *build) {
		dice := b.dice("reply bit")
		b.onRareReply(200, "corrupt reply", func(t *transaction) { t.reply[dice.IntN(len(t.reply))] ^= 1 << dice.IntN(8) })
	}),
	plain("reply-sometimes-lost", "one reply in 200 is never sent", func(b *build) {
		b.onRareReply(200, "lost reply", func(t *transaction) { t.reply = nil })
	}),
	per("block-short", "one HK block lacks the byte before its checksum", "block less 1", int(lsl.LastBlock), func(b *build, n int) {
		b.onBlock(lsl.BlockID(n+1), func(t *transaction) {
			t.reply = lsl.EncodeReply(t.reply[0], t.reply[1], t.reply[2:max(len(t.reply)-2, 2)])
		})
	}),
}

func (b *build) ignoreChecksumBits(mask byte) {
	b.commandIn.add(func(t *transaction) {
		last := len(t.packet) - 1
		if sealed := b.Profile.Seal(t.packet[:last]); (sealed[last]^t.packet[last])&^mask == 0 {
			t.packet = sealed
		}
	})
}

func trimToCommand(t *transaction) {
	if _, err := t.Profile.ParseCommand(t.packet); !errors.Is(err, lsl.ErrLength) {
		return
	}
	for length := range len(t.packet) {
		trimmed := t.Profile.Seal(t.packet[:length])
		if _, err := t.Profile.ParseCommand(trimmed); err == nil {
			t.packet = trimmed
			return
		}
	}
}

func (b *build) onRareReply(replies int, purpose string, alter func(*transaction)) {
	now := b.oneIn(replies, purpose)
	b.replyOut.add(func(t *transaction) {
		if now() && len(t.reply) > 0 {
			alter(t)
		}
	})
}

func (t *transaction) accepted(action lsl.Action) bool {
	return t.refusal == nil && t.command.Action == action
}

// after alters the unit or its reply once a command has been carried out.
func (b *build) after(action lsl.Action, alter func(*transaction)) {
	b.replyOut.add(func(t *transaction) {
		if t.accepted(action) && len(t.reply) > 0 {
			alter(t)
		}
	})
}

func (b *build) onBlock(id lsl.BlockID, alter func(*transaction)) {
	b.after(lsl.Request, func(t *transaction) {
		if t.command.Block == id {
			alter(t)
		}
	})
}

// alterData changes the bytes between the reply's id and its checksum, and keeps the checksum right.
func (t *transaction) alterData(alter func(data []byte)) {
	data := t.reply[2 : len(t.reply)-1]
	alter(data)
	t.reply = lsl.EncodeReply(t.reply[0], t.reply[1], data)
}

// alterBlock decodes the block in the reply, and sends it again as altered.
func (t *transaction) alterBlock(alter func(*lsl.Housekeeping)) {
	if block, err := t.Profile.ParseBlock(t.reply); err == nil {
		var h lsl.Housekeeping
		h.Read(block)
		alter(&h)
		t.reply = t.Profile.EncodeBlock(block.ID(), &h)
	}
}
