package dfee

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// fraction is the binary places of a clock in fixed-point times. It is enough that an exact
// oscillator's clock is right for every nanosecond, and few enough that 2.2 s do not overflow.
const fraction = 37

// inputs turns the box's times into the unit's clocks, through the cables and the oscillator.
type inputs struct {
	skew              [stimulus.Lines]uint64
	jitter            uint64
	random            *rand.Rand
	perNano, perFrame uint64
	edge, nextEdge    lsl.Clocks
	phase, nextPhase  uint64
	frames            int64 // Begun so far.
}

func newInputs(b *build) *inputs {
	in := &inputs{jitter: uint64(b.Jitter), random: rand.New(rand.NewPCG(b.Seed, 1))}
	in.tune(b.DriftPPM)
	// A pulse cannot come before the box plays it, so negative skews delay the other lines.
	earliest := min(slices.Min(b.Skew[:]), 0)
	for line, skew := range b.Skew {
		in.skew[line] = uint64(skew - earliest)
	}
	return in
}

// tune sets the oscillator's rate.
func (in *inputs) tune(driftPPM float64) {
	rate := 1 + driftPPM/1e6
	in.perNano = uint64(math.Ceil(rate * (1 << fraction) / float64(lsl.ClockPeriod)))
	in.perFrame = uint64(rate * (1 << fraction) * float64(lsl.ClocksPerFrame))
}

func (in *inputs) nextFrame() {
	in.frames++
	in.edge, in.phase = in.nextEdge, in.nextPhase
	sum := in.phase + in.perFrame
	in.nextEdge, in.nextPhase = in.edge+lsl.Clocks(sum>>fraction), sum%(1<<fraction)
}

// arrival gives a pulse's edges at the unit, in nanoseconds of the frame, before jitter.
func (in *inputs) arrival(p *stimulus.Pulse) (rise, fall uint64) {
	rise = uint64(p.Start) + in.skew[p.Line]
	return rise, rise + uint64(p.Width)
}

func (in *inputs) shake(rise, fall uint64) (uint64, uint64) {
	rise += in.random.Uint64N(in.jitter + 1)
	return rise, max(rise, fall+in.random.Uint64N(in.jitter+1))
}

func (in *inputs) clock(nanos uint64) lsl.Clocks {
	return in.edge + lsl.Clocks((nanos*in.perNano+in.phase)>>fraction)
}
