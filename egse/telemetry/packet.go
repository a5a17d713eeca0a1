package telemetry

import (
	"encoding/binary"

	"example.com/egse/hsl"
	"example.com/egse/internal/ccsds"
)

// The sizes of a packet and of its data, in bytes.
const (
	PacketSize = 440
	DataSize   = 428
)

const (
	packetVersion = 4 // INTEGRAL's; CCSDS has 0.
	dataStart     = ccsds.HeaderSize + 4
	crcSize       = 2
	dataWords     = DataSize / 2
	flightSubtype = 0x08 // The data field header's second byte in flight. Its meaning is not published.
)

// Packet is a whole packet, CRC included.
type Packet [PacketSize]byte

// APID names a packet's source and content.
type APID uint16

// The first nominal APID of each kind.
const (
	housekeepingAPID       APID = 1056 // As flown.
	manualHousekeepingAPID APID = 1120
	photonAPID             APID = 1088
	spectraAPID            APID = 1104
	redundantOffset        APID = 128
)

type content uint8

const (
	otherContent content = iota
	housekeepingContent
	photonContent
	spectraContent
)

// content also gives the APID's place among those of its kind.
func (a APID) content() (c content, index int) {
	switch a &^= redundantOffset; {
	case a-housekeepingAPID <= clockPacket:
		return housekeepingContent, int(a - housekeepingAPID)
	case a-manualHousekeepingAPID <= clockPacket:
		return housekeepingContent, int(a - manualHousekeepingAPID)
	case a-photonAPID <= APID(Diagnostic):
		return photonContent, int(a - photonAPID)
	case a-spectraAPID <= APID(Emergency):
		return spectraContent, int(a - spectraAPID)
	}
	return otherContent, 0
}

// Content is what the APID's packets hold: "housekeeping", "photons", "spectra" or "other".
func (a APID) Content() string {
	c, _ := a.content()
	return [...]string{"other", "housekeeping", "photons", "spectra"}[c]
}

func newPacket(apid APID, count uint16, obt OBT, data []byte) (p Packet) {
	ccsds.Header{Version: packetVersion, Secondary: true, APID: ccsds.APID(apid), Grouping: ccsds.Unsegmented, Count: count, Length: PacketSize}.Put(p[:])
	if c, index := apid.content(); c == housekeepingContent {
		p[ccsds.HeaderSize] = 0x20 + byte(index)
	}
	p[ccsds.HeaderSize+1] = flightSubtype
	binary.BigEndian.PutUint16(p[ccsds.HeaderSize+2:], uint16(obt/Second))
	copy(p[dataStart:dataStart+DataSize], data)
	binary.BigEndian.PutUint16(p[PacketSize-crcSize:], ccsds.CRC(p[:PacketSize-crcSize]))
	return p
}

func appendWords(words []hsl.Word, data []byte) []hsl.Word {
	for ; len(data) >= 2; data = data[2:] {
		words = append(words, hsl.Word(binary.BigEndian.Uint16(data)))
	}
	return words
}

func appendBytes(data []byte, words []hsl.Word) []byte {
	for _, w := range words {
		data = binary.BigEndian.AppendUint16(data, uint16(w))
	}
	return data
}
