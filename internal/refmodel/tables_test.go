package refmodel_test

import (
	"slices"

	"example.com/egse/lsl"
)

const (
	tableWords    = 8192
	processedFlag = 1 << 15
	labelField    = 0x3FF << 5
	detectorField = 0x1F
)

// The event tables, in the order of their blocks.
const (
	seTable = iota
	meTable
	peTable
	tableCount
)

// store files an object whose words are all in.
func (m *model) store(o *object) {
	var afee, psds []element
	for _, e := range o.elements {
		if e.detector == psd {
			psds = append(psds, e)
		} else {
			afee = append(afee, e)
		}
	}
	single := false
	switch {
	case len(afee) == 0:
		m.write(o, m.EvtKeepPP, meTable, purePSDStored, m.multipleWords(o)...)
	case len(afee) > 1 || len(psds) > 1:
		m.write(o, m.EvtKeepME, meTable, multipleStored, m.multipleWords(o)...)
	case len(psds) == 0:
		single = true
		m.write(o, m.EvtKeepSE, seTable, singleStored, afee[0].word, o.time<<5|uint16(afee[0].detector))
	case psds[0].word&processedFlag == 0 && !m.EvtForceProcPE:
		single = true
		m.counters.CntPsdDropped++
		m.write(o, m.EvtKeepSE || m.EvtKeepPE, seTable, demotedStored, afee[0].word, o.time<<5|uint16(afee[0].detector))
	default:
		if psds[0].received && int(psds[0].word&detectorField) != afee[0].detector {
			m.raise(lsl.WarnCoherPeAddr, addressMismatch)
		}
		m.write(o, m.EvtKeepPE, peTable, pairStored, m.psdWord(afee[0], psds[0]), afee[0].word, o.time<<5|uint16(afee[0].detector))
	}
	if m.SpeStorageMode == lsl.SpeAll || m.SpeStorageMode == lsl.SpeVetoedOnly && o.vetoed ||
		m.SpeStorageMode == lsl.SpeSENonVetoedOnly && single && !o.vetoed {
		m.addToSpectra(afee)
	}
}

func (m *model) write(o *object, keep bool, table int, stored situation, words ...uint16) {
	m.reachIf(o.vetoed, objectVetoed)
	if !keep || o.vetoed && !m.EvtForceNVeto {
		return
	}
	m.reach(stored)
	m.reachSettings()
	room := tableWords - len(m.tables[table])
	m.reachIf(len(words) > room, [...]situation{seOverflow, meOverflow, peOverflow}[table])
	m.tables[table] = append(m.tables[table], words[:min(room, len(words))]...)
}

func (m *model) addToSpectra(afee []element) {
	for _, e := range afee {
		if len(m.spectra[e.detector]) == tableWords {
			m.reach(spectrumOverflow)
			continue
		}
		m.spectra[e.detector] = append(m.spectra[e.detector], e.word)
	}
}

func (m *model) deltaT(a, b element) uint16 { return uint16(max(a.at-b.at, b.at-a.at) / m.timeUnit()) }

func (m *model) psdWord(afee, id element) uint16 {
	if !m.EvtSetTimeFmtPE {
		return id.word
	}
	m.reach(timingFormat)
	return uint16(oneIf(id.at > afee.at))<<15 | id.word&labelField | m.deltaT(afee, id)
}

func (m *model) multipleWords(o *object) (words []uint16) {
	elements := slices.Clone(o.elements)
	deltas := make([]uint16, len(elements))
	for i := 1; i < len(elements); i++ {
		deltas[i] = m.deltaT(elements[i-1], elements[i])
	}
	if len(elements) > 1 && deltas[1] == 1 {
		if elements[0].detector > elements[1].detector {
			deltas[0], elements[0], elements[1] = 1, elements[1], elements[0]
			m.reach(higherDetectorFirst)
		} else {
			deltas[0] = 3
			m.reach(lowerDetectorFirst)
			m.reachIf(elements[0].detector == elements[1].detector, fakeTagsAdjacent)
		}
	}
	for i, e := range elements {
		words = append(words, e.word, deltas[i]<<5|uint16(e.detector))
	}
	return append(words, o.time<<5|uint16(len(elements)))
}
