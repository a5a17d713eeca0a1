package dfee

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// EventBuffer is a set of event tables that is not being filled. Its zero value is empty.
type EventBuffer = eventBuffer

// The transfer, as the software sees it.

// OnTransferBegun acts in each frame of a run, before the ASIC does.
func (b *build) OnTransferBegun(alter func(*Software)) { b.transferBegun.add(alter) }

// OnTransferJudged acts at the end of each frame of a run.
func (b *build) OnTransferJudged(alter func(*Software)) { b.transferJudged.add(alter) }

// WordsClocked is how many words the DPE clocks in this frame.
func (s *software) WordsClocked() int { return s.run.words }

// TransferFailed is whether this frame's transfer is an HSL error.
func (s *software) TransferFailed() *bool { return &s.run.failed }

// TransferStatus is what else this frame's transfer leaves to report.
func (s *software) TransferStatus() *lsl.Status { return &s.run.transfer }

// The transfer, as the ASIC makes it.

// SendsWithoutSwap is whether a frame with no buffer swap still has a packet.
func (b *build) SendsWithoutSwap() *bool { return &b.sendsWithoutSwap }

// Requested is whether a swap in this frame makes a packet.
func (a *asic) Requested() *bool { return &a.output.requested }

// Swapped tells whether the buffers have swapped in this frame.
func (a *asic) Swapped() bool { return a.output.swapped }

// OnSwap acts when the buffers swap, after every hook of BeforeSwap.
func (b *build) OnSwap(alter func(*ASIC)) { b.buffersSwapping.add(alter) }

// CopyEvents copies the tables that are being filled.
func (a *asic) CopyEvents() EventBuffer {
	events := eventBuffer{altered: a.output.altered}
	for kind, table := range a.output.tables {
		events.tables[kind] = slices.Clone(table)
	}
	return events
}

// Send makes this frame's packet now, from some events and the spectra.
func (a *asic) Send(events EventBuffer) { a.send(events) }

// OnEventsDue acts before the event blocks of each packet. Tables are then the ones that are being sent.
func (b *build) OnEventsDue(alter func(*ASIC)) {
	b.asicStarted.add(func(a *asic) { a.output.eventsDue.add(func(*output) { alter(a) }) })
}

// OnSpectrumDue acts before each SP block, with its offset in the packet, in words.
func (b *build) OnSpectrumDue(alter func(a *ASIC, offset int)) {
	b.asicStarted.add(func(a *asic) {
		a.output.spectrumDue.add(func(o *output) {
			if !o.closed {
				alter(a, o.used)
			}
		})
	})
}

// RoomAt is how many words fit in the body of a block at some offset. It is negative if the markers do not fit.
func (a *asic) RoomAt(offset int) int { return a.output.length - offset - hsl.MinLength }

// ClosePacket leaves out the SP block that is due, and those after it.
func (a *asic) ClosePacket() { a.output.closed = true }

// The end of a run.

// Run is the software's state in OPER or DIAG.
type Run = run

// Run is the run that is under way, or nil.
func (s *software) Run() *Run { return s.run }

// OutsideRun gives the packet, or nil, for each frame in STDBY or CONF in which the DPE clocks so many words.
func (b *build) OutsideRun(packet func(in *FrameInput, words int) []byte) { b.idlePacket = packet }

// Drain plays this frame to the ASIC of a run that has been stopped, with no 8 Hz task.
// An edge ends its acquisition, and gives its last packet.
func (in *frameInput) Drain(stopped *Run, words int) (packet []byte, ended bool) {
	s, a, pulses := in.software, stopped.asic, in.pulses
	if in.edge {
		stopped.frame++
		pulses = nil
	}
	s.run, stopped.words = stopped, words
	a.output.beginFrame(words > 0)
	s.transferBegun.pass(s)
	a.frame(in.inputs, in.edge, false, pulses)
	if in.edge && a.output.sends() && a.working() && s.sendsWithoutSwap {
		a.send(eventBuffer{})
	}
	s.transferJudged.pass(s)
	s.run = nil
	return a.output.packet, in.edge
}
