// Package commission prepares a commissioning. Nothing can be tried on a unit whose checksum or HSL markers differ
// from the profile's, so it finds those first. The recorded run then has to confirm them.
package commission

import (
	"bytes"
	"context"
	"errors"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/drive"
	"example.com/egse/cmd/internal/learn"
	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Scout gives the profile to commission with, and the entries in which it differs from the bench's.
// It leaves alone an entry that the user has confirmed. Trouble with the unit is no error here: the run will record it.
func Scout(ctx context.Context, b *bench.Bench) (profile *lsl.Profile, learnt []string, err error) {
	setup := b.Setup
	capture, err := captureWith(ctx, b, setup.Profile)
	if suspect, _ := unitTrouble(err); suspect == "checksum" {
		other := withOtherChecksum(*setup.Profile)
		if capture, err = captureWith(ctx, b, other); err == nil {
			setup.Profile, learnt = other, append(learnt, "checksum")
		}
	}
	if _, troubled := unitTrouble(err); troubled {
		return setup.Profile, learnt, nil
	} else if err != nil {
		return nil, nil, err
	}
	if setup.Profile.HSL.Confirmed {
		return setup.Profile, learnt, nil
	}
	if found, err := learn.From(bytes.NewReader(capture), setup.Profile); err == nil && found.Trial.Decoded > found.Trial.Damaged {
		if found.Profile.HSL.Confirmed = false; found.Profile.HSL != setup.Profile.HSL {
			return found.Profile, append(learnt, "hsl"), nil
		}
	}
	return setup.Profile, learnt, nil
}

// unitTrouble tells whether an error is a unit that did not answer as it should, and which assumption would explain that.
func unitTrouble(err error) (suspect string, troubled bool) {
	if contact, ok := errors.AsType[*drive.NoContact](err); ok {
		return contact.Assumption, true
	}
	if unit, ok := errors.AsType[*egse.UnitError](err); ok {
		return unit.Assumption, true
	}
	return "", false
}

func withOtherChecksum(p lsl.Profile) *lsl.Profile {
	if p.Checksum.Command == "xor" {
		p.Checksum.Command = "sum"
	} else {
		p.Checksum.Command = "xor"
	}
	return &p
}

// captureWith makes contact and, if the bench can, runs the unit for a second with no pulses.
func captureWith(ctx context.Context, b *bench.Bench, profile *lsl.Profile) (capture []byte, err error) {
	setup := b.Setup
	setup.Profile = profile
	unit, err := drive.New(b, setup)
	if err != nil {
		return nil, err
	}
	err = unit.Run(ctx, func(dpe *egse.DPE) error {
		if !dpe.Info().Functions.Has(hw.HSL | hw.Clock8Hz) {
			return nil
		}
		return dpe.Acquire(ctx, egse.Plan{Config: lsl.DefaultConfig(), Seconds: 1, OnTransfer: func(t egse.Transfer) error {
			capture = append(capture, t.Bytes...)
			return nil
		}})
	})
	return capture, err
}
