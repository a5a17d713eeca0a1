package telemetry

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const cyclesPerSync = 64

// Encoder makes packets. Each method appends those that it finishes to dst, and keeps none of its arguments.
type Encoder struct {
	redundant bool
	counts    map[APID]uint16

	mode      Mode
	cycles    int // Since the mode began.
	photons   []hsl.Word
	lastCycle OBT

	seconds          int // Of the housekeeping set under way.
	counters, clocks []byte
	lastSecond       OBT
}

// NewEncoder makes an encoder for the nominal or the redundant DPE.
func NewEncoder(redundant bool) *Encoder {
	return &Encoder{redundant: redundant, counts: map[APID]uint16{}}
}

// Cycle adds a cycle to the photon flow, without the sub-blocks that its mode does not send.
// A change of mode flushes the old flow. A sub-block is cut at [hsl.MaxBlock] words, as the DFEE cuts it.
func (e *Encoder) Cycle(dst []Packet, c *Cycle) []Packet {
	if c.Mode != e.mode {
		dst = e.flushPhotons(dst)
		e.mode, e.cycles = c.Mode, 0
	}
	if e.cycles%cyclesPerSync == 0 {
		e.photons = append(e.photons, plainSync[:]...)
	}
	e.cycles++
	e.photons, e.lastCycle = c.append(e.photons), c.OBT
	return e.sendPhotons(dst)
}

// Flush pads and sends the photon packet under way, and sends part-filled housekeeping. Both can go on afterwards.
func (e *Encoder) Flush(dst []Packet) []Packet {
	return e.sendClocks(e.sendCounters(e.flushPhotons(dst)))
}

// Second adds HK $04 to $0B of one second, in any order. Some may be missing, and other blocks are ignored.
// Eight seconds make five packets.
func (e *Encoder) Second(dst []Packet, obt OBT, replies []lsl.Block) []Packet {
	e.counters, e.clocks = counterRecord.append(e.counters, obt, replies), clockRecord.append(e.clocks, obt, replies)
	e.lastSecond = obt
	if e.seconds++; e.seconds%secondsPerPacket == 0 {
		dst = e.sendCounters(dst)
	}
	if e.seconds == secondsPerSet {
		dst = e.sendClocks(dst)
	}
	return dst
}

// Spectra sends the spectra of all detectors, or nothing in calibration mode.
func (e *Encoder) Spectra(dst []Packet, obt OBT, s *Spectra) []Packet {
	if s.Mode == Calibration {
		return dst
	}
	apid := spectraAPID
	if s.Mode == Emergency {
		apid++
	}
	var words []hsl.Word
	for d := range lsl.Detector(lsl.Detectors) {
		dst, words = e.sendWords(dst, apid, obt, s.append(words, d))
	}
	if len(words) > 0 {
		dst = e.Other(dst, apid, obt, appendBytes(nil, words))
	}
	return dst
}

// Other sends one packet of a nominal APID. Its data is padded with zeros, or cut, to [DataSize].
func (e *Encoder) Other(dst []Packet, apid APID, obt OBT, data []byte) []Packet {
	if e.redundant {
		apid += redundantOffset
	}
	dst = append(dst, newPacket(apid, e.counts[apid], obt, data))
	e.counts[apid]++
	return dst
}

// sendWords sends the packets that words fill, and moves the rest to the front.
func (e *Encoder) sendWords(dst []Packet, apid APID, obt OBT, words []hsl.Word) (packets []Packet, rest []hsl.Word) {
	var data [DataSize]byte
	for rest = words; len(rest) >= dataWords; rest = rest[dataWords:] {
		dst = e.Other(dst, apid, obt, appendBytes(data[:0], rest[:dataWords]))
	}
	return dst, append(words[:0], rest...)
}

func (e *Encoder) sendPhotons(dst []Packet) []Packet {
	dst, e.photons = e.sendWords(dst, photonAPID+APID(e.mode), e.lastCycle, e.photons)
	return dst
}

func (e *Encoder) flushPhotons(dst []Packet) []Packet {
	if len(e.photons) == 0 {
		return dst
	}
	e.photons = append(e.photons, padding[:]...)
	for len(e.photons)%dataWords != 0 {
		e.photons = append(e.photons, padWord)
	}
	return e.sendPhotons(dst)
}

func (e *Encoder) sendCounters(dst []Packet) []Packet {
	if len(e.counters) > 0 {
		dst = e.Other(dst, housekeepingAPID+APID((e.seconds-1)/secondsPerPacket), e.lastSecond, e.counters)
	}
	e.counters = e.counters[:0]
	return dst
}

func (e *Encoder) sendClocks(dst []Packet) []Packet {
	if len(e.clocks) > 0 {
		dst = e.Other(dst, housekeepingAPID+clockPacket, e.lastSecond, e.clocks)
	}
	e.clocks, e.seconds = e.clocks[:0], 0
	return dst
}
