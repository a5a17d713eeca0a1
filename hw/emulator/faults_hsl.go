package emulator

import (
	"encoding/binary"
	"slices"

	"example.com/egse/hsl"
)

const (
	markerCopies = hsl.BlockOverhead / 2
	partialFlag  = 1 << 15
)

var blockKinds = []hsl.Kind{hsl.SE, hsl.ME, hsl.PE, hsl.SP}

var hslFaults = []Fault{
	plain("hsl-dead", "the HSL driver is dead, so the line stays idle and the unit does not notice", func(b *build) {
		b.packetOut.add(func(a *asic) { a.output.packet = a.output.packet[:0] })
	}),
	plain("hsl-sometimes-stalls", "one transfer in 100 fails", func(b *build) {
		now := b.oneIn(100, "stall")
		b.packetOut.add(func(a *asic) {
			if now() {
				a.output.packet = nil
			}
		})
	}),
	plain("hsl-bit-errors", "one packet in 20 has a wrong bit, anywhere in it", func(b *build) {
		dice := b.dice("HSL bit")
		b.packetOut.add(func(a *asic) {
			if p := a.output.packet; len(p) > 0 && dice.IntN(20) == 0 {
				p[dice.IntN(len(p))] ^= 1 << dice.IntN(8)
			}
		})
	}),
	per("marker-copy-wrong", "one copy of a marker always has a wrong bit", "copy + 3 × marker [0 SOB, 1 EOB]", 2*markerCopies,
		func(b *build, n int) {
			b.onBlocks(func(a *asic, block hsl.Block) {
				first := []int{block.Offset - markerCopies, block.Offset + block.Words}[n/markerCopies]
				a.alterWords(first+n%markerCopies, 1, func(w uint16) uint16 { return w ^ 1<<4 })
			})
		}),
	plain("eot-counts-itself", "the EOT includes its own three words", func(b *build) {
		b.packetOut.add(func(a *asic) {
			if words := len(a.output.packet) / 2; words > 0 {
				a.alterWords(words-markerCopies, markerCopies, func(w uint16) uint16 { return w + markerCopies })
			}
		})
	}),
	oneOf("partial-flag-never", "the EOB of a block that was cut short lacks its Partial flag", "block", blockKinds,
		func(b *build, kind hsl.Kind) {
			b.onBlocks(func(a *asic, block hsl.Block) {
				if block.Kind == kind {
					a.alterWords(block.Offset+block.Words, markerCopies, func(w uint16) uint16 { return w &^ partialFlag })
				}
			})
		}),
	plain("fill-wrong", "the fill before the EOT is inverted", func(b *build) {
		b.onPacket(func(a *asic, p *hsl.Packet) {
			a.alterWords(p.Used, len(a.output.packet)/2-markerCopies-p.Used, func(w uint16) uint16 { return ^w })
		})
	}),
}

// onPacket acts on each packet that another fault has not already damaged.
func (b *build) onPacket(alter func(*asic, *hsl.Packet)) {
	decoder := hsl.NewDecoder(b.Profile)
	b.packetOut.add(func(a *asic) {
		if p, err := decoder.Decode(a.output.packet); err == nil {
			alter(a, p)
		}
	})
}

func (b *build) onBlocks(alter func(*asic, hsl.Block)) {
	b.onPacket(func(a *asic, p *hsl.Packet) {
		for _, block := range p.Blocks {
			alter(a, block)
		}
	})
}

// alterWords changes a run of words in the packet that is about to be sent.
func (a *asic) alterWords(first, count int, alter func(uint16) uint16) {
	var order binary.ByteOrder = binary.BigEndian
	if a.Profile.HSL.ByteOrder == "little" {
		order = binary.LittleEndian
	}
	for word := range slices.Chunk(a.output.packet[2*first:2*(first+count)], 2) {
		order.PutUint16(word, alter(order.Uint16(word)))
	}
}
