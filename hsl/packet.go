package hsl

import (
	"fmt"
	"slices"

	"example.com/egse/lsl"
)

// Kind is a block's kind.
type Kind uint8

// The kinds, in the order in which a packet holds them.
const (
	SE Kind = iota
	ME
	PE
	SP
)

func (k Kind) String() string { return [...]string{"SE", "ME", "PE", "SP"}[min(k, SP)] }

const (
	copies = 3 // Of each marker.
	// BlockOverhead is the marker words around a block's body.
	BlockOverhead = 2 * copies
	// MinLength is the shortest packet: an empty SE block and the EOT.
	MinLength = BlockOverhead + copies
	maxBlocks = int(SP) + lsl.Detectors

	partialFlag = 1 << 15
	parityFlag  = 1 << 14
	countMask   = parityFlag - 1
)

// Block describes one block of a packet.
type Block struct {
	Kind     Kind
	Detector lsl.Detector // Of an SP block.
	Offset   int          // Of its body, in words from the packet's start.
	Words    int
	// Partial says that the packet had no room for the rest. ParityError says that the body was altered in memory.
	Partial, ParityError bool
	// Unread is the words of a cut block that belong to no certain event.
	Unread int
}

// Overflowed tells that the unit's buffer was full, so that it discarded events.
func (b Block) Overflowed() bool { return b.Words == MaxBlock }

func (b Block) String() string {
	if b.Kind == SP {
		return fmt.Sprint("SP", b.Detector)
	}
	return b.Kind.String()
}

// Packet is a decoded packet.
type Packet struct {
	Singles   []Single
	Multiples []Multiple
	PSDEvents []PSDEvent
	Spectra   []Spectrum // One for each SP block, empty ones too.
	Blocks    []Block
	// Used is the EOT: the words from the first SOB to the last EOB.
	Used int
	// Corrected counts the markers of which one copy was outvoted.
	Corrected int
	// StrayFill counts the words between the last EOB and the EOT that are not fill.
	StrayFill int
}

// Clone copies the packet out of its decoder's memory.
func (p *Packet) Clone() *Packet {
	c := *p
	c.Singles, c.PSDEvents, c.Blocks = slices.Clone(p.Singles), slices.Clone(p.PSDEvents), slices.Clone(p.Blocks)
	c.Multiples, c.Spectra = slices.Clone(p.Multiples), slices.Clone(p.Spectra)
	for i := range c.Multiples {
		c.Multiples[i].Elements = slices.Clone(c.Multiples[i].Elements)
	}
	for i := range c.Spectra {
		c.Spectra[i].Energies = slices.Clone(c.Spectra[i].Energies)
	}
	return &c
}

// Error is damage to a packet.
type Error struct {
	Offset int // In words from the packet's start.
	Cause  string
}

func (e *Error) Error() string { return fmt.Sprintf("word %d: %s", e.Offset, e.Cause) }

func damage(offset int, format string, args ...any) error {
	return &Error{Offset: offset, Cause: fmt.Sprintf(format, args...)}
}

// format is the profile's part in a packet.
type format struct {
	sob          [SP + 1]Word
	fill         Word
	littleEndian bool
}

func formatOf(p *lsl.Profile) format {
	return format{
		sob:  [...]Word{Word(p.HSL.SE), Word(p.HSL.ME), Word(p.HSL.PE), Word(p.HSL.SP)},
		fill: Word(p.HSL.Fill), littleEndian: p.HSL.ByteOrder == "little",
	}
}
