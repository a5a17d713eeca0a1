package faultless

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
)

// blockCut is where an SE or ME block ends when it does not fit. The base model's fills the packet.
type blockCut struct {
	wholeSingles bool
	leavesRoom   bool // For the markers of the event blocks that follow.

	whole, piece *hsl.Encoder
}

// cutsBlocks gives the unit's way of cutting, which is made at the first call.
func (u *unit) cutsBlocks() *blockCut {
	if u.cut == nil {
		c := &blockCut{whole: hsl.NewEncoder(u.Profile), piece: hsl.NewEncoder(u.Profile)}
		u.cut = c
		var packet []byte
		u.OnEventsDue(func(a *dfee.ASIC) { packet = c.encode(a, c.wordCounts(a)) })
		u.OnPacketOut(func(a *dfee.ASIC) { copy(a.Packet(), packet) })
	}
	return u.cut
}

// wordCounts gives the size of each block of a packet that cuts SE or ME, and nil for any other packet.
func (c *blockCut) wordCounts(a *dfee.ASIC) (counts []int) {
	offset := 0
	for kind, table := range a.Tables()[:hsl.PE] {
		room, following := a.RoomAt(offset), int(hsl.PE)-kind
		if room < 0 {
			return nil
		}
		if len(table) <= room {
			counts, offset = append(counts, len(table)), offset+hsl.BlockOverhead+len(table)
			continue
		}
		if !c.leavesRoom || room < following*hsl.BlockOverhead {
			following = 0
		}
		room -= following * hsl.BlockOverhead
		if c.wholeSingles && hsl.Kind(kind) == hsl.SE {
			room &^= 1
		}
		return append(append(counts, room), make([]int, following)...)
	}
	return nil
}

// encode makes each block in a packet of just its size, where the encoder sets Partial if the block lost words.
func (c *blockCut) encode(a *dfee.ASIC, counts []int) []byte {
	if counts == nil {
		return nil
	}
	c.whole.Begin(int(a.Config().HslXferLength))
	var blocks []byte
	for i, count := range counts {
		kind, table := hsl.Kind(i), a.Tables()[i]
		block := hsl.Block{Kind: kind, ParityError: a.ParityError(kind)}
		c.whole.Add(block, table[:count])
		c.piece.Begin(hsl.MinLength + count)
		c.piece.Add(block, table)
		blocks = append(blocks, c.piece.Finish()[:2*(hsl.BlockOverhead+count)]...)
	}
	packet := c.whole.Finish()
	copy(packet, blocks)
	return packet
}
