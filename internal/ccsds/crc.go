package ccsds

// crcTables[n] is the CRC of a byte followed by n zeros, so that four bytes take one step.
var crcTables = func() (t [4][256]uint16) {
	for b := range 256 {
		crc := uint16(b) << 8
		for n := range t {
			for range 8 {
				crc = crc<<1 ^ crc>>15*0x1021
			}
			t[n][b] = crc
		}
	}
	return t
}()

// CRC is the packet error control: polynomial 0x1021, from 0xFFFF, not reflected.
// Over a sound packet with its CRC it is 0.
func CRC(b []byte) uint16 {
	crc, t := uint16(0xFFFF), &crcTables
	for ; len(b) >= 4; b = b[4:] {
		crc = t[3][b[0]^byte(crc>>8)] ^ t[2][b[1]^byte(crc)] ^ t[1][b[2]] ^ t[0][b[3]]
	}
	for _, next := range b {
		crc = crc<<8 ^ t[0][next^byte(crc>>8)]
	}
	return crc
}
