package emulator

import (
	"slices"
	"time"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/stimulus"
)

// generator is the box's pulse generator, with the errors of the bench.
type generator struct {
	widthError, grid time.Duration
	loses            func() bool // Nil when no pulse is lost.
}

func newGenerator(o Options, b *dfee.Build) generator {
	g := generator{widthError: o.WidthError, grid: o.EdgeGrid}
	if o.LostPulses > 0 {
		g.loses = b.OneIn(o.LostPulses, "lost pulses")
	}
	return g
}

// play turns the pulses that were asked for into those that go out, in place.
func (g generator) play(pulses []stimulus.Pulse) []stimulus.Pulse {
	if g.loses != nil {
		pulses = slices.DeleteFunc(pulses, func(stimulus.Pulse) bool { return g.loses() })
	}
	if g.widthError == 0 && g.grid == 0 {
		return pulses
	}
	for i := range pulses {
		p := &pulses[i]
		rise := p.Start.Duration()
		fall := rise + max(p.Width.Duration()+g.widthError, 0)
		rise, fall = rise.Round(g.grid), fall.Round(g.grid)
		p.Start, p.Width = stimulus.Nanos(rise), stimulus.Nanos(fall-rise)
	}
	return pulses
}
