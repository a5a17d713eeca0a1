package iasw

import (
	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/internal/science"
	"example.com/egse/lsl"
	"example.com/egse/stimulus/psd"
)

const (
	// majorCycle is the 8 s of a broadcast and of the telemetry budget, in frames.
	majorCycle = 8 * lsl.FramesPerSecond
	// pollFrame is when in a second the one before is read.
	pollFrame = 1
	// packetDelay is the frames after its own by which a frame's events have been reported.
	packetDelay = 3
)

// run is one stay in a science mode.
type run struct {
	science.Builder
	decoder    *hsl.Decoder
	start      hw.Frame
	diagnostic bool
	ending     bool // The transfer under way may be cut.
	second     []lsl.Block
	exposure   int // In frames.
}

func (s *Software) startRun(m Mode, accepted hw.Frame) {
	p, profile := &s.parameters, s.dpe.Profile()
	s.run = &run{
		Builder: science.Builder{Mode: modes[m].flow, Correlate: p.Correlate, ManualRange: p.ManualRange, OnlyMultiple: p.OnlyMultiple},
		decoder: hsl.NewDecoder(profile), start: accepted + hw.Frame(profile.Mode.StartFrames), diagnostic: m == Diagnostic, exposure: int(p.Accumulation / lsl.FramePeriod),
	}
}

func (s *Software) endRun() {
	if s.run != nil {
		s.stopBuilding()
		s.run, s.wanted = nil, false
		s.sort(s.encoder.Flush(nil))
	}
}

func (s *Software) tick(now hw.Frame) (blocks []lsl.BlockID, err error) {
	if s.index(now)%majorCycle == 0 {
		s.messages = 0
		s.renew(s.run != nil && s.run.diagnostic)
	}
	if r := s.run; r != nil && !r.ending && now >= r.start+packetDelay {
		s.decide(s.index(now)-packetDelay, Unreadable) // If it has no fate yet, its packet never came.
	} else {
		s.decide(s.index(now)-packetDelay, NotTaken)
	}
	s.tendSpectra()
	if err := s.post(s.options.Telemetry); err != nil || !s.status.Polling || s.status.Maintenance {
		return nil, err
	}
	at := now + egse.Lead
	if r := s.run; r != nil && at > r.start+lsl.FramesPerSecond && (at-r.start)%lsl.FramesPerSecond == pollFrame {
		if blocks = lsl.ScienceBlocks(); r.diagnostic && (at-r.start)/lsl.FramesPerSecond%2 == 0 {
			blocks = append(blocks, lsl.DiagnosticBlocks()...)
		}
	}
	if s.index(at)%majorCycle == 0 {
		blocks = append(blocks, lsl.SummaryBlock)
	}
	return blocks, nil
}

// decide tells a frame's fate, unless it has been told. Frames before it that have none were not taken.
func (s *Software) decide(frame int, fate Fate) {
	for ; s.judged <= frame; s.judged++ {
		if s.options.OnCycle != nil && s.judged == frame {
			s.options.OnCycle(frame, fate)
		} else if s.options.OnCycle != nil {
			s.options.OnCycle(s.judged, NotTaken)
		}
	}
}

func (s *Software) polled(at hw.Frame, id lsl.BlockID, b lsl.Block) error {
	if b != nil {
		s.failures = 0
	} else if s.failures++; s.status.Polling && s.parameters.ErrorFilter > 0 && s.failures >= int(s.parameters.ErrorFilter) {
		s.status.Polling, s.tripped = false, true
	}
	r := s.run
	if r == nil || at <= r.start+lsl.FramesPerSecond || id < lsl.StatusBlock || id > lsl.ClockBlock {
		return nil
	}
	if b != nil {
		r.second = append(r.second, b)
	}
	if id == lsl.ClockBlock {
		s.sort(s.encoder.Second(nil, s.obt(at-pollFrame-lsl.FramesPerSecond), r.second))
		r.second = nil
	}
	return nil
}

func (s *Software) packet(transfer hw.Packet) error {
	r, frame := s.run, transfer.Frame-1
	if r == nil || transfer.Frame <= r.start {
		return nil
	}
	p, damage := r.decoder.Decode(transfer.Bytes)
	if damage != nil && r.ending {
		return nil
	}
	var analysed []psd.Event
	if s.feed != nil && s.units.PSD {
		analysed = s.feed.Take(s.index(frame))
	}
	fate := Queued
	if damage != nil {
		const invalid = 3
		p, fate = nil, Unreadable
		s.tell(HSLAnalysisError, 0, 0, invalid)
	}
	if !s.queue(r.Cycle(s.obt(frame), p, analysed)) {
		fate = Discarded
	}
	s.decide(s.index(frame), fate)
	if p != nil {
		s.tellOfLosses(p)
		s.accumulate(p)
	}
	return nil
}

func (s *Software) tellOfLosses(p *hsl.Packet) {
	for _, b := range p.Blocks {
		id := uint16(b.Kind) + uint16(b.Detector)
		if b.Partial {
			s.tell(PartialBlock, 0, id, 0)
		}
		if b.Overflowed() {
			s.tell(FullBlock, 0, id, 0)
		}
	}
}
