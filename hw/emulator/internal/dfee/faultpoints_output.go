package dfee

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// The event tables and the spectra.

// TableSize is how many words an event table holds.
func (b *build) TableSize() int { return b.tableSize }

// SpectrumSize is how many words a spectrum buffer holds.
func (b *build) SpectrumSize() *int { return &b.spectrumSize }

// BeforeSwap acts when a frame's tables are complete, before they are sent.
func (b *build) BeforeSwap(alter func(*ASIC)) { b.beforeSwap.add(alter) }

// Tables are the event tables, indexed by [hsl.Kind].
func (a *asic) Tables() [][]hsl.Word { return a.output.tables[:] }

// SetParityError sets the result of a table's parity check in this frame.
func (a *asic) SetParityError(kind hsl.Kind, failed bool) { a.output.altered[kind] = failed }

// ParityError is the result of a table's parity check in this frame.
func (a *asic) ParityError(kind hsl.Kind) bool { return a.output.altered[kind] }

// Spectra are the energies that wait to be sent, indexed by channel.
func (a *asic) Spectra() [][]hsl.Word { return a.output.spectra[:] }

// NextSpectrum is the channel from which the next packet's SP blocks start.
func (a *asic) NextSpectrum() *lsl.Detector { return &a.output.resume }

// Capped is what a table or a spectrum buffer of some size keeps of its words.
func Capped(words []hsl.Word, size int) []hsl.Word { return capped(words, size) }

// The HSL packet.

// OnPacketOut acts when a packet has been built.
func (b *build) OnPacketOut(alter func(*ASIC)) { b.packetOut.add(alter) }

// Packet is the bytes that are about to be sent.
func (a *asic) Packet() []byte { return a.output.packet }

// SetPacket replaces them. The software takes nil as a failed transfer, but does not notice an empty packet.
func (a *asic) SetPacket(packet []byte) { a.output.packet = packet }
