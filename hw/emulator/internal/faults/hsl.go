package faults

import (
	"encoding/binary"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
)

const (
	markerCopies = hsl.BlockOverhead / 2
	partialFlag  = 1 << 15
)

var blockKinds = []hsl.Kind{hsl.SE, hsl.ME, hsl.PE, hsl.SP}

var hslFaults = []Fault{
	plain("hsl-dead", "the HSL driver is dead, so the line stays idle and the unit does not notice", func(b *dfee.Build) {
		b.OnPacketOut(func(a *dfee.ASIC) { a.SetPacket(a.Packet()[:0]) })
	}),
	plain("hsl-sometimes-stalls", "one transfer in 100 fails", func(b *dfee.Build) {
		now := b.OneIn(100, "stall")
		b.OnPacketOut(func(a *dfee.ASIC) {
			if now() {
				a.SetPacket(nil)
			}
		})
	}),
	plain("hsl-bit-errors", "one packet in 20 has a wrong bit, anywhere in it", func(b *dfee.Build) {
		dice := b.Dice("HSL bit")
		b.OnPacketOut(func(a *dfee.ASIC) {
			if p := a.Packet(); len(p) > 0 && dice.IntN(20) == 0 {
				p[dice.IntN(len(p))] ^= 1 << dice.IntN(8)
			}
		})
	}),
	per("marker-copy-wrong", "one copy of a marker always has a wrong bit",
		"copy + 3 × marker [0 SOB, 1 EOB]", 2*markerCopies,
		func(b *dfee.Build, n int) {
			onBlocks(b, func(a *dfee.ASIC, block hsl.Block) {
				first := []int{block.Offset - markerCopies, block.Offset + block.Words}[n/markerCopies]
				alterWords(a, first+n%markerCopies, 1, func(w uint16) uint16 { return w ^ 1<<4 })
			})
		}),
	plain("eot-counts-itself", "the EOT includes its own three words", func(b *dfee.Build) {
		b.OnPacketOut(func(a *dfee.ASIC) {
			if words := len(a.Packet()) / 2; words > 0 {
				alterWords(a, words-markerCopies, markerCopies, func(w uint16) uint16 { return w + markerCopies })
			}
		})
	}),
	oneOf("partial-flag-never", "the EOB of a block that was cut short lacks its Partial flag", "block", blockKinds,
		func(b *dfee.Build, kind hsl.Kind) {
			onBlocks(b, func(a *dfee.ASIC, block hsl.Block) {
				if block.Kind == kind {
					alterWords(a, block.Offset+block.Words, markerCopies, func(w uint16) uint16 { return w &^ partialFlag })
				}
			})
		}),
	plain("fill-wrong", "the fill before the EOT is inverted", func(b *dfee.Build) {
		onPacket(b, func(a *dfee.ASIC, p *hsl.Packet) {
			alterWords(a, p.Used, len(a.Packet())/2-markerCopies-p.Used, func(w uint16) uint16 { return ^w })
		})
	}),
}

// onPacket acts on each packet that another fault has not already damaged.
func onPacket(b *dfee.Build, alter func(*dfee.ASIC, *hsl.Packet)) {
	decoder := hsl.NewDecoder(b.Profile)
	b.OnPacketOut(func(a *dfee.ASIC) {
		if p, err := decoder.Decode(a.Packet()); err == nil {
			alter(a, p)
		}
	})
}

func onBlocks(b *dfee.Build, alter func(*dfee.ASIC, hsl.Block)) {
	onPacket(b, func(a *dfee.ASIC, p *hsl.Packet) {
		for _, block := range p.Blocks {
			alter(a, block)
		}
	})
}

// alterWords changes a run of words in the packet that is about to be sent.
func alterWords(a *dfee.ASIC, first, count int, alter func(uint16) uint16) {
	var order binary.ByteOrder = binary.BigEndian
	if a.Profile.HSL.ByteOrder == "little" {
		order = binary.LittleEndian
	}
	for word := range slices.Chunk(a.Packet()[2*first:2*(first+count)], 2) {
		order.PutUint16(word, alter(order.Uint16(word)))
	}
}
