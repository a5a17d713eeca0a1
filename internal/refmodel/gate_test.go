package refmodel_test

// gate stretches one class of ACS pulses.
type gate struct {
	extension, left int
	open            bool
}

func (g *gate) step(pulseHigh bool) {
	g.open = pulseHigh || g.left > 0
	if pulseHigh {
		g.left = g.extension
	} else if g.left > 0 {
		g.left--
	}
}

// signals are the aligned levels on one clock.
type signals struct {
	lines        lineSet
	below, above bool
}

func (s signals) gate() bool { return s.below || s.above }

// align steps the front end and the gates.
func (m *model) align() signals {
	lines := m.frontEnd.step(m.now)
	shield := lines&acsLine != 0
	if shield && m.previous.lines&acsLine == 0 {
		m.shieldIsWide = m.frontEnd.shieldLasts(m.now, clock(m.XtndThresh)+2)
	}
	m.below.step(shield && !m.shieldIsWide)
	m.above.step(shield && m.shieldIsWide)
	m.reachIf(m.below.open && m.above.open && m.previous.below != m.previous.above, gatesOverlap)
	return signals{lines, m.below.open, m.above.open}
}
