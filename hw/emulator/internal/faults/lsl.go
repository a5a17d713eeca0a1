package faults

import (
	"errors"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// lateReply is past the 50 ms limit, but within the box's time-out.
const lateReply = 60 * time.Millisecond

var refusalCauses = []error{lsl.ErrChecksum, lsl.ErrLength, lsl.ErrUnknown, lsl.ErrMode}

var lslFaults = []Fault{
	plain("checksum-ignored", "a command's checksum is not checked", func(b *dfee.Build) { ignoreChecksumBits(b, 0xFF) }),
	per("checksum-bit-unchecked", "one bit of a command's checksum is not compared", "bit", 8,
		func(b *dfee.Build, bit int) { ignoreChecksumBits(b, 1<<bit) }),
	plain("length-unchecked", "a command that is too long is carried out",
		func(b *dfee.Build) { b.OnCommandIn(trimToCommand) }),
	plain("unknown-acknowledged", "an unknown command or id is acknowledged", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if errors.Is(t.Refusal(), lsl.ErrUnknown) {
				t.SetRefusal(nil)
			}
		})
	}),
	per("refusal-code-wrong", "one cause of refusal is given the code of another",
		listed("cause", refusalCauses), len(refusalCauses),
		func(b *dfee.Build, n int) {
			b.OnCommandJudged(func(t *dfee.Transaction) {
				if errors.Is(t.Refusal(), refusalCauses[n]) {
					t.SetRefusal(refusalCauses[(n+1)%len(refusalCauses)])
				}
			})
		}),
	plain("refused-cfg-stored", "a Cfg packet with a wrong checksum is refused, yet stored", func(b *dfee.Build) {
		b.OnReplyOut(func(t *dfee.Transaction) {
			if !errors.Is(t.Refusal(), lsl.ErrChecksum) || t.Mode() != lsl.Conf {
				return
			}
			resealed := b.Profile.Seal(t.Packet()[:len(t.Packet())-1])
			if c, err := b.Profile.ParseCommand(resealed); err == nil && c.Action == lsl.Configure {
				_ = t.Config().Unpack(t.Packet()) // ParseCommand has done it once.
			}
		})
	}),
	plain("deaf-after-refusal", "the command after a wrong checksum is lost", func(b *dfee.Build) {
		deaf := false
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if deaf {
				t.SetRefusal(lsl.ErrUnknown)
			}
		})
		b.OnReplyOut(func(t *dfee.Transaction) {
			if deaf {
				t.SetReply(nil)
			}
			deaf = errors.Is(t.Refusal(), lsl.ErrChecksum)
		})
	}),
	per("block-late", "one HK block comes after 60 ms", "block", int(lsl.LastBlock)+1, func(b *dfee.Build, id int) {
		b.OnBlock(lsl.BlockID(id), func(t *dfee.Transaction) { t.DelayReplyTo(lateReply) })
	}),
	plain("reply-sometimes-late", "one reply in 100 comes after 60 ms", func(b *dfee.Build) {
		onRareReply(b, 100, "late reply", func(t *dfee.Transaction) { t.DelayReplyTo(lateReply) })
	}),
	plain("reply-sometimes-corrupt", "one reply in 200 has a wrong bit", func(b *dfee.Build) {
		dice := b.Dice("reply bit")
		onRareReply(b, 200, "corrupt reply", func(t *dfee.Transaction) {
			t.Reply()[dice.IntN(len(t.Reply()))] ^= 1 << dice.IntN(8)
		})
	}),
	plain("reply-sometimes-lost", "one reply in 200 is never sent", func(b *dfee.Build) {
		onRareReply(b, 200, "lost reply", func(t *dfee.Transaction) { t.SetReply(nil) })
	}),
	per("block-short", "one HK block lacks the byte before its checksum",
		"block less 1", int(lsl.LastBlock), func(b *dfee.Build, n int) {
			b.OnBlock(lsl.BlockID(n+1), func(t *dfee.Transaction) {
				reply := t.Reply()
				t.SetReply(lsl.EncodeReply(reply[0], reply[1], reply[2:max(len(reply)-2, 2)]))
			})
		}),
	plain("reply-has-extra-byte", "the reply to a Cfg packet is followed by a byte of $00", func(b *dfee.Build) {
		b.After(lsl.Configure, func(t *dfee.Transaction) { t.SetReply(append(t.Reply(), 0)) })
	}),
	plain("refusal-loses-id", "a refusal has $00 in place of the command's id", func(b *dfee.Build) {
		b.OnReplyOut(func(t *dfee.Transaction) {
			if t.Refusal() != nil && len(t.Reply()) > 0 {
				t.SetReply(lsl.EncodeReply(t.Reply()[0], 0, nil))
			}
		})
	}),
	plain("hk-id-aliased", "a request for HK $1F is taken for one for HK $0F", func(b *dfee.Build) {
		b.OnCommandIn(func(t *dfee.Transaction) {
			if string(t.Packet()) == string(b.Profile.Seal([]byte{'K', 0x1F, 0})) {
				t.SetPacket(b.Profile.Seal([]byte{'K', 0x0F, 0}))
			}
		})
	}),
}

func ignoreChecksumBits(b *dfee.Build, mask byte) {
	b.OnCommandIn(func(t *dfee.Transaction) {
		last := len(t.Packet()) - 1
		if sealed := b.Profile.Seal(t.Packet()[:last]); (sealed[last]^t.Packet()[last])&^mask == 0 {
			t.SetPacket(sealed)
		}
	})
}

func trimToCommand(t *dfee.Transaction) {
	if _, err := t.Profile.ParseCommand(t.Packet()); !errors.Is(err, lsl.ErrLength) {
		return
	}
	for length := range len(t.Packet()) {
		trimmed := t.Profile.Seal(t.Packet()[:length])
		if _, err := t.Profile.ParseCommand(trimmed); err == nil {
			t.SetPacket(trimmed)
			return
		}
	}
}

func onRareReply(b *dfee.Build, replies int, purpose string, alter func(*dfee.Transaction)) {
	now := b.OneIn(replies, purpose)
	b.OnReplyOut(func(t *dfee.Transaction) {
		if now() && len(t.Reply()) > 0 {
			alter(t)
		}
	})
}
