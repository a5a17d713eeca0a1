package refmodel

import (
	"fmt"
	"math"

	"example.com/egse/hsl"
)

// meanError gathers by how much ΔTs exceed the times that were meant, in the unit of ΔT.
type meanError struct {
	sum   float64
	count int
}

// noteDeltaT leaves out tags whose ΔT the manual blurs or does not place.
func (s *Played) noteDeltaT(kind hsl.Kind, all []Element, from, to Element, came int) {
	if from.fake || to.fake || s.blurredDeltaTs(all, from, to) != s.deltaTs(from, to) {
		return
	}
	meant := float64(to.at-from.at) / float64(clock) / float64(s.unit())
	s.timing[kind].sum += math.Abs(float64(came)) - math.Abs(meant)
	s.timing[kind].count++
}

// timing finds an error of one unit in every ΔT, which sampling and jitter hide in any one of them.
func (j *judge) timing() {
	const (
		leastCount = 40
		// scatter is over five standard deviations of one ΔT.
		scatter = 3.2
		// rounding covers LowResMode, which loses a quarter of a unit on average if it rounds down.
		rounding = 0.25
	)
	first := j.scenes[0]
	bias := float64(first.bench.EdgeError+surveyError) / float64(clock)
	if first.config.LowResMode {
		bias = bias/2 + rounding
	}
	for _, kind := range []hsl.Kind{hsl.ME, hsl.PE} {
		var all meanError
		for i := range j.scenes {
			if s := &j.scenes[i]; len(s.EventsAssume) == 0 {
				all.sum, all.count = all.sum+s.timing[kind].sum, all.count+s.timing[kind].count
			}
		}
		if all.count < leastCount {
			continue
		}
		result := Check{Aspect: Timing, Quantity: fmt.Sprintf("mean ΔT in %vs", kind)}
		mean, tolerance := all.sum/float64(all.count), bias+scatter/math.Sqrt(float64(all.count))
		if math.Abs(mean) > tolerance {
			result.Difference = fmt.Sprintf("%d ΔTs are %+.2f units off on average; the limit is ±%.2f", all.count, mean, tolerance)
		}
		j.checks = append(j.checks, result)
	}
}
