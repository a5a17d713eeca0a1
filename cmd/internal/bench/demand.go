package bench

import (
	"context"
	"fmt"
	"slices"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Demand is the most that some work asks of the links to the boxes.
type Demand struct {
	Words      int // In one HSL transfer.
	Pulses     int // In one frame.
	PulseBytes int // In one frame.
}

// AmplePulseBuffer holds two frames of the densest pulse list.
const AmplePulseBuffer = 1 << 20

// DemandOf is that of so many pulses in a frame, each with a word.
func DemandOf(pulses int) (d Demand) {
	d.Add(hw.Play{Pulses: slices.Repeat([]stimulus.Pulse{{HasWord: true}}, pulses)})
	return d
}

// FlightDemand is that of the flight stimulus.
func FlightDemand(seed uint64) (d Demand) {
	frame, _ := stimulus.Flight(seed).Next(nil) // It cannot fail.
	margin := frame[:len(frame)/20]             // Other frames are within 5 % of the first.
	d.Add(hw.Play{Pulses: slices.Concat(frame, margin)})
	return d
}

// Add takes in a request.
func (d *Demand) Add(request hw.Request) {
	switch r := request.(type) {
	case hw.Capture:
		d.Words = max(d.Words, r.Words)
	case hw.Play:
		d.Pulses, d.PulseBytes = max(d.Pulses, len(r.Pulses)), max(d.PulseBytes, boxproto.PulseBytes(r.Pulses))
	}
}

// Limited tells whether any demand could be too much for the bench.
func (b *Bench) Limited() bool {
	for _, m := range b.members {
		info := m.Info()
		limitedLink := m.functions&(hw.HSL|hw.Pulses) != 0 && info.LinkRate > 0
		smallBuffer := m.functions.Has(hw.Pulses) && info.PulseBuffer > 0 && info.PulseBuffer < AmplePulseBuffer
		if limitedLink || smallBuffer {
			return true
		}
	}
	return false
}

// Check refuses a demand that a box or its link cannot meet.
func (b *Bench) Check(d Demand) error {
	for _, m := range b.members {
		info := m.Info()
		down, up := boxproto.TransferBytes(d.Words)*lsl.FramesPerSecond, d.PulseBytes*lsl.FramesPerSecond
		switch plays := m.functions.Has(hw.Pulses); {
		case m.functions.Has(hw.HSL) && info.LinkRate > 0 && down > info.LinkRate:
			return fmt.Errorf("%s is too slow: High Speed Link packets of %d words need %d bytes/s, and its link carries %d",
				m.address, d.Words, down, info.LinkRate)
		case plays && info.LinkRate > 0 && up > info.LinkRate:
			return fmt.Errorf("%s is too slow: %d pulses in a frame need %d bytes/s, and its link carries %d",
				m.address, d.Pulses, up, info.LinkRate)
		case plays && info.PulseBuffer > 0 && 2*d.Pulses > info.PulseBuffer:
			return fmt.Errorf("%s has too small a pulse buffer: it must hold two frames of %d pulses each, and holds %d",
				m.address, d.Pulses, info.PulseBuffer)
		}
	}
	return nil
}

// OpenToCarry opens the bench, but refuses one that cannot meet the demand.
func (d *Description) OpenToCarry(ctx context.Context, o Options, demand Demand) (*Bench, error) {
	b, err := d.Open(ctx, o)
	if err != nil {
		return nil, err
	}
	if err := b.Check(demand); err != nil {
		b.Close()
		return nil, fmt.Errorf("nothing was sent: %w", err)
	}
	return b, nil
}
