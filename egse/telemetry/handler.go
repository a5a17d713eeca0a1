package telemetry

import "example.com/egse/lsl"

// Handler receives what a [Decoder] finds, in the order of the file. Any function may be nil.
// What a pointer or a slice refers to is valid only during the call.
type Handler struct {
	OnPacket       func(PacketInfo) // For every sound packet of any APID, before its content.
	OnHousekeeping func(OBT, lsl.Block)
	OnCycle        func(*Cycle)
	OnSpectrum     func(*Spectrum)
	OnGap          func(Gap)
	OnError        func(error) // Damage, with its place in the file. Decoding goes on.
}

// PacketInfo describes a packet whose CRC is right.
type PacketInfo struct {
	Offset  int64 // In the file.
	APID    APID
	Count   uint16
	Length  int
	Seconds uint16 // The low 16 bits of the on-board seconds.
	Data    []byte
}

// Gap is a run of packets that an APID's sequence count shows to be missing. It is not damage.
type Gap struct {
	Offset     int64 // Of the packet after it.
	APID       APID
	Due, Count uint16 // The count that should have come, and the one that did.
	Missing    int
}

// Totals count what a [Decoder] has found.
type Totals struct {
	Packets, OtherPackets         int // OtherPackets are those of the Packets that were passed over.
	Replies, Cycles               int
	Singles, Multiples, PSDEvents int
	Curves, Spectra               int
	PartialBlocks, ParityBlocks   int // Sub-blocks that were cut on board, or have the parity flag.
	ReducedBlocks                 int // ME sub-blocks that cannot be decoded.
	Gaps, MissingPackets          int
	Errors                        int
	DamagedBytes                  int64 // In no sound packet.
	SkippedBytes                  int64 // In sound packets, but of no whole cycle or spectrum.
}
