// Package ccsds is the space-packet layer that telemetry formats share:
// the primary header, the packet's CRC and the sequence counts.
package ccsds

import "encoding/binary"

const (
	// HeaderSize is the bytes in a primary header.
	HeaderSize = 6
	// Idle is the APID of packets that only fill the link.
	Idle APID = 0x7FF
	// Unsegmented is the Grouping of a packet that stands alone.
	Unsegmented = 3

	countModulus = 1 << 14
)

// APID names a packet's source.
type APID uint16

// Header is a primary header.
type Header struct {
	Version            uint8
	Command, Secondary bool
	APID               APID
	Grouping           uint8
	Count              uint16 // Modulo 16384.
	Length             int    // Of the whole packet, in bytes.
}

// ParseHeader reads the first HeaderSize bytes of b.
func ParseHeader(b []byte) Header {
	id, sequence := binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:])
	return Header{
		Version: uint8(id >> 13), Command: id&(1<<12) != 0, Secondary: id&(1<<11) != 0, APID: APID(id) & Idle,
		Grouping: uint8(sequence >> 14), Count: sequence % countModulus,
		Length: int(binary.BigEndian.Uint16(b[4:])) + HeaderSize + 1,
	}
}

// Put writes the header at the start of b.
func (h Header) Put(b []byte) {
	id := uint16(h.Version)<<13 | uint16(h.APID&Idle)
	if h.Command {
		id |= 1 << 12
	}
	if h.Secondary {
		id |= 1 << 11
	}
	binary.BigEndian.PutUint16(b, id)
	binary.BigEndian.PutUint16(b[2:], uint16(h.Grouping)<<14|h.Count%countModulus)
	binary.BigEndian.PutUint16(b[4:], uint16(h.Length-HeaderSize-1))
}
