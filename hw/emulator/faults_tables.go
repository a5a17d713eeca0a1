package emulator

import "example.com/egse/hsl"

var eventTables = []hsl.Kind{hsl.SE, hsl.ME, hsl.PE}

var tableFaults = []Fault{
	perTable("table-small", "an event table is full at half its size", func(b *build, kind hsl.Kind) {
		b.beforeSwap.add(func(a *asic) { a.output.tables[kind] = capped(a.output.tables[kind], b.tableSize/2) })
	}),
	perTable("table-upset", "a bit flips in one filled table in 20, and the parity check says so", func(b *build, kind hsl.Kind) {
		b.upsetTable(kind, true)
	}),
	perTable("table-upset-unflagged", "a bit flips in one filled table in 20, and the parity check misses it", func(b *build, kind hsl.Kind) {
		b.upsetTable(kind, false)
	}),
	per("table-address-stuck", "an address line of the tables' memory is stuck, so later words overwrite earlier ones", "bit", 13,
		func(b *build, bit int) {
			b.beforeSwap.add(func(a *asic) {
				for _, table := range a.output.tables {
					for i, w := range table {
						table[i&^(1<<bit)] = w
					}
				}
			})
		}),
	perTable("table-buffer-dead", "one of a table's two buffers is always read as empty", func(b *build, kind hsl.Kind) {
		odd := false
		b.beforeSwap.add(func(a *asic) {
			if odd = !odd; odd {
				a.output.tables[kind] = a.output.tables[kind][:0]
			}
		})
	}),
	perTable("table-sent-again", "after a frame with no events of its kind, a table's last contents are sent once more", func(b *build, kind hsl.Kind) {
		var last []hsl.Word
		b.asicStarted.add(func(*asic) { last = nil })
		b.beforeSwap.add(func(a *asic) {
			if table := &a.output.tables[kind]; len(*table) == 0 {
				*table, last = append(*table, last...), last[:0]
			} else {
				last = append(last[:0], *table...)
			}
		})
	}),
	plain("pe-sign-inverted", "the timing format of a PE has its L bit inverted", func(b *build) {
		const eventWords, signBit = 3, 1 << 15
		b.beforeSwap.add(func(a *asic) {
			for i, table := 0, a.output.tables[hsl.PE]; a.config.EvtSetTimeFmtPE && i < len(table); i += eventWords {
				table[i] ^= signBit
			}
		})
	}),
	hidden("parity-check-dead", "the tables' parity check would not notice an altered word",
		"the memory is sound, and nothing on the links can alter a stored word"),
}

func perTable(name, description string, apply func(*build, hsl.Kind)) Fault {
	return oneOf(name, description, "table", eventTables, apply)
}

func (b *build) upsetTable(kind hsl.Kind, flagged bool) {
	dice := b.dice("table upset")
	b.beforeSwap.add(func(a *asic) {
		if table := a.output.tables[kind]; len(table) > 0 && dice.IntN(20) == 0 {
			table[dice.IntN(len(table))] ^= 1 << dice.IntN(wordBits)
			a.output.altered[kind] = flagged
		}
	})
}
