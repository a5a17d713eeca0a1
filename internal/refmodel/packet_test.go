package refmodel_test

import (
	"slices"

	"example.com/egse/lsl"
)

const (
	markerCopies = 3
	partialFlag  = 1 << 15
	idleLine     = 0xFFFF
)

// packet is an HSL packet in the making.
type packet struct {
	words  []uint16
	length int
	short  bool // Some words did not fit.
}

// addBlock gives the number of words that went in, and whether the block is complete.
func (p *packet) addBlock(sob uint16, body []uint16) (sent int, complete bool) {
	room := p.length - len(p.words) - 3*markerCopies
	if room < 0 {
		p.short = p.short || len(body) > 0
		return 0, false
	}
	sent = min(room, len(body))
	eob := uint16(sent)
	if sent < len(body) {
		eob |= partialFlag
		p.short = true
	}
	p.words = append(append(append(p.words, sob, sob, sob), body[:sent]...), eob, eob, eob)
	return sent, sent == len(body)
}

func (p *packet) finish() []uint16 {
	eot := uint16(len(p.words))
	fill := slices.Repeat([]uint16{profile.HSL.Fill}, p.length-len(p.words)-markerCopies)
	return slices.Concat(p.words, fill, []uint16{eot, eot, eot})
}

// swap ends a frame's tables, and sends them unless this frame has had its transfer.
func (m *model) swap() {
	tables := m.tables
	m.tables = [tableCount][]uint16{}
	if m.transfer != nil {
		m.reachIf(len(slices.Concat(tables[:]...)) > 0, tablesOvertaken)
		return
	}
	m.send(tables)
}

func (m *model) send(tables [tableCount][]uint16) {
	p := packet{length: int(m.HslXferLength)}
	for i, sob := range [tableCount]uint16{profile.HSL.SE, profile.HSL.ME, profile.HSL.PE} {
		sent, complete := p.addBlock(sob, tables[i])
		m.reachIf(!complete && sent > 0, [...]situation{sePartial, mePartial, pePartial}[i])
		m.reachIf(sent == 0 && len(tables[i]) > 0, tableLeftOut)
	}
	first := m.nextSpectrum
	for i := range detectors {
		d := (first + i) % detectors
		sent, complete := p.addBlock(profile.HSL.SP+uint16(d), m.spectra[d])
		m.spectra[d] = m.spectra[d][sent:]
		m.reachIf(!complete && sent > 0, spectrumPartial)
		if complete {
			m.nextSpectrum = (d + 1) % detectors
		}
	}
	if p.short {
		m.status |= lsl.NoteDialPrtl
	}
	m.transfer = p.finish()
}
