package suites

import (
	"fmt"
	"slices"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/refmodel/draw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func randomSpecs() {
	It("gives what the manual predicts for mixed pulses, with all settings varied at once",
		Verifies("RAND-01", "RAND-02", "RAND-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			bench := predictorBench(dfee)
			configs := draw.Configs(dfee.Seed(), bench)
			board, reached := new(scoreboard), newRandomCoverage(dfee.Profile())
			// The manual does not say whether a counter in reset reads 0 or keeps its last value.
			dfee.Step("running for a second with no pulses, which leaves every counter at 0")
			// The empty script brings the cable survey, with its pulses, ahead of this run.
			dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: new(stimulus.Script), Seconds: 1})
			for run := range configs {
				config := &configs[run]
				scenes := drawScenes(draw.NewScenes(dfee.Seed(), run, config, bench, dfee.Profile()), config, sceneFrames)
				dfee.Step("playing %d scenes of mixed pulses under random configuration %d of %d", len(scenes), run+1, len(configs))
				checks := playScenes(dfee, config, refmodel.Counts, scenes)[0]
				board.add(dfee, config, scenes, checks)
				reached.add(config, scenes)
			}
			playLongScenes(dfee, bench, board)
			board.conclude()
			reached.record()
			shrinkMismatches(dfee, bench, board.mismatches)

			dfee.Step("restoring the default configuration, which inhibits no part of the self-test")
			dfee.Configure(lsl.DefaultConfig())
		}))
}

func predictorBench(dfee *DFEE) refmodel.Bench {
	u := dfee.Uncertainty()
	return refmodel.Bench{
		EdgeError: time.Duration(u.Edge * float64(clock)), WidthError: time.Duration(u.Width * float64(clock)),
		WordTime: dfee.Profile().Words.WordTime(), Drift: (dfee.Limits().ClockPPM + u.ClockPPM) / 1e6,
	}
}

// drawScenes fills the slots of some frames, with no more in a frame than its packet can hold.
func drawScenes(source *draw.Scenes, config *lsl.Config, frameCount int) (scenes []scene) {
	const markers = (int(hsl.SP)+lsl.Detectors)*hsl.BlockOverhead + hsl.MinLength
	// No scene may take more than so many equal shares of the room that is left.
	const mostShares = 4
	for range frameCount {
		// A third is kept free for energies that are read out a packet early.
		room := int(config.HslXferLength)*2/3 - markers
		for i := range scenesPerFrame {
			next := source.Next()
			for next.Words() > min(room, mostShares*room/(scenesPerFrame-i)) {
				next = source.Next()
			}
			room -= next.Words()
			scenes = append(scenes, scene{next, source.Offset(sceneScatter)})
		}
	}
	return scenes
}

// scoreboard turns checks into measurements, one for each quantity and set of assumptions. A difference is recorded
// in its own step. What held throughout is recorded once, at the end.
type scoreboard struct {
	scores     []*score
	mismatches []mismatch
}

type score struct {
	kind           refmodel.Check
	wrong          Tally
	failing        bool
	checks, failed int
}

func (b *scoreboard) scoreOf(c refmodel.Check) *score {
	for _, s := range b.scores {
		if s.kind.Aspect == c.Aspect && s.kind.Quantity == c.Quantity && slices.Equal(s.kind.Assumes, c.Assumes) {
			return s
		}
	}
	b.scores = append(b.scores, &score{kind: c})
	return b.scores[len(b.scores)-1]
}

// add keeps a difference for shrinking only if it is given the scenes.
func (b *scoreboard) add(dfee *DFEE, config *lsl.Config, scenes []scene, checks []refmodel.Check) {
	const mostReports = 3
	for _, c := range checks {
		s := b.scoreOf(c)
		if s.checks++; c.Difference == "" {
			continue
		}
		if c.Aspect == refmodel.Events {
			s.wrong.Unless(false, "scene %d: %s", c.Scene+1, c.Difference)
		} else {
			s.wrong.Unless(false, "%s", c.Difference)
		}
		unconfirmed := func(id string) bool { return !dfee.Profile().Confirmed(id) }
		if scenes != nil && !s.failing && s.failed == 0 && !slices.ContainsFunc(c.Assumes, unconfirmed) {
			b.mismatches = append(b.mismatches, mismatch{config, scenes, c})
		}
		s.failing = true
	}
	for _, s := range b.scores {
		if !s.failing {
			continue
		}
		if s.failed++; s.failed <= mostReports {
			s.measurement().To(BeZero())
		}
		s.wrong, s.failing = Tally{}, false
	}
}

func (b *scoreboard) conclude() {
	for _, s := range b.scores {
		if s.failed == 0 {
			s.measurement().Seen("%d were checked", s.checks).Overall().To(BeZero())
		}
	}
}

func (s *score) measurement() Measurement {
	name, requirement := fmt.Sprintf("readings of %s that are not as predicted", s.kind.Quantity), "RAND-03"
	switch s.kind.Aspect {
	case refmodel.Events:
		name, requirement = "scenes whose events are not as predicted", "RAND-01"
	case refmodel.Spectra:
		name, requirement = "spectra that are not as predicted", "RAND-02"
	case refmodel.Timing:
		name, requirement = "runs with a wrong "+s.kind.Quantity, "RAND-01"
	case refmodel.Counts, refmodel.Status:
	}
	if len(s.kind.Assumes) > 0 {
		name += ", assuming " + strings.Join(s.kind.Assumes, " and ")
	}
	return s.wrong.Measure(name).For(requirement).Assuming(s.kind.Assumes...)
}
