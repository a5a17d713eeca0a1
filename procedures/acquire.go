package procedures

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw"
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
	// Frames, if set, makes the run brief: it acquires so many frames, and gives their events and spectra but no
	// housekeeping. It takes less than half the bench time of a run of one second.
	Frames int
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

// Acquire configures the unit, runs it and returns to CONF. It also holds every packet and every
// housekeeping block against the rules that apply to all runs.
func (d *DFEE) Acquire(run Run) *Seen {
	before := d.dpe.Frame()
	plan := egse.Plan{
		Config: run.Config, StartFrames: d.startFrames(), Diagnostic: run.Diagnostic, Seconds: max(run.Seconds, 1),
		Frames: run.Frames, Stimulus: run.Source, Transfers: run.Transfers, SummaryPeriod: run.SummaryPeriod, Polls: run.Polls,
	}
	if run.Script != nil {
		plan.Stimulus = run.Script.Play(d.cables().advance())
		plan.Seconds = cmp.Or(run.Seconds, run.Script.Seconds())
	}
	plan.Configured = run.Configured && d.dpe.Frame() == before // A shared step leaves its own configuration.
	if run.Frames > 0 && !plan.Configured && d.dpe.Frame() == d.held.since {
		d.reconfigure(run.Config)
		plan.Configured = true
	}
	seen := &Seen{Blocks: map[int][]lsl.Block{}, clocksInSecond: d.firstRun().clocksInSecond}
	rules := d.watch.begin(run, d.Limits().ClockPPM+d.Uncertainty().ClockPPM)
	plan.OnPlay = func(p egse.Played) error {
		rules.played(p)
		return nil
	}
	var early []hsl.Spectrum
	plan.OnTransfer = func(t egse.Transfer) error {
		rules.transfer(t)
		// The spectra are not double buffered, so the first frame's own transfer may already hold some of its energies.
		if t.Frame == 0 && t.Packet != nil {
			early = slices.DeleteFunc(t.Packet.Clone().Spectra, func(s hsl.Spectrum) bool { return len(s.Energies) == 0 })
		} else if len(early) > 0 && t.Packet != nil {
			t.Packet = t.Packet.Clone()
			t.Packet.Spectra, early = append(early, t.Packet.Spectra...), nil
		}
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
		rules.block(frame, b)
		if run.OnSecond == nil {
			seen.Blocks[frame] = append(seen.Blocks[frame], b)
		}
		return nil
	}
	err := d.dpe.Acquire(d.ctx, plan)
	d.session.Used(run.Config)
	d.Assuming(rules.assumptions()...)
	d.watch.reportFailures()
	d.must(err)
	d.held = heldConfig{run.Config, d.dpe.Frame()}
	if run.OnPacket == nil {
		seen.keep(cmp.Or(run.Frames, (plan.Seconds+1)*lsl.FramesPerSecond), nil)
	}
	return seen
}

// heldConfig is what the unit held, in CONF, when the spec's last acquisition ended.
type heldConfig struct {
	config lsl.Config
	since  hw.Frame
}

// reconfigure sends only the Cfg packets that differ from those that the unit holds, which the manual allows.
func (d *DFEE) reconfigure(config lsl.Config) {
	d.must(config.Operable())
	for _, id := range lsl.ConfigBlocks() {
		held, wanted := lsl.Command{Action: lsl.Configure, Block: id, Config: d.held.config}, lsl.Command{Action: lsl.Configure, Block: id, Config: config}
		if !bytes.Equal(d.Encode(held), d.Encode(wanted)) {
			d.Command(wanted)
		}
	}
}

// At is a time in a frame.
func At(frame int, offset time.Duration) time.Duration {
	return time.Duration(frame)*lsl.FramePeriod + offset
}
