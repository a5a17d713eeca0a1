package suites

import (
	"context"
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/internal/audit"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// shutter is a source that plays only while it is open.
type shutter struct {
	stimulus.Seeded
	open bool
}

func (s *shutter) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	if !s.open {
		return dst, nil
	}
	return s.Seeded.Next(dst)
}

// flight is the unit in its flight chain, from the detectors to the ground.
type flight struct {
	Software
	*audit.Chain
	dfee       *DFEE
	config     lsl.Config
	source     *shutter
	spacecraft iasw.Broadcast
	status     iasw.Status
	now        telemetry.OBT
	messages   []iasw.Message
	health     lsl.Health
	unhealthy  Tally
	damaged    Tally
	seconds    int
}

// ampleShare carries the load in orbit with room to spare.
const ampleShare = 190

// launch takes the unit to PHOTON as an operator would, by way of a maintenance.
func launch(dfee *DFEE, change func(*iasw.Parameters), ground telemetry.Handler, inConf ...iasw.Telecommand) *flight {
	dfee.Confirmed("maintenance")
	f := &flight{dfee: dfee, config: flightConfig(dfee), source: &shutter{Seeded: stimulus.Flight(dfee.Seed())}, spacecraft: iasw.Broadcast{Share: ampleShare}}
	f.health.ClockTolerance = dfee.Limits().ClockPPM
	ground.OnHousekeeping = f.housekeeping
	ground.OnError = func(err error) { f.damaged.Unless(false, "%v", err) }
	f.Chain = audit.NewChain(f.source, f.config, dfee.Seed(), ground, nil)
	f.Options.OnMessage = func(m iasw.Message) { f.messages = append(f.messages, m) }
	parameters := iasw.DefaultParameters()
	change(&parameters)
	dfee.Step("starting the flight software, and commanding PHOTON")
	f.Software = dfee.Software(f.Options)
	f.command(slices.Concat(iasw.StartUp(f.config, parameters), inConf, []iasw.Telecommand{iasw.SendAllPatches{}, f.spacecraft, iasw.ChangeMode{Mode: iasw.Photon}})...)
	return f
}

func asInFlight(*iasw.Parameters) {}

func (f *flight) housekeeping(_ telemetry.OBT, b lsl.Block) {
	for _, finding := range f.health.Check(b) {
		f.unhealthy.Unless(!finding.Fails, "HK %v: %v", b.ID(), finding)
	}
	if b.ID() == lsl.StatusBlock {
		f.seconds++
	}
}

func (f *flight) command(telecommands ...iasw.Telecommand) {
	err := f.Execute(telecommands...)
	Flag("the telecommands were executed", err == nil).Seen("%v", err).To(BeSet())
	f.fly(0)
}

func (f *flight) fly(d time.Duration) {
	_ = f.Do(func(ctx context.Context, s *iasw.Software) error { // No broadcast is rejected.
		defer func() { f.status, f.now = s.Status(), s.Now() }()
		return s.Fly(ctx, d, func(telemetry.OBT) iasw.Broadcast { return f.spacecraft })
	})
}

// soon is an interval that starts and ends so many seconds from now.
func (f *flight) soon(start, end telemetry.OBT) iasw.Interval {
	return iasw.Interval{Start: f.now + start*telemetry.Second, End: f.now + end*telemetry.Second}
}

func (f *flight) expect(mode iasw.Mode, state iasw.State, unit lsl.Mode) {
	Flag(fmt.Sprintf("the software is in %v, %v", mode, state), f.status.Mode == mode && f.status.State == state).
		Seen("%v, %v, after %v", f.status.Mode, f.status.State, f.messages[max(len(f.messages)-4, 0):]).To(BeSet())
	seen := f.dfee.Summary().Mode
	Measure("mode in HK $00", seen).Seen("%v, for %v", seen, unit).To(Equal(unit))
}

func (f *flight) count(id iasw.MessageID) (n int) {
	for _, m := range f.messages {
		if m.ID == id {
			n++
		}
	}
	return n
}

// shine plays the load in orbit, and then waits for the unit to give up all of it.
func (f *flight) shine(d time.Duration) {
	f.source.open = true
	f.fly(d)
	f.source.open = false
	f.fly(4 * time.Second)
}

// expectProduction shows that the unit runs, and that its photons reach the ground.
func (f *flight) expectProduction() {
	const seconds, leastRate = 5, 900
	f.dfee.Step("playing the load in orbit for %d s", seconds)
	f.expect(iasw.Photon, iasw.Commanded, lsl.Oper)
	before := f.Found
	f.shine(seconds * time.Second)
	Measure("photons that reached the ground", f.Found-before).In("tags").To(BeAtLeast(seconds * leastRate))
}

// land closes the books. Only the messages that were provoked may tell of an error.
func (f *flight) land(provoked ...iasw.MessageID) {
	f.dfee.Step("commanding STANDBY2, and emptying the downlink")
	err := f.Do(f.Land)
	Flag("the telecommands were executed", err == nil).Seen("%v", err).To(BeSet())
	var errors Tally
	f.fly(0)
	errors.Unless(f.status.LostErrors == 0 || provoked != nil, "%d found no room", f.status.LostErrors)
	for _, m := range f.messages {
		errors.Unless(!m.ID.IsError() || slices.Contains(provoked, m.ID), "%v", m)
	}
	errors.Measure("on-event messages of an error").Overall().To(BeZero())
	f.unhealthy.Measure("breaches of the health rules in the telemetry").Overall().For("STAT-01").To(BeZero())
	f.damaged.Measure("errors in the telemetry").Overall().To(BeZero())
	Measure("tags lost, invented or left uncorrelated", f.Lost+f.Invented+f.Uncorrelated).Overall().Seen("%+v", f.Totals).To(BeZero())
}
