package emulator

import "example.com/egse/lsl"

var maintenanceFaults = []Fault{
	per("memory-bit-stuck", "a data bit of the memory is stuck", "level + 2 × bit", 16, func(b *build, n int) {
		b.after(lsl.Dump, func(t *transaction) {
			t.alterData(func(data []byte) {
				for i := range data {
					data[i] = stuck(data[i], n/2, n%2)
				}
			})
		})
	}),
	per("memory-address-stuck", "a bit of the latch for the low address byte is stuck at 0", "bit", 8,
		func(b *build, bit int) { b.addressLines &^= 1 << bit }),
	plain("load-drops-byte", "a load of the greatest length does not write its last byte", func(b *build) {
		b.commandJudged.add(func(t *transaction) {
			if t.accepted(lsl.Load) {
				t.command.Data = t.command.Data[:min(len(t.command.Data), lsl.MaxMemory-1)]
			}
		})
	}),
	plain("restart-clears-memory", "a restart wipes the scratch memory", func(b *build) {
		b.after(lsl.Restart, func(t *transaction) { clear(t.memory[:]) })
	}),
	per("maintenance-guard-open", "a memory command is accepted outside maintenance", "command [0 load, 1 dump]", 2, func(b *build, n int) {
		action := []lsl.Action{lsl.Load, lsl.Dump}[n]
		b.admit(func(t *transaction) bool { return t.command.Action == action })
	}),
	plain("maintenance-allows-run", "OPER and DIAG are accepted during maintenance", func(b *build) {
		b.admit(func(t *transaction) bool { return t.startsFromConf() && len(t.received) >= b.packetsNeeded })
	}),
}
