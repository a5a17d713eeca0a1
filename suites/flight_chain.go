package suites

import (
	"context"
	"slices"
	"time"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/internal/audit"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	broadcastPeriod = 8 * time.Second
	// ampleShare carries the load in orbit with room to spare.
	ampleShare = 190
)

// shutter is a source that plays only while it is open, and never near the edge of a frame.
type shutter struct {
	stimulus.Seeded
	open bool
}

func (s *shutter) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	if !s.open {
		return dst, nil
	}
	all, err := s.Seeded.Next(dst)
	return append(all[:len(dst)], slices.DeleteFunc(all[len(dst):], nearFrameEdge)...), err
}

// flight is the unit in its flight chain, from the detectors to the ground.
type flight struct {
	Software
	*audit.Chain
	dfee       *DFEE
	source     *shutter
	spacecraft iasw.Broadcast
	// pollsOutsideRun says that the software may read HK $04 to $0B from a unit in STDBY, where they mean nothing.
	pollsOutsideRun bool

	// These are from the software, as the last flying left it.
	status   iasw.Status
	now      telemetry.OBT
	messages []iasw.Message

	// These are from the telemetry.
	health    lsl.Health
	unhealthy Tally
	damaged   Tally
	seconds   int
	overflows int // Seconds in which the unit discarded objects.
}

// launchPlan is how a flight differs from the usual one. Each part may be left out.
type launchPlan struct {
	change func(*iasw.Parameters)
	ground telemetry.Handler
	inConf []iasw.Telecommand // These are sent before the patches.
}

func toMode(mode iasw.Mode) iasw.Telecommand { return iasw.ChangeMode{Mode: mode} }

// launch takes the unit to PHOTON as an operator would, by way of a maintenance.
func launch(dfee *DFEE, plan launchPlan) *flight {
	dfee.Confirmed("maintenance")
	config := flightConfig(dfee)
	parameters := iasw.DefaultParameters()
	if plan.change != nil {
		plan.change(&parameters)
	}
	f := &flight{
		dfee:       dfee,
		source:     &shutter{Seeded: stimulus.Flight(dfee.Seed())},
		spacecraft: iasw.Broadcast{Share: ampleShare},
		health:     lsl.Health{ClockTolerance: dfee.Limits().ClockPPM + dfee.Uncertainty().ClockPPM},
	}
	plan.ground.OnHousekeeping = f.housekeeping
	plan.ground.OnError = func(err error) { f.damaged.Unless(false, "%v", err) }
	f.Chain = audit.NewChain(f.source, config, dfee.Seed(), plan.ground, nil)
	f.Options.OnMessage = func(m iasw.Message) { f.messages = append(f.messages, m) }

	dfee.Step("starting the flight software, and commanding PHOTON")
	f.Software = dfee.Software(f.Options)
	toPhoton := []iasw.Telecommand{iasw.SendAllPatches{}, f.spacecraft, toMode(iasw.Photon)}
	f.command(slices.Concat(iasw.StartUp(config, parameters), plan.inConf, toPhoton)...)
	return f
}

func (f *flight) housekeeping(_ telemetry.OBT, b lsl.Block) {
	for _, finding := range f.health.Check(b) {
		f.unhealthy.Unless(!finding.Fails, "HK %v: %v", b.ID(), finding)
		if finding.Bit == lsl.NotePobjOvf && b.ID() == lsl.StatusBlock {
			f.overflows++
		}
	}
	if b.ID() == lsl.StatusBlock {
		f.seconds++
	}
}

func (f *flight) command(telecommands ...iasw.Telecommand) {
	expectExecuted(f.Execute(telecommands...))
	f.catchUp()
}

// fly lets time pass, with the spacecraft's broadcast as it stands.
func (f *flight) fly(d time.Duration) {
	_ = f.Do(func(ctx context.Context, s *iasw.Software) error { // No broadcast is rejected.
		defer func() { f.status, f.now = s.Status(), s.Now() }()
		return s.Fly(ctx, d, func(telemetry.OBT) iasw.Broadcast { return f.spacecraft })
	})
}

// catchUp reads the software's status and time.
func (f *flight) catchUp() { f.fly(0) }

// soon is an interval that starts and ends so many seconds from now.
func (f *flight) soon(start, end telemetry.OBT) iasw.Interval {
	return iasw.Interval{Start: f.now + start*telemetry.Second, End: f.now + end*telemetry.Second}
}

// shine plays the load in orbit, and then waits for the unit to give up all of it.
func (f *flight) shine(d time.Duration) {
	f.source.open = true
	f.fly(d)
	f.source.open = false
	f.fly(4 * time.Second)
}
