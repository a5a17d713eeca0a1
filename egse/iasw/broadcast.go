package iasw

import (
	"time"

	"example.com/egse/egse/telemetry"
)

// secondsWrap is where the on-board time starts again from 0.
const secondsWrap = 1 << 24

// Broadcast is the packet that the spacecraft sends every 8 s. It is a [Telecommand].
type Broadcast struct {
	// Belts that are 0 at both ends leave the status as it is.
	Belts, Eclipse Interval
	// RadiationRate is the radiation monitor's, unless DisregardRadiation is set.
	RadiationRate      uint16
	DisregardRadiation bool
	ESAM, SwitchOff    bool

	// Pointing is the orbit in its high word, and the exposure in its low one; that is 0 between pointings, as is Duration.
	Pointing           uint32
	Duration           time.Duration
	Inertial, OnTarget bool

	// Share is the packets that may be sent in 8 s; 0 leaves it as it is. It starts at 46.
	Share uint8
}

// Interval is two on-board times. It ends before it starts when the time wraps within it.
type Interval struct{ Start, End telemetry.OBT }

func (i Interval) holds(now telemetry.OBT, before, after time.Duration) bool {
	const wrap = secondsWrap * telemetry.Second
	start := i.Start - telemetry.OBT(before/time.Second)*telemetry.Second
	end := i.End + telemetry.OBT(after/time.Second)*telemetry.Second
	return (now-start)%wrap <= (end-start)%wrap
}

// Mission is where the spacecraft is.
type Mission struct{ Eclipse, SwitchOff, Belts, HighBackground, ESAM bool }

func (m Mission) flare() bool { return m.Belts || m.HighBackground }

// event is an on-board event, with the value that its message gives.
type event uint16

const (
	switchOff event = iota + 1
	eclipse
	flare
	esam
)

func (Broadcast) rule() rule { return rule{states: notOff} }

func (b Broadcast) execute(e *execution) error { //nolint:unparam // It is the interface's.
	e.receive(b)
	return nil
}

func (e *execution) receive(b Broadcast) {
	if b.Share > 0 {
		e.share = int(b.Share)
	}
	was, now := e.status.Mission, e.analyse(b)
	e.status.Mission = now
	// One broadcast raises one event, the first of these.
	switch {
	case now.SwitchOff && !was.SwitchOff:
		e.protect(switchOff)
	case now.Eclipse && !was.Eclipse:
		e.protect(eclipse)
	case now.flare() && !was.flare():
		e.protect(flare)
	case now.ESAM && !was.ESAM:
		e.protect(esam)
	case was.flare() && !now.flare():
		e.release(flare)
	case was.ESAM && !now.ESAM:
		e.release(esam)
	}
	e.point(b)
}

func (s *Software) analyse(b Broadcast) Mission {
	m, p, now := s.status.Mission, &s.parameters, s.Now()
	if !p.DetectBelts || b.Belts != (Interval{}) {
		m.Belts = p.DetectBelts && b.Belts.holds(now, p.BeforeBelts, p.AfterBelts)
	}
	m.HighBackground = s.highBackground(b)
	m.ESAM = p.DetectESAM && b.ESAM
	m.Eclipse = m.Eclipse || p.DetectEclipse && b.Eclipse.Start != b.Eclipse.End && b.Eclipse.holds(now, p.BeforeEclipse, 0)
	m.SwitchOff = m.SwitchOff || p.DetectSwitchOff && b.SwitchOff
	return m
}

func (s *Software) highBackground(b Broadcast) bool {
	high, p := s.status.HighBackground, &s.parameters
	beyond, filter := b.RadiationRate > p.OverflowRate, p.OverflowFilter
	if high {
		beyond, filter = b.RadiationRate < p.NominalRate, p.NominalFilter
	}
	if !p.DetectHighBackground || b.DisregardRadiation {
		high, beyond = false, false
	}
	if s.radiation++; beyond && s.radiation <= int(filter) {
		return high
	}
	s.radiation = 0
	return high != beyond
}
