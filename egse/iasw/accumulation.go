package iasw

import (
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
)

// accumulation follows the pointings. There is memory for one set of raw spectra and one compressed set,
// so building waits until the set before has been compressed, and that until the one before it has been sent.
type accumulation struct {
	previous     Broadcast
	armed        bool
	wanted       bool // A pointing is under way.
	building     *telemetry.Spectra
	frames       int // That it holds.
	built        *telemetry.Spectra
	transmitting bool
}

func (s *Software) point(b Broadcast) {
	before := s.previous
	s.previous = b
	exposure, earlier := uint16(b.Pointing), uint16(before.Pointing)
	if earlier != 0 && exposure == 0 || before.Duration != 0 && b.Duration == 0 || !b.Inertial {
		s.armed, s.wanted = false, false
		s.stopBuilding()
		return
	}
	s.armed = s.armed || earlier == 0 && exposure != 0 && before.Duration == 0 && b.Duration != 0
	if s.armed && b.OnTarget && !before.OnTarget {
		s.armed, s.wanted = false, s.run != nil && s.run.Mode != telemetry.Calibration
	}
}

func (s *Software) tellPointing(phase uint8, pointing uint32) {
	s.tell(SpectraPhase, phase, uint16(pointing>>16), uint16(pointing))
}

func (s *Software) stopBuilding() {
	if s.building != nil {
		s.built, s.building = s.building, nil
		s.built.End = s.Now()
		s.tellPointing(buildingStops, s.built.Pointing)
	}
}

func (s *Software) accumulate(p *hsl.Packet) {
	if s.building != nil {
		s.frames++
		s.run.Accumulate(s.building, p)
	}
}

func (s *Software) tendSpectra() {
	if s.transmitting && len(s.waiting[spectraQueue]) == 0 {
		s.transmitting = false
		s.tell(SpectraPhase, transmissionStops, 0, 0)
	}
	if s.building != nil && s.frames >= max(s.run.exposure, 1) && !s.transmitting {
		s.wanted = uint16(s.building.Pointing) == uint16(s.previous.Pointing) // An extended pointing goes on.
		s.stopBuilding()
	}
	if s.built != nil && !s.transmitting {
		s.tell(SpectraPhase, compressionStarts, 0, 0)
		s.waiting[spectraQueue], s.built, s.transmitting = s.encoder.Spectra(nil, s.Now(), s.built), nil, true
		s.tell(SpectraPhase, compressionStops, 0, 0)
		s.tell(SpectraPhase, transmissionStarts, 0, 0)
	}
	if s.wanted && s.building == nil && s.built == nil {
		s.building, s.frames = &telemetry.Spectra{Mode: s.run.Mode, Pointing: s.previous.Pointing, Start: s.Now()}, 0
		s.tellPointing(buildingStarts, s.building.Pointing)
	}
}
