package faults

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
)

var eventTables = []hsl.Kind{hsl.SE, hsl.ME, hsl.PE}

var tableFaults = []Fault{
	perTable("table-small", "an event table is full at half its size", func(b *dfee.Build, kind hsl.Kind) {
		b.BeforeSwap(func(a *dfee.ASIC) { a.Tables()[kind] = dfee.Capped(a.Tables()[kind], b.TableSize()/2) })
	}),
	perTable("table-upset", "a bit flips in one filled table in 20, and the parity check says so",
		func(b *dfee.Build, kind hsl.Kind) {
			upsetTable(b, kind, true)
		}),
	perTable("table-upset-unflagged", "a bit flips in one filled table in 20, and the parity check misses it",
		func(b *dfee.Build, kind hsl.Kind) {
			upsetTable(b, kind, false)
		}),
	per("table-address-stuck", "an address line of the tables' memory is stuck, so later words overwrite earlier ones",
		"bit", 13,
		func(b *dfee.Build, bit int) {
			b.BeforeSwap(func(a *dfee.ASIC) {
				for _, table := range a.Tables() {
					for i, w := range table {
						table[i&^(1<<bit)] = w
					}
				}
			})
		}),
	perTable("table-buffer-dead", "one of a table's two buffers is always read as empty",
		func(b *dfee.Build, kind hsl.Kind) {
			odd := false
			b.BeforeSwap(func(a *dfee.ASIC) {
				if odd = !odd; odd {
					a.Tables()[kind] = a.Tables()[kind][:0]
				}
			})
		}),
	perTable("table-sent-again", "after a frame with no events of its kind, a table's last contents are sent once more",
		func(b *dfee.Build, kind hsl.Kind) {
			var last []hsl.Word
			b.OnASICStarted(func(*dfee.ASIC) { last = nil })
			b.BeforeSwap(func(a *dfee.ASIC) {
				if table := &a.Tables()[kind]; len(*table) == 0 {
					*table, last = append(*table, last...), last[:0]
				} else {
					last = append(last[:0], *table...)
				}
			})
		}),
	plain("pe-sign-inverted", "the timing format of a PE has its L bit inverted", func(b *dfee.Build) {
		const eventWords, signBit = 3, 1 << 15
		b.BeforeSwap(func(a *dfee.ASIC) {
			for i, table := 0, a.Tables()[hsl.PE]; a.Config().EvtSetTimeFmtPE && i < len(table); i += eventWords {
				table[i] ^= signBit
			}
		})
	}),
	hidden("parity-check-dead", "the tables' parity check would not notice an altered word",
		"the memory is sound, and nothing on the links can alter a stored word"),
}

func perTable(name, description string, apply func(*dfee.Build, hsl.Kind)) Fault {
	return oneOf(name, description, "table", eventTables, apply)
}

func upsetTable(b *dfee.Build, kind hsl.Kind, flagged bool) {
	dice := b.Dice("table upset")
	b.BeforeSwap(func(a *dfee.ASIC) {
		if table := a.Tables()[kind]; len(table) > 0 && dice.IntN(20) == 0 {
			table[dice.IntN(len(table))] ^= 1 << dice.IntN(wordBits)
			a.SetParityError(kind, flagged)
		}
	})
}
