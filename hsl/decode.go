package hsl

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"example.com/egse/lsl"
)

// Decoder decodes packets. It reuses its memory, so a packet is valid until the next Decode.
type Decoder struct {
	format   format
	words    []Word
	elements []Element
	packet   Packet
	cut      cutBlock
}

// NewDecoder makes a decoder that expects the profile's markers.
func NewDecoder(p *lsl.Profile) *Decoder { return &Decoder{format: formatOf(p)} }

// Decode reads one whole packet. Its error is an [*Error].
func (d *Decoder) Decode(raw []byte) (*Packet, error) {
	if len(raw)%2 != 0 || len(raw) < 2*MinLength {
		return nil, damage(len(raw)/2, "%d bytes are no packet; it needs whole words, and at least %d", len(raw), MinLength)
	}
	d.load(raw)
	p := d.emptyPacket()
	if err := d.findBlocks(); err != nil {
		return nil, err
	}
	for i := range p.Blocks {
		if err := d.readBlock(&p.Blocks[i]); err != nil {
			return nil, err
		}
	}
	for _, w := range d.words[p.Used : len(d.words)-copies] {
		if w != d.format.fill {
			p.StrayFill++
		}
	}
	return p, nil
}

// DecodeBlock reads the body of one block that came without its markers, as telemetry carries it.
// It takes b's kind, detector and flags, and needs no profile, so the zero Decoder will do.
// Its error is an [*Error], with an offset from the body's start.
func (d *Decoder) DecodeBlock(b Block, body []Word) (*Packet, error) {
	d.words = append(d.words[:0], body...)
	b.Offset, b.Words, b.Unread = 0, len(body), 0
	p := d.emptyPacket()
	p.Blocks = append(p.Blocks, b)
	if err := d.readBlock(&p.Blocks[0]); err != nil {
		return nil, err
	}
	return p, nil
}

func (d *Decoder) emptyPacket() *Packet {
	p := &d.packet
	*p = Packet{Singles: p.Singles[:0], Multiples: p.Multiples[:0], PSDEvents: p.PSDEvents[:0], Spectra: p.Spectra[:0], Blocks: p.Blocks[:0]}
	return p
}

func (d *Decoder) load(raw []byte) {
	d.words = slices.Grow(d.words[:0], len(raw)/2)[:len(raw)/2]
	words := d.words
	for ; len(words) >= 4 && len(raw) >= 8; words, raw = words[4:], raw[8:] {
		four := binary.BigEndian.Uint64(raw)
		words[0], words[1], words[2], words[3] = Word(four>>48), Word(four>>32), Word(four>>16), Word(four)
	}
	for i := range words {
		words[i] = Word(binary.BigEndian.Uint16(raw[2*i:]))
	}
	if d.format.littleEndian {
		for i, w := range d.words {
			d.words[i] = Word(bits.ReverseBytes16(uint16(w)))
		}
	}
}

func (d *Decoder) vote(offset int, marker string) (Word, error) {
	a, b, c := d.words[offset], d.words[offset+1], d.words[offset+2]
	switch {
	case a == b && b == c:
		return a, nil
	case a == b || a == c:
		d.packet.Corrected++
		return a, nil
	case b == c:
		d.packet.Corrected++
		return b, nil
	}
	return 0, damage(offset, "the three copies of the %s differ: $%04X, $%04X, $%04X", marker, a, b, c)
}

// findBlocks walks back from the EOT by word counts, since a body word can look like a marker.
func (d *Decoder) findBlocks() error {
	p := &d.packet
	end := len(d.words) - copies
	eot, err := d.vote(end, "EOT")
	if err != nil {
		return err
	}
	if int(eot) > end || eot < BlockOverhead {
		if !slices.ContainsFunc(d.words, func(w Word) bool { return w != eot }) {
			return damage(end, "every word is $%04X: the unit sent nothing", eot)
		}
		return damage(end, "the EOT counts %d words, but %d to %d fit; is the length right?", eot, BlockOverhead, end)
	}
	p.Used = int(eot)
	for end = p.Used; end > 0; {
		if len(p.Blocks) == maxBlocks {
			return damage(end, "the packet has more than %d blocks", maxBlocks)
		}
		b, err := d.blockEndingAt(end)
		if err != nil {
			return err
		}
		p.Blocks = append(p.Blocks, b)
		end = b.Offset - copies
	}
	slices.Reverse(p.Blocks)
	var seen [maxBlocks]bool
	for i, b := range p.Blocks {
		number := int(b.Kind) + int(b.Detector)
		if before := p.Blocks[max(i-1, 0)]; b.Kind < before.Kind || seen[number] {
			return damage(b.Offset-copies, "block %v is repeated or out of order, after block %v", b, before)
		}
		seen[number] = true
	}
	return nil
}

func (d *Decoder) blockEndingAt(end int) (Block, error) {
	if end < BlockOverhead {
		return Block{}, damage(0, "%d words before the first SOB belong to no block", end)
	}
	eob, err := d.vote(end-copies, "EOB")
	if err != nil {
		return Block{}, err
	}
	b := Block{Words: int(eob & countMask), Partial: eob&partialFlag != 0, ParityError: eob&parityFlag != 0}
	b.Offset = end - copies - b.Words
	if b.Words > MaxBlock || b.Offset < copies {
		return b, damage(end-copies, "the EOB counts %d words, but at most %d fit", b.Words, min(MaxBlock, end-BlockOverhead))
	}
	sob, err := d.vote(b.Offset-copies, "SOB")
	if err != nil {
		return b, err
	}
	if kind := slices.Index(d.format.sob[:SP], sob); kind >= 0 {
		b.Kind = Kind(kind)
		return b, nil
	}
	index := sob - d.format.sob[SP]
	if index >= lsl.Detectors {
		return b, damage(b.Offset-copies, "$%04X is none of the profile's SOB words", sob)
	}
	if b.ParityError {
		return b, damage(end-copies, "an SP block has no parity flag, but bit 14 of its EOB is set")
	}
	b.Kind, b.Detector = SP, lsl.Detector(index)
	return b, nil
}

func (d *Decoder) readBlock(b *Block) error {
	p := &d.packet
	body := d.words[b.Offset : b.Offset+b.Words]
	size := 2
	switch b.Kind {
	case SP:
		p.Spectra = append(p.Spectra, Spectrum{b.Detector, body})
		return nil
	case ME:
		return d.readMultiples(b, body)
	case PE:
		size = 3
	case SE:
	}
	if b.Unread = len(body) % size; b.Unread != 0 && !b.Partial && !b.Overflowed() {
		return damage(b.Offset+b.Words, "a whole %v block has a multiple of %d words, not %d", b, size, b.Words)
	}
	for last := size - 1; last < len(body); last += size {
		time, detector := body[last].split()
		if detector >= lsl.Detectors {
			return damage(b.Offset+last, "the %v names detector %d; they end at 18", b, detector)
		}
		if b.Kind == SE {
			p.Singles = append(p.Singles, Single{Time(time), lsl.Detector(detector), body[last-1]})
		} else {
			p.PSDEvents = append(p.PSDEvents, PSDEvent{Time(time), lsl.Detector(detector), body[last-1], body[last-2]})
		}
	}
	return nil
}
