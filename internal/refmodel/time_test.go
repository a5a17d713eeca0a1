package refmodel_test

import "math"

// clock counts 50 ns periods from the 8 Hz edge of the first acquired frame.
type clock int64

const (
	nanosPerClock   = 50
	clocksPerFrame  = 2_500_000
	nanosPerFrame   = nanosPerClock * clocksPerFrame
	framesPerSecond = 8
	// firstFrame is where a run starts, since the unit settles for two seconds.
	firstFrame = -2 * framesPerSecond
	// tagLatency is what the 8 Hz edge and every tag are delayed by, besides any delay line.
	tagLatency = 5
	never      = clock(math.MaxInt64)
)

func frameStart(frame int) clock { return clock(frame)*clocksPerFrame + tagLatency }
