package faults

import (
	"bytes"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var maintenanceFaults = []Fault{
	per("memory-bit-stuck", "a data bit of the memory is stuck", "level + 2 × bit", 16, func(b *dfee.Build, n int) {
		b.After(lsl.Dump, func(t *dfee.Transaction) {
			t.AlterData(func(data []byte) {
				for i := range data {
					data[i] = stuck(data[i], n/2, n%2)
				}
			})
		})
	}),
	per("memory-address-stuck", "a bit of the latch for the low address byte is stuck at 0", "bit", 8,
		func(b *dfee.Build, bit int) { *b.AddressLines() &^= 1 << bit }),
	plain("load-drops-byte", "a load of the greatest length does not write its last byte", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if t.Accepted(lsl.Load) {
				t.Command().Data = t.Command().Data[:min(len(t.Command().Data), lsl.MaxMemory-1)]
			}
		})
	}),
	plain("restart-clears-memory", "a restart wipes the scratch memory", func(b *dfee.Build) {
		b.After(lsl.Restart, func(t *dfee.Transaction) { clear(t.Memory()) })
	}),
	per("maintenance-guard-open", "a memory command is accepted outside maintenance",
		"command [0 load, 1 dump]", 2, func(b *dfee.Build, n int) {
			action := []lsl.Action{lsl.Load, lsl.Dump}[n]
			b.Admit(func(t *dfee.Transaction) bool { return t.Command().Action == action })
		}),
	plain("maintenance-allows-run", "OPER and DIAG are accepted during maintenance", func(b *dfee.Build) {
		b.Admit(func(t *dfee.Transaction) bool { return startsFromConf(t) && t.HasEnoughPackets() })
	}),
	plain("load-wraps-in-page", "a load does not carry into the high byte of its address", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			const pageSize = 256
			c := t.Command()
			if room := pageSize - int(c.Address%pageSize); t.Accepted(lsl.Load) && len(c.Data) > room {
				copy(t.Memory()[c.Address-c.Address%pageSize:], c.Data[room:])
				c.Data = c.Data[:room]
			}
		})
	}),
	plain("dump-too-long-accepted", "a dump of one byte more than the greatest length is acknowledged", func(b *dfee.Build) {
		b.OnCommandJudged(func(t *dfee.Transaction) {
			if bytes.HasPrefix(t.Packet(), []byte{b.Profile.Dump.Code, lsl.MaxMemory + 1}) {
				t.SetRefusal(nil)
			}
		})
	}),
}
