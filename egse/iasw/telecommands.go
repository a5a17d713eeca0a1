package iasw

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/egse/lsl"
)

// Telecommand is one of this package's types that has a rule for being accepted.
type Telecommand interface {
	rule() rule
	// execute gives an error if the telecommand was executed badly.
	execute(*execution) error
}

// rule is when a telecommand is accepted. With no modes, any will do.
type rule struct {
	states    []State
	modes     []Mode
	needsUnit bool
}

var (
	commanded  = []State{Commanded}
	notBusy    = []State{Commanded, Protected}
	notOff     = []State{Commanded, Protected, Automatic}
	toTheUnit  = rule{states: commanded, needsUnit: true}
	inConf     = rule{states: commanded, modes: []Mode{Conf}}
	errLink    = errors.New("an LSL command failed twice")
	errRefused = errors.New("not allowed")
	errNowhere = errors.New("its Into is nil")
)

func linked(ok bool) error {
	if !ok {
		return errLink
	}
	return nil
}

// Reason is why a telecommand was not executed, with the value that its message gives.
type Reason uint8

// The reasons.
const (
	NotAllowed    Reason = 2
	ExecutedBadly Reason = 3
	SwitchingOff  Reason = 5
	UnitIsOff     Reason = 6
)

func (r Reason) String() string {
	return named(r, "", "wrong type", "not allowed", "executed badly", "timed out", "switch-off is imminent", "the unit is declared off")
}

// Rejection is a telecommand that was not carried out.
type Rejection struct {
	Reason Reason
	Detail string
}

func (r *Rejection) Error() string { return fmt.Sprintf("%v: %s", r.Reason, r.Detail) }

// Execute carries out a telecommand, which takes at least one frame.
func (s *Software) Execute(ctx context.Context, tc Telecommand) error {
	e, began := &execution{Software: s, ctx: ctx}, s.dpe.Frame()
	s.sequence = (s.sequence + 1) % (1 << 13)
	rejection := e.attempt(tc)
	if rejection != nil && e.err == nil {
		s.tell(NotExecuted, uint8(rejection.Reason), 0, s.sequence)
	}
	if s.dpe.Frame() == began {
		e.wait(lsl.FramePeriod)
	}
	if e.fallIfTripped(); e.err != nil || rejection == nil {
		return e.err
	}
	return rejection
}

func (e *execution) attempt(tc Telecommand) *Rejection {
	r, reason, detail := tc.rule(), NotAllowed, fmt.Sprintf("%T in %v, %v", tc, e.status.Mode, e.status.State)
	switch {
	case e.status.State == Off:
		reason = SwitchingOff
	case !slices.Contains(r.states, e.status.State) || r.modes != nil && !slices.Contains(r.modes, e.status.Mode):
	case r.needsUnit && !e.units.DFEE:
		reason = UnitIsOff
	default:
		err := tc.execute(e)
		if err == nil {
			return nil
		} else if !errors.Is(err, errRefused) {
			reason, detail = ExecutedBadly, detail+": "+err.Error()
		}
	}
	return &Rejection{reason, detail}
}

// ConfOnOff declares which units are on, checks the DFEE's self-test, starts its housekeeping and enters STANDBY2.
type ConfOnOff struct{ DFEE, PSD bool }

func (ConfOnOff) rule() rule { return rule{states: commanded, modes: []Mode{Standby1, Standby2}} }

func (tc ConfOnOff) execute(e *execution) error {
	e.units = tc
	return linked(e.autotest())
}

// ChangeMode enters STANDBY2, CONF or, from CONF, a science mode. STANDBY1 is left only by [ConfOnOff].
type ChangeMode struct{ Mode Mode }

func (ChangeMode) rule() rule { return rule{states: commanded} }

func (tc ChangeMode) execute(e *execution) error {
	from := e.status.Mode
	if from == Standby1 || tc.Mode != Standby2 && tc.Mode != Conf && (!tc.Mode.science() || from != Conf && from != tc.Mode) {
		return errRefused
	}
	return linked(e.enter(tc.Mode, Standby2))
}

// RecordConf sends one Cfg packet of a configuration, and records it if the unit accepts it.
type RecordConf struct {
	Packet lsl.BlockID
	Config lsl.Config
}

func (RecordConf) rule() rule { return toTheUnit }

func (tc RecordConf) execute(e *execution) error {
	if !slices.Contains(lsl.ConfigBlocks(), tc.Packet) {
		return fmt.Errorf("there is no Cfg %v", tc.Packet)
	} else if err := tc.Config.Validate(); err != nil {
		return err
	} else if !e.sent(lsl.Command{Action: lsl.Configure, Block: tc.Packet, Config: tc.Config}) {
		return errLink
	}
	e.recorded[tc.Packet] = tc.Config
	return nil
}

// SendAllConf sends the recorded Cfg packets.
type SendAllConf struct{}

func (SendAllConf) rule() rule                 { return inConf }
func (SendAllConf) execute(e *execution) error { return linked(e.sendConf()) }

// EclipseExit ends an eclipse, which the software never does by itself.
type EclipseExit struct{}

func (EclipseExit) rule() rule { return rule{states: []State{Protected}} }

func (EclipseExit) execute(e *execution) error {
	if !e.status.Eclipse {
		return errRefused
	}
	return linked(e.leaveEclipse())
}

// LoadParameters replaces the software's parameters.
type LoadParameters struct{ Parameters Parameters }

func (LoadParameters) rule() rule { return rule{states: notBusy} }

func (tc LoadParameters) execute(e *execution) error {
	if err := tc.Parameters.validate(); err != nil {
		return err
	}
	e.parameters = tc.Parameters
	return nil
}

// ReportParameters fills Into with the software's parameters.
type ReportParameters struct{ Into *Parameters }

func (ReportParameters) rule() rule { return rule{states: notBusy} }

func (tc ReportParameters) execute(e *execution) error {
	if tc.Into == nil {
		return errNowhere
	}
	*tc.Into = e.parameters
	return nil
}

// ReportBlock requests a housekeeping block, and reads it into Into.
type ReportBlock struct {
	Block lsl.BlockID
	Into  *lsl.Housekeeping
}

func (ReportBlock) rule() rule { return rule{states: notBusy, needsUnit: true} }

func (tc ReportBlock) execute(e *execution) error {
	if tc.Block > lsl.LastBlock {
		return fmt.Errorf("there is no HK %v", tc.Block)
	} else if tc.Into == nil {
		return errNowhere
	}
	reply, ok := e.send(lsl.Command{Action: lsl.Request, Block: tc.Block})
	if ok {
		tc.Into.Read(reply.Bytes)
	}
	return linked(ok)
}

// Test only shows that telecommands are received.
type Test struct{}

func (Test) rule() rule               { return rule{states: notOff} }
func (Test) execute(*execution) error { return nil }

// StartUp is the telecommands that take a fresh software to CONF, with a configuration recorded and HslLength to match.
func StartUp(config lsl.Config, p Parameters) []Telecommand {
	p.HslLength = config.HslXferLength
	all := []Telecommand{LoadParameters{p}, ConfOnOff{DFEE: true, PSD: true}, ChangeMode{Conf}}
	for _, id := range lsl.ConfigBlocks() {
		all = append(all, RecordConf{id, config})
	}
	return all
}
