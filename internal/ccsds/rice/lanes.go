package rice

// lanes holds four 16-bit values, the first at the top, so that one operation serves all four.
type lanes uint64

const (
	eachLane  lanes = 0x0001_0001_0001_0001
	evenLanes lanes = 0x0000_ffff_0000_ffff
	topBits         = eachLane << 15
)

func lanesOf(a, b, c, d uint16) lanes {
	return lanes(a)<<48 | lanes(b)<<32 | lanes(c)<<16 | lanes(d)
}

// high drops the k low bits of each value.
func (l lanes) high(k uint) lanes { return l >> (k & 15) & (eachLane * (maxSample >> (k & 15))) }

// low strings together the k low bits of each value.
func (l lanes) low(k uint) uint64 {
	k &= 15
	l &= eachLane<<k - eachLane
	pairs := uint64(l>>16&evenLanes<<k | l&evenLanes)
	return pairs>>32<<(2*k) | pairs&(1<<32-1)
}

// sum adds the values. The total must fit in 16 bits.
func (l lanes) sum() uint { return uint(l * eachLane >> 48) }

// A packedBlock is a block in lanes.
type packedBlock [blockSamples / 4]lanes

func (p *packedBlock) pack(b *block) {
	p[0] = lanesOf(b[0], b[1], b[2], b[3])
	p[1] = lanesOf(b[4], b[5], b[6], b[7])
	p[2] = lanesOf(b[8], b[9], b[10], b[11])
	p[3] = lanesOf(b[12], b[13], b[14], b[15])
}

func (p *packedBlock) at(i uint) uint { return uint(uint16(p[i/4] >> (48 - i%4*16))) }

// union has every bit that is set in any of the block's words.
func (p *packedBlock) union() lanes { return p[0] | p[1] | p[2] | p[3] }

func (p *packedBlock) sum() uint {
	var halves lanes
	for _, four := range p {
		halves += four&evenLanes + four>>16&evenLanes
	}
	return uint(uint32(halves>>32 + halves))
}

// highSum adds the values without their k low bits. The total must fit in 16 bits.
func (p *packedBlock) highSum(k uint) uint {
	return (p[0].high(k) + p[1].high(k) + p[2].high(k) + p[3].high(k)).sum()
}
