// Package drive does a command's work on a unit, and makes the unit safe before and after it.
package drive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// Unit is a DFEE that may be commanded.
type Unit struct {
	// OnRecovery, if set, hears that the link to the box was lost and regained.
	OnRecovery func(hw.Recovered)
	// Safe tells, after Run, whether the unit confirmed that it is in STDBY.
	Safe bool

	dpe            *egse.DPE
	switchesItself bool
}

// New refuses hardware whose mode commands are unconfirmed, unless the user has consented. It sends nothing.
// The box is the bench itself, or something that wraps it.
func New(box hw.Box, setup evidence.Setup) (*Unit, error) {
	dpe := egse.New(box, setup.Profile)
	dpe.Consent = setup.Consent
	if err := campaign.CheckConsent(dpe); err != nil {
		return nil, err
	}
	return &Unit{dpe: dpe, switchesItself: setup.Bench.SwitchesItself()}, nil
}

// Run starts the unit, does the work, and makes the unit safe whatever happens, a panic included.
func (u *Unit) Run(ctx context.Context, work func(*egse.DPE) error) (err error) {
	if u.OnRecovery != nil {
		u.dpe.OnRecovery = u.OnRecovery
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
		safing := u.dpe.Safe(ctx)
		u.Safe, err = safing == nil, cmp.Or(err, safing)
	}()
	if err := u.dpe.Start(ctx, u.switchesItself); err != nil {
		failure := &NoContact{cause: err}
		if unit, ok := errors.AsType[*egse.UnitError](err); ok {
			failure.Assumption = unit.Assumption
		}
		return failure
	}
	return work(u.dpe)
}

// NoContact says that the unit could not be started, so that no work was done.
type NoContact struct {
	// Assumption, if not empty, is the entry of the interface profile that would explain it by being wrong.
	Assumption string
	cause      error
}

func (e *NoContact) Error() string {
	if unit, ok := errors.AsType[*egse.UnitError](e.cause); ok {
		return campaign.FirstContactFailure(unit)
	}
	return fmt.Sprint("first contact failed: ", e.cause)
}
