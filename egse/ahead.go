package egse

import (
	"context"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// needs is what it takes to run the unit with a stimulus, which may be nil.
func needs(source stimulus.Source) hw.Functions {
	if source == nil {
		return hw.LSL | hw.HSL | hw.Clock8Hz
	}
	return needs(nil) | hw.Pulses
}

// poll is a housekeeping request that the box holds.
type poll struct {
	frame   int
	command lsl.Command
	packet  []byte
	science bool
}

// poll hands the box a request, and notes it among those that wait.
func (d *DPE) poll(ctx context.Context, at hw.Frame, id lsl.BlockID, p poll, waiting map[hw.Tag]poll) (err error) {
	p.command = lsl.Command{Action: lsl.Request, Block: id}
	if p.packet, err = d.profile.Encode(p.command); err != nil {
		return err
	}
	tag, err := d.post(ctx, at, p.packet, id.Length())
	waiting[tag] = p
	return err
}

// play hands the box a source's next frame. It returns the buffer for reuse.
func (d *DPE) play(ctx context.Context, at hw.Frame, source stimulus.Source, buffer []stimulus.Pulse) ([]stimulus.Pulse, error) {
	pulses, err := source.Next(buffer[:0])
	if err != nil || len(pulses) == 0 {
		return pulses, err
	}
	d.pacer.pace(at, pulses)
	play := hw.Play{At: at, Pulses: pulses}
	if seeded, ok := source.(stimulus.Seeded); ok {
		play.Recipe = seeded.Recipe()
	}
	return pulses, d.send(ctx, play)
}
