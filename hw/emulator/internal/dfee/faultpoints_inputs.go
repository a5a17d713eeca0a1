package dfee

import (
	"cmp"
	"slices"

	"example.com/egse/stimulus"
)

// FrameInput is what reaches a powered unit in one frame. It also has the methods of [Software].
type FrameInput = frameInput

// OnFrameIn acts before each frame of a powered unit.
func (b *build) OnFrameIn(alter func(*FrameInput)) { b.frameIn.add(alter) }

// WhileRunning acts before each frame that finds the ASIC started.
func (b *build) WhileRunning(alter func(*FrameInput)) {
	b.frameIn.add(func(in *frameInput) {
		if in.run != nil && in.run.asic != nil {
			alter(in)
		}
	})
}

// OnPulses alters each pulse of one line.
func (b *build) OnPulses(line stimulus.Line, alter func(*stimulus.Pulse)) {
	b.frameIn.add(func(in *frameInput) {
		for i := range in.pulses {
			if p := &in.pulses[i]; p.Line == line {
				alter(p)
			}
		}
	})
}

// Pulses are the frame's pulses, in order of their start.
func (in *frameInput) Pulses() []stimulus.Pulse { return in.pulses }

// AddPulses puts more pulses among the frame's.
func (in *frameInput) AddPulses(more ...stimulus.Pulse) {
	in.pulses = slices.Concat(in.pulses, more)
	slices.SortStableFunc(in.pulses, func(a, b stimulus.Pulse) int { return cmp.Compare(a.Start, b.Start) })
}

// MissEdge hides the frame's 8 Hz edge from the unit.
func (in *frameInput) MissEdge() { in.edge = false }

// TuneOscillator sets the oscillator's rate from this frame on.
func (in *frameInput) TuneOscillator(driftPPM float64) { in.inputs.tune(driftPPM) }
