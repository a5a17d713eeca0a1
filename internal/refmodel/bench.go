package refmodel

import (
	"fmt"
	"math"
	"time"

	"example.com/egse/lsl"
)

const (
	clock = lsl.ClockPeriod

	// Jitter is the width of the range in which an edge may fall, from one pulse to the next.
	Jitter = 50 * time.Nanosecond
	// surveyError is what is left of a cable's skew once it has been measured and cancelled.
	surveyError = 8 * time.Nanosecond
	// filterLeeway is how much the input filter may change a width. The manual does not say that it treats both edges alike.
	filterLeeway = 2 * clock
	// fakeTagLeeway is how far from the gate's edge its fake PSD tag may be. Table 36 does not place it to the clock.
	fakeTagLeeway = 4 * clock
)

// Bench is what a prediction needs to know of the bench.
type Bench struct {
	// EdgeError and WidthError are the most by which the bench may misplace an edge and misjudge a width.
	EdgeError, WidthError time.Duration
	// WordTime is how long an energy or id takes to send.
	WordTime time.Duration
	// Drift is the most by which the unit's clock and the bench's differ, as a fraction.
	Drift float64
	// Overtime is how much longer than [SceneLength] a scene may last.
	Overtime time.Duration
}

func (b Bench) sceneLength() time.Duration { return SceneLength + b.Overtime }

// Slack is the most by which the time between two leading edges may differ from the time that was meant.
func (b Bench) Slack() time.Duration { return 2 * b.leading(0).slack }

// instant is when an edge reaches the association, give or take its slack.
type instant struct{ at, slack time.Duration }

func (b Bench) leading(at time.Duration) instant {
	return instant{at, Jitter/2 + surveyError + b.EdgeError}
}

func (b Bench) trailing(at time.Duration) instant {
	return instant{at, b.leading(at).slack + b.WidthError + filterLeeway}
}

// span is a range of whole numbers, with both ends in it.
type span struct{ least, most int }

func (s span) holds(n int) bool { return s.least <= n && n <= s.most }

// apart is the clocks that the unit may count from one edge to another, at any phase of its sampling.
func (b Bench) apart(from, to instant) span {
	const period = float64(clock)
	distance := float64(to.at - from.at)
	slack := float64(from.slack+to.slack) + math.Abs(distance)*b.Drift
	return span{int(math.Floor((distance - slack) / period)), int(math.Ceil((distance + slack) / period))}
}

// surelyBefore tells whether one edge is seen on an earlier clock than another.
func (b Bench) surelyBefore(first, second instant) bool { return b.apart(first, second).least > 0 }

func (s span) String() string {
	if s.least == s.most {
		return fmt.Sprint(s.least)
	}
	return fmt.Sprint(s.least, " to ", s.most)
}
