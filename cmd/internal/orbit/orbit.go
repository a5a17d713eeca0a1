// Package orbit flies the whole chain through one orbit, and accounts for every photon.
package orbit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/egse/egse"
	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/internal/audit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Job is one orbit. Telemetry may be nil.
type Job struct {
	Duration  time.Duration
	Config    lsl.Config
	Seed      uint64
	Share     uint8
	Telemetry io.Writer
	OnMessage func(iasw.Message)
	OnMinute  func(elapsed time.Duration, status iasw.Status)
}

// Summary is what an orbit gave.
type Summary struct {
	audit.Totals
	Packets, Cycles, Curves, Spectra, Reconfigurations int
	// Troubles are the messages of an error, the faults in the telemetry and the rejected telecommands.
	Troubles     int
	FirstTrouble string
}

// Failed tells whether the unit or its data failed a check.
func (s *Summary) Failed() bool { return s.Lost+s.Invented+s.Uncorrelated+s.Troubles > 0 }

func (s *Summary) trouble(what any) {
	if s.Troubles++; s.Troubles == 1 {
		s.FirstTrouble = fmt.Sprint(what)
	}
}

// tolerate goes on after a rejected telecommand.
func (s *Summary) tolerate(err error) error {
	if _, rejected := errors.AsType[*iasw.Rejection](err); rejected {
		return nil // Its message has been counted.
	}
	return err
}

func (s *Summary) hear(m iasw.Message) {
	if m.ID.IsError() {
		s.trouble(m)
	} else if m.ID == iasw.StateChanged && iasw.State(m.Par3) == iasw.Automatic {
		s.Reconfigurations++
	}
}

func (s *Summary) ground() telemetry.Handler {
	return telemetry.Handler{
		OnCycle:    func(c *telemetry.Cycle) { s.Cycles, s.Curves = s.Cycles+1, s.Curves+len(c.Curves) },
		OnSpectrum: func(*telemetry.Spectrum) { s.Spectra++ },
		OnError:    func(err error) { s.trouble(err) },
	}
}

// Run flies, on a DPE that has been started. The summary is good as far as the flight got.
func (j Job) Run(ctx context.Context, dpe *egse.DPE) (*Summary, error) {
	s := new(Summary)
	chain := audit.NewChain(stimulus.Flight(j.Seed), j.Config, j.Seed, s.ground(), j.Telemetry)
	defer func() { s.Totals, s.Packets = chain.Totals, chain.Ground.Totals().Packets }()
	chain.Options.OnMessage = func(m iasw.Message) {
		s.hear(m)
		j.OnMessage(m)
	}
	software, err := iasw.New(dpe, chain.Options)
	parameters := iasw.DefaultParameters()
	parameters.Accumulation = pointingPeriod
	for _, tc := range append(iasw.StartUp(j.Config, parameters), iasw.ChangeMode{Mode: iasw.Photon}) {
		if err == nil {
			err = s.tolerate(software.Execute(ctx, tc))
		}
	}
	craft := spacecraft{j.Duration, j.Share}
	for err == nil && Elapsed(software.Now()) < j.Duration {
		err = software.Fly(ctx, time.Minute, craft.broadcast)
		if err == nil && software.Status().Eclipse && software.Now() > craft.eclipse().End {
			err = s.tolerate(software.Execute(ctx, iasw.EclipseExit{}))
		}
		j.OnMinute(Elapsed(software.Now()), software.Status())
	}
	if err != nil {
		return s, err
	}
	if mode := software.Status().Mode; mode != iasw.Photon {
		s.trouble(fmt.Sprint("the orbit ended in ", mode))
	}
	err = s.tolerate(chain.Land(ctx, software))
	if lost := software.Status(); lost.LostErrors+lost.LostHousekeeping > 0 {
		s.trouble(fmt.Sprintf("the telemetry had no room for %d error messages and %d housekeeping packets",
			lost.LostErrors, lost.LostHousekeeping))
	}
	return s, err
}

// Elapsed is the time since the orbit began.
func Elapsed(now telemetry.OBT) time.Duration {
	return time.Duration(int64(now-audit.Epoch)/int64(telemetry.Frame)) * lsl.FramePeriod
}

// Print writes the summary for a person.
func (s *Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "Telemetry: %d packets, with %d cycles, %d curves and %d spectra\n",
		s.Packets, s.Cycles, s.Curves, s.Spectra)
	fmt.Fprintf(w, "Automatic reconfigurations: %d\n", s.Reconfigurations)
	fmt.Fprintf(w, "Tags injected: %d\n", s.Injected)
	for _, row := range []struct {
		count int
		what  string
	}{
		{s.Found, "decoded with their time, detector and energy"},
		{s.Vetoed, "vetoed by the shield"}, {s.NotTaken, "outside the science modes"},
		{s.Discarded, "in cycles that the downlink had no room for"},
		{s.Withheld, "in cycles flagged as partial"}, {s.Lost, "lost"},
	} {
		fmt.Fprintf(w, "%14d  %s\n", row.count, row.what)
	}
	fmt.Fprintf(w, "Invented tags: %d. PEs with no PSD result: %d. Errors: %d\n", s.Invented, s.Uncorrelated, s.Troubles)
	for _, first := range []string{s.First, s.FirstTrouble} {
		if first != "" {
			fmt.Fprintln(w, "FAIL", first)
		}
	}
}
