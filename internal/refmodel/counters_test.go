package refmodel_test

import "example.com/egse/lsl"

// count adds one clock to the second's counters. Dead times are in clocks until the second is read out.
func (m *model) count(s signals) {
	c := &m.counters
	risen := s.lines &^ m.previous.lines
	for d := range risen.nominal().rising() {
		c.CntAfeeTT[d]++
		c.CntAfeeNVeto[d] += oneIf(!s.gate())
	}
	for d := range risen.saturating().rising() {
		c.CntAfeeTTSat[d]++
	}
	c.CntPsdTT += oneIf(risen&psdLine != 0)
	c.CntVetoGateBelow += oneIf(s.below && !m.previous.below)
	c.CntVetoGateAbove += oneIf(s.above && !m.previous.above)
	c.CntVetoGate += oneIf(s.gate() && !m.previous.gate())
	c.CntVetoGateDTime += oneIf(s.gate())

	var busy lineSet
	if m.EnCntDtAfee {
		busy |= s.lines.nominal()
	}
	if m.EnCntDtAfeeSat {
		busy |= s.lines.saturating()
	}
	if m.EnCntDtVetoGate && s.gate() {
		busy = afeeLines
	}
	for d := range busy.rising() {
		c.CntAfeeDTime[d]++
	}
}

func oneIf(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}

// readOutCounters gives the second's counters as the housekeeping shows them, and clears them.
func (m *model) readOutCounters() lsl.Counters {
	c := m.counters
	m.counters = lsl.Counters{}
	if m.RstFrontTFrame {
		return lsl.Counters{}
	}
	saturate := func(counters ...*uint32) {
		for _, counter := range counters {
			m.reachIf(*counter > 0xFFFF, counterSaturated)
			*counter = min(*counter, 0xFFFF)
		}
	}
	for d := range detectors {
		if m.RstFrontAfee[d] || m.RstCountAfee[d] {
			c.CntAfeeTT[d], c.CntAfeeTTSat[d], c.CntAfeeNVeto[d], c.CntAfeeDTime[d] = 0, 0, 0, 0
		}
		saturate(&c.CntAfeeTT[d], &c.CntAfeeTTSat[d], &c.CntAfeeNVeto[d])
		c.CntAfeeDTime[d] /= 2
	}
	if m.RstCountVPsd {
		c.CntVetoGate, c.CntVetoGateBelow, c.CntVetoGateAbove, c.CntVetoGateDTime = 0, 0, 0, 0
		c.CntPsdTT, c.CntPsdDropped = 0, 0
	}
	saturate(&c.CntPsdTT, &c.CntPsdDropped)
	c.CntVetoGateDTime /= 2
	for i := range c.TimeClkMonTF {
		c.TimeClkMonTF[i] = clocksPerFrame
	}
	return c
}
