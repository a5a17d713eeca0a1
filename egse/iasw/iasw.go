// Package iasw behaves as SPI's flight software does towards the DFEE, on any bench. It takes telecommands
// and broadcast packets, protects the unit and reconfigures it, and turns its data into telemetry.
// The AFEE and the ACS, whose commands are not published, are always declared off.
//
// Time passes only within [Software.Execute] and [Software.Fly]. A [*Rejection] is a telecommand that was
// not carried out. Any other error is the bench's or the context's; call [egse.DPE.Safe] then, and at the end.
package iasw

import (
	"context"
	"io"
	"time"

	"example.com/egse/egse"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

// Options are fixed for the software's life. Each may be left out.
type Options struct {
	// Start is the on-board time of the stimulus's first frame.
	Start telemetry.OBT
	// Stimulus plays all the time. PSD, if set, gives its PSD tags their ids and analyses them.
	Stimulus stimulus.Source
	PSD      *psd.Unit
	// Telemetry gets each packet as the budget lets it out.
	Telemetry io.Writer
	Redundant bool
	OnMessage func(Message)
	// OnCycle hears what became of each frame's events, in order. Frames count from the stimulus's first.
	OnCycle func(frame int, fate Fate)
}

// Fate is what became of a frame's events.
type Fate uint8

// The fates.
const (
	Queued     Fate = iota // For the downlink.
	Discarded              // The downlink was too slow.
	Unreadable             // The HSL packet was damaged or missing.
	NotTaken               // No science mode was running.
)

// Status is what the software reports of itself.
type Status struct {
	Mode  Mode
	State State
	Mission
	Maintenance bool
	// Polling is true while cyclical housekeeping is requested.
	Polling bool
	// Backlog is the packets that wait for the downlink.
	Backlog int
	// LostMessages counts those beyond 64 in 8 s, and LostErrors those of them that told of an error.
	LostMessages, LostErrors int
	// LostHousekeeping counts the packets that were discarded for newer ones.
	LostHousekeeping int
}

// Software is the flight software. One goroutine at a time uses it.
type Software struct {
	options    Options
	dpe        *egse.DPE
	status     Status
	parameters Parameters
	units      ConfOnOff
	recorded   map[lsl.BlockID]lsl.Config
	patches    []lsl.Command
	commanded  Mode // To which an automatic reconfiguration returns.
	sequence   uint16
	messages   int // In this major cycle.
	radiation  int // Broadcasts in a row beyond the threshold.
	failures   int // Cyclical requests in a row.
	tripped    bool

	origin hw.Frame // Of the stimulus's first frame.
	feed   *psd.Feed
	run    *run
	judged int // The first frame whose fate is not yet told.
	accumulation
	downlink
}

// New starts the software in STANDBY1, on a DPE that has been started.
func New(dpe *egse.DPE, o Options) (*Software, error) {
	s := &Software{
		options: o, dpe: dpe, status: Status{Mode: Init}, parameters: DefaultParameters(), recorded: map[lsl.BlockID]lsl.Config{},
		origin: dpe.Frame() + 1 + egse.Lead, downlink: downlink{encoder: telemetry.NewEncoder(o.Redundant), share: defaultShare},
	}
	if o.PSD != nil && o.Stimulus != nil {
		s.feed = psd.NewFeed(o.Stimulus, o.PSD)
		o.Stimulus = s.feed.Seeded()
	}
	s.setMode(Standby1)
	return s, dpe.Begin(egse.Cycle{Stimulus: o.Stimulus, OnFrame: s.tick, OnPoll: s.polled, OnPacket: s.packet, OnFailure: s.linkFailed})
}

// Status is the present status.
func (s *Software) Status() Status {
	status := s.status
	status.Backlog, status.LostHousekeeping, status.Polling = s.backlog(), s.discarded, status.Polling && !status.Maintenance
	return status
}

// Now is the on-board time.
func (s *Software) Now() telemetry.OBT { return s.obt(s.dpe.Frame()) }

func (s *Software) index(frame hw.Frame) int { return int(frame) - int(s.origin) }

func (s *Software) obt(frame hw.Frame) telemetry.OBT {
	return (s.options.Start + telemetry.OBT(s.index(frame))*telemetry.Frame) % (secondsWrap * telemetry.Second)
}

// Fly lets time pass. Every 8 s it executes the broadcast packet that spacecraft gives, unless that is nil.
// A reconfiguration can take it past its end.
func (s *Software) Fly(ctx context.Context, duration time.Duration, spacecraft func(now telemetry.OBT) Broadcast) error {
	e := &execution{Software: s, ctx: ctx}
	for until := s.dpe.Frame() + hw.Frame(duration/lsl.FramePeriod); s.dpe.Frame() < until && e.err == nil; {
		e.wait(lsl.FramePeriod)
		e.fallIfTripped()
		if spacecraft != nil && e.err == nil && s.status.State != Off && s.index(s.dpe.Frame())%majorCycle == 0 {
			e.receive(spacecraft(s.Now()))
			e.fallIfTripped()
		}
	}
	return e.err
}
