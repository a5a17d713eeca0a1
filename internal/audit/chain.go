package audit

import (
	"context"
	"io"
	"time"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

// Epoch is the on-board time at which an audited flight starts.
const Epoch = 0x080000 * telemetry.Second

// Chain is the flight chain's two ends: the pulses and the PSD before the DFEE, and the ground after the software.
type Chain struct {
	*Photons
	// Options are for the software.
	Options iasw.Options
	Ground  *telemetry.Decoder
}

// NewChain decodes the software's telemetry as it comes.
// Ground hears of it too, and file, unless it is nil, gets a copy.
func NewChain(
	source stimulus.Seeded, config lsl.Config, seed uint64, ground telemetry.Handler, file io.Writer,
) *Chain {
	c, also := &Chain{Photons: New(source, config, Epoch)}, ground.OnCycle
	ground.OnCycle = func(cycle *telemetry.Cycle) {
		if c.Cycle(cycle); also != nil {
			also(cycle)
		}
	}
	c.Ground = telemetry.NewDecoder(ground)
	c.Options = iasw.Options{
		Start: Epoch, Stimulus: c.Photons, PSD: psd.NewUnit(seed), Telemetry: c.Ground, OnCycle: c.Fate,
	}
	if file != nil {
		c.Options.Telemetry = io.MultiWriter(file, c.Ground)
	}
	return c
}

// Land ends the science, waits for the downlink to empty, and counts what never came down as lost.
func (c *Chain) Land(ctx context.Context, s *iasw.Software) (err error) {
	const patience = 1000 // Rounds of 8 s.
	if status := s.Status(); status.State == iasw.Commanded && status.Mode != iasw.Standby1 {
		err = s.Execute(ctx, iasw.ChangeMode{Mode: iasw.Standby2})
	}
	for round := 0; err == nil && round < patience && (round == 0 || s.Status().Backlog > 0); round++ {
		err = s.Fly(ctx, 8*time.Second, nil)
	}
	_ = c.Ground.Close() // Its handler hears of what is left over.
	c.Close()
	return err
}
