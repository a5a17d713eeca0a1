package procedures

import (
	"cmp"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Run is one acquisition. Frames and seconds count from the first acquired one.
type Run struct {
	Config lsl.Config
	// Script is played so that the bench's cable skews cancel: pulses that it gives one time reach the unit together.
	Script *stimulus.Script
	// Source is played as it is, in place of a script.
	Source stimulus.Source
	// Seconds is the script's length unless set, and at least 1.
	Seconds int
	// Provokes are the alerts and warnings that the run sets out to cause, and that are therefore not held against
	// the unit. With lsl.WarnHslErr, neither are damaged packets.
	Provokes lsl.Status

	// These are as in [egse.Plan].
	Configured, Diagnostic bool
	Transfers              map[int]int
	SummaryPeriod          int
	Polls                  map[int][]lsl.BlockID

	// With OnPacket or OnSecond, those are streamed and not kept. OnPacket gets the frame of the packet's events.
	OnPacket func(frame int, p *hsl.Packet)
	OnSecond func(index int, s lsl.Second)
}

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
}

// Acquire configures the unit, runs it and returns to CONF. It also holds every packet and every
// housekeeping block against the rules that apply to all runs.
func (d *DFEE) Acquire(run Run) *Seen {
	plan := egse.Plan{
		Config: run.Config, Configured: run.Configured, Diagnostic: run.Diagnostic, Seconds: max(run.Seconds, 1),
		Stimulus: run.Source, Transfers: run.Transfers, SummaryPeriod: run.SummaryPeriod, Polls: run.Polls,
	}
	if run.Script != nil {
		plan.Stimulus, plan.Seconds = run.Script.Play(d.cables().advance()), cmp.Or(run.Seconds, run.Script.Seconds())
	}
	seen := &Seen{Blocks: map[int][]lsl.Block{}}
	rules := d.watch.begin(run, d.Limits())
	plan.OnTransfer = func(t egse.Transfer) error {
		rules.transfer(t)
		switch frame := t.Frame - 1; {
		case frame < 0:
		case run.OnPacket == nil:
			seen.keep(frame, t.Packet)
		case t.Packet != nil:
			run.OnPacket(frame, t.Packet)
		}
		return nil
	}
	plan.OnSecond = func(s egse.Second) error {
		rules.second(s)
		switch {
		case s.Index < 0:
			seen.Settling = append(seen.Settling, s.Second)
			return nil
		case run.OnSecond == nil:
			seen.Seconds = append(seen.Seconds, s.Second)
		default:
			run.OnSecond(s.Index, s.Second)
		}
		seen.Status |= s.Abnormal()
		return nil
	}
	plan.OnBlock = func(frame int, b lsl.Block) error {
		if rules.block(frame, b); run.OnSecond == nil {
			seen.Blocks[frame] = append(seen.Blocks[frame], b)
		}
		return nil
	}
	d.session.Assume("mode") // It says in which frame each second starts.
	err := d.dpe.Acquire(d.ctx, plan)
	d.session.Used(run.Config)
	d.watch.reportFailures()
	d.must(err)
	if run.OnPacket == nil {
		seen.keep((plan.Seconds+1)*lsl.FramesPerSecond, nil)
	}
	return seen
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
			all.Spectra[spectrum.Detector].Energies = append(all.Spectra[spectrum.Detector].Energies, spectrum.Energies...)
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
	rate := float64(s.Seconds[0].Clocks()) / float64(time.Second/lsl.ClockPeriod)
	if rate < 1-plausible || rate > 1+plausible {
		rate = 1 // The monitor is broken, which the health rules report.
	}
	return rate * float64(t) / float64(lsl.ClockPeriod)
}

// At is a time in a frame.
func At(frame int, offset time.Duration) time.Duration {
	return time.Duration(frame)*lsl.FramePeriod + offset
}
