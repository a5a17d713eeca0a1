package lsl

import (
	"fmt"
	"slices"
)

// BlockID is the number of a housekeeping block or configuration packet.
type BlockID uint8

// Blocks with a part of their own.
const (
	SummaryBlock BlockID = 0x00
	StatusBlock  BlockID = 0x04
	ClockBlock   BlockID = 0x0B
	LastBlock    BlockID = 0x12
)

// ConfigBlocks are Cfg $01 to $03 and their read-backs.
func ConfigBlocks() []BlockID { return []BlockID{1, 2, 3} }

// ScienceBlocks make up a [Second].
func ScienceBlocks() []BlockID { return []BlockID{4, 5, 6, 7, 8, 9, 0xA, 0xB} }

// DiagnosticBlocks hold the ASIC's registers.
func DiagnosticBlocks() []BlockID { return []BlockID{0xC, 0xD, 0xE, 0xF, 0x10, 0x11, 0x12} }

func (id BlockID) String() string { return fmt.Sprintf("$%02X", uint8(id)) }

// Length is the block's length in bytes, checksum included, or 0 if there is no such block.
func (id BlockID) Length() int {
	if id > LastBlock {
		return 0
	}
	return [...]int{6, 30, 20, 28, 28, 30, 30, 30, 30, 30, 30, 34, 36, 36, 36, 36, 26, 26, 26}[id]
}

// Counters are what the ASIC counts in a second. Dead times are in units of 100 ns.
type Counters struct {
	CntAfeeTT, CntAfeeTTSat, CntAfeeNVeto, CntAfeeDTime               [Detectors]uint32
	CntVetoGate, CntVetoGateBelow, CntVetoGateAbove, CntVetoGateDTime uint32
	CntPsdTT, CntPsdDropped                                           uint32
	TimeClkMonTF                                                      [FramesPerSecond]uint32
}

// Second is HK $04 to $0B.
type Second struct {
	NSecFromStart uint16
	Status        Status
	Counters
}

// Abnormal is the status with its two state fields cleared when they are normal.
func (s Second) Abnormal() Status { return s.Status ^ NormalStatus }

// Clocks is the length of the second by the unit's oscillator.
func (c Counters) Clocks() (sum Clocks) {
	for _, n := range c.TimeClkMonTF {
		sum += Clocks(n)
	}
	return sum
}

// Fraction turns one of the second's dead times into a fraction of the second.
func (c Counters) Fraction(deadTime uint32) float64 {
	return 2 * float64(deadTime) / float64(max(c.Clocks(), 1))
}

// Housekeeping gathers what the blocks carry. Each block fills its own part.
type Housekeeping struct {
	Summary Summary
	Config  Config
	Second  Second
}

// Block is a housekeeping reply that [Profile.ParseBlock] has checked.
type Block []byte

// ParseBlock checks a reply's acknowledge byte, id, length and checksum.
func (p *Profile) ParseBlock(reply []byte) (Block, error) {
	if len(reply) < 2 {
		return nil, p.CheckReply(reply, 0, 0)
	}
	id := BlockID(reply[1])
	if id > LastBlock {
		return nil, fmt.Errorf("there is no HK %v; blocks end at %v", id, LastBlock)
	}
	if err := p.CheckReply(reply, reply[1], id.Length()); err != nil {
		return nil, fmt.Errorf("HK %v: %w", id, err)
	}
	return reply, nil
}

// ID is the block's number.
func (b Block) ID() BlockID { return BlockID(b[1]) }

// Value reads a field of the block's [Layout] that is at most 32 bits wide.
func (b Block) Value(f Field) uint32 { return f.At.read(b, f.Bits) }

// Bytes reads a register of the block's [Layout], with the excess bits of its last byte cleared.
func (b Block) Bytes(f Field) []byte {
	register := make([]byte, (f.Bits+7)/8)
	copyBits(register, Position{1, 0}, b, f.At, f.Bits)
	return register
}

func copyBits(to []byte, at Position, from []byte, start Position, bits int) {
	for i := range bits {
		at.plus(i).write(to, 1, start.plus(i).read(from, 1))
	}
}

// Read fills the part of h that the block carries.
func (h *Housekeeping) Read(b Block) {
	for _, f := range layouts[b.ID()] {
		if f.set != nil {
			f.set(h, b.Value(f))
		}
	}
}

// EncodeBlock makes the reply that carries h's part of block id. Counters saturate, as the ASIC's do.
func (p *Profile) EncodeBlock(id BlockID, h *Housekeeping) Block {
	packet := make([]byte, id.Length())
	if slices.Contains(ConfigBlocks(), id) {
		packet = h.Config.pack(id)
	}
	for _, f := range layouts[id] {
		if f.get != nil {
			f.At.write(packet, f.Bits, min(f.get(h), 1<<f.Bits-1))
		}
		if image, ok := registerImages[f.Name]; ok {
			copyBits(packet, f.At, h.Config.pack(image.packet), image.at, f.Bits)
		}
	}
	return EncodeReply(p.Reply.Acknowledge, byte(id), packet[2:len(packet)-1])
}
