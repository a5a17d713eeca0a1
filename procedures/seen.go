package procedures

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Seen is what an acquisition gave.
type Seen struct {
	// Seconds are the acquired ones and then one more, which holds the status of the last frame.
	Seconds []lsl.Second
	// Settling are the two before them, whose counters and alerts mean nothing.
	Settling []lsl.Second
	// Status is every condition that those in Seconds raised.
	Status lsl.Status
	// Packets are by the frame of their events, which is the one before their transfer.
	// One that was damaged or withheld is nil.
	Packets []*hsl.Packet
	// Blocks are the replies other than the cyclical HK $04 to $0B, by the frame of their request.
	Blocks map[int][]lsl.Block

	clocksInSecond lsl.Clocks // In the session's first run. A brief run has no clock monitor of its own.
}

func (s *Seen) keep(frame int, p *hsl.Packet) {
	for len(s.Packets) <= frame {
		s.Packets = append(s.Packets, nil)
	}
	if p != nil {
		s.Packets[frame] = p.Clone()
	}
}

// Events joins the events and spectra of frames first to last - 1 into one packet, with 19 spectra in detector order.
func (s *Seen) Events(first, end int) hsl.Packet {
	all := hsl.Packet{Spectra: make([]hsl.Spectrum, lsl.Detectors)}
	for d := range all.Spectra {
		all.Spectra[d].Detector = lsl.Detector(d)
	}
	for _, p := range s.Packets[first:min(end, len(s.Packets))] {
		if p == nil {
			continue
		}
		all.Singles = append(all.Singles, p.Singles...)
		all.Multiples = append(all.Multiples, p.Multiples...)
		all.PSDEvents = append(all.PSDEvents, p.PSDEvents...)
		all.Blocks = append(all.Blocks, p.Blocks...)
		for _, spectrum := range p.Spectra {
			joined := &all.Spectra[spectrum.Detector]
			joined.Energies = append(joined.Energies, spectrum.Energies...)
		}
	}
	return all
}

// All joins the events and spectra of every frame.
func (s *Seen) All() hsl.Packet { return s.Events(0, len(s.Packets)) }

// Summary is the HK $00 that was requested in a frame, or zero if there is none.
func (s *Seen) Summary(frame int) lsl.Summary {
	var h lsl.Housekeeping
	for _, b := range s.Blocks[frame] {
		h.Read(b)
	}
	return h.Summary
}

// SummaryAfter is the cyclical HK $00 that followed a second. Set [Run.SummaryPeriod] to 1 to have one for each.
func (s *Seen) SummaryAfter(second int) lsl.Summary {
	return s.Summary((second+1)*lsl.FramesPerSecond + 1)
}

// Clocks is a time of the bench in the unit's clocks, by its clock monitor.
func (s *Seen) Clocks(t time.Duration) float64 {
	const plausible = 0.02
	clocks := s.clocksInSecond
	if len(s.Seconds) > 0 {
		clocks = s.Seconds[0].Clocks()
	}
	rate := float64(clocks) / float64(time.Second/lsl.ClockPeriod)
	if rate < 1-plausible || rate > 1+plausible {
		rate = 1 // The monitor is broken, which the health rules report.
	}
	return rate * float64(t) / float64(lsl.ClockPeriod)
}
