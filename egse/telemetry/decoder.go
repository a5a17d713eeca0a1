package telemetry

import (
	"encoding/binary"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"example.com/egse/internal/ccsds"
)

// Decoder reads a file of packets in bounded memory. Damage goes to its handler and its totals, and never stops it.
type Decoder struct {
	handler Handler
	totals  Totals
	slots   slots
	sources map[APID]*source
	packet  PacketInfo // The latest.
	cycles  cycleReader
	spectra spectrumReader
	closed  bool
}

// source is the state of one APID.
type source struct {
	sequence ccsds.Sequence
	flow     flow // Nil if its packets stand alone.
}

// flow reads data that runs on from packet to packet.
type flow interface {
	add(data []byte)
	// interrupt says that what comes next, if anything, does not follow on.
	interrupt()
}

// NewDecoder makes a decoder for nominal and redundant APIDs alike.
func NewDecoder(h Handler) *Decoder {
	d := &Decoder{handler: h, sources: map[APID]*source{}}
	d.slots.onPacket, d.slots.onDamage = d.readPacket, d.damage
	return d
}

// Write takes the next bytes of the file. It fails only after Close.
func (d *Decoder) Write(p []byte) (int, error) {
	if d.closed {
		return 0, fs.ErrClosed
	}
	for piece := range slices.Chunk(p, 1<<16) {
		d.slots.add(piece)
	}
	return len(p), nil
}

// Close ends the file, and reports what was left to the handler and the totals. Its error is always nil.
func (d *Decoder) Close() error {
	if !d.closed {
		d.closed = true
		d.slots.end()
		for _, apid := range slices.Sorted(maps.Keys(d.sources)) {
			d.sources[apid].interrupt()
		}
	}
	return nil
}

// Totals are the counts so far.
func (d *Decoder) Totals() Totals { return d.totals }

func (s *source) interrupt() {
	if s.flow != nil {
		s.flow.interrupt()
	}
}

func (d *Decoder) sourceOf(apid APID) *source {
	s := d.sources[apid]
	if s == nil {
		s = new(source)
		if c, index := apid.content(); c == photonContent {
			s.flow = &photonFlow{decoder: d, mode: Mode(index)}
		} else if c == spectraContent {
			s.flow = &spectraFlow{decoder: d}
		}
		d.sources[apid] = s
	}
	return s
}

func (d *Decoder) readPacket(offset int64, h ccsds.Header, raw []byte) {
	end := len(raw) - crcSize
	d.packet = PacketInfo{offset, APID(h.APID), h.Count, h.Length, binary.BigEndian.Uint16(raw[dataStart-2:]), raw[dataStart:end:end]}
	s := d.sourceOf(d.packet.APID)
	if h.APID != ccsds.Idle && !d.follow(s, binary.BigEndian.Uint16(raw[end:])) {
		return
	}
	d.totals.Packets++
	if d.handler.OnPacket != nil {
		d.handler.OnPacket(d.packet)
	}
	switch c, index := d.packet.APID.content(); {
	case c == otherContent:
		d.totals.OtherPackets++
	case h.Length != PacketSize:
		d.failInPacket("it is %d bytes long; it must be %d", h.Length, PacketSize)
		s.interrupt()
	case c == housekeepingContent:
		d.readHousekeeping(index, d.packet.Data)
	default:
		s.flow.add(d.packet.Data)
	}
}

// follow checks the packet's count, and tells whether the packet is new.
func (d *Decoder) follow(s *source, crc uint16) bool {
	p := &d.packet
	switch order, due := s.sequence.Follow(p.Count, crc); order {
	case ccsds.InOrder:
	case ccsds.Repeated:
		d.failInPacket("it repeats an earlier packet, and is left out")
		return false
	case ccsds.Backwards:
		s.interrupt()
		d.failInPacket("it is out of order; count %d was due", due)
	case ccsds.AfterGap:
		s.interrupt()
		gap := Gap{p.Offset, p.APID, due, p.Count, ccsds.Missing(due, p.Count)}
		d.totals.Gaps++
		d.totals.MissingPackets += gap.Missing
		if d.handler.OnGap != nil {
			d.handler.OnGap(gap)
		}
	}
	return true
}

func (d *Decoder) damage(offset, length int64, cause string) {
	d.totals.DamagedBytes += length
	d.fail(fmt.Errorf("byte %d: %s; %d bytes are left out", offset, cause, length))
}

func (d *Decoder) failInPacket(format string, args ...any) {
	d.fail(fmt.Errorf("byte %d: packet %d of APID %d: %w", d.packet.Offset, d.packet.Count, d.packet.APID, fmt.Errorf(format, args...)))
}

func (d *Decoder) fail(err error) {
	d.totals.Errors++
	if d.handler.OnError != nil {
		d.handler.OnError(err)
	}
}

func (d *Decoder) skip(words int) { d.totals.SkippedBytes += 2 * int64(words) }
