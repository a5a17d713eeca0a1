package suites

import (
	"cmp"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// shrinkingTime is the bench time after which no further run is started to shrink a mismatch.
	shrinkingTime = 100 * time.Second
	// shrinkRepeats is how often a candidate is played, at as many phases of the unit's clock.
	shrinkRepeats = 8
)

// mismatch is scenes whose check failed under a configuration.
type mismatch struct {
	config *lsl.Config
	scenes []scene
	check  refmodel.Check
}

// shrinker looks on the unit for fewer pulses and settings that fail the same check. It measures nothing.
type shrinker struct {
	mismatch
	dfee     *DFEE
	bench    refmodel.Bench
	deadline hw.Frame
	// repeats is how often the pulses were last played, and wrong how often they failed.
	repeats, wrong int
}

// shrinkMismatches takes first those that the manual alone decides, and among them those that are quickest to shrink.
func shrinkMismatches(dfee *DFEE, bench refmodel.Bench, mismatches []mismatch) {
	const mostShrunk = 2
	session := campaign.Current()
	mismatches = slices.DeleteFunc(mismatches, func(m mismatch) bool {
		// A mean needs its many scenes, and commissioning expects some assumptions to fail.
		return m.check.Aspect == refmodel.Timing || session.Setup.Commissioning && len(m.check.Assumes) > 0
	})
	slices.SortStableFunc(mismatches, func(a, b mismatch) int {
		return cmp.Or(cmp.Compare(len(a.check.Assumes), len(b.check.Assumes)), cmp.Compare(a.check.Aspect, b.check.Aspect))
	})
	mismatches = slices.CompactFunc(mismatches, func(a, b mismatch) bool { return a.check.Aspect == b.check.Aspect })
	start := session.DPE.Frame()
	allowed := hw.Frame(shrinkingTime / lsl.FramePeriod)
	for _, m := range mismatches[:min(len(mismatches), mostShrunk)] {
		if session.DPE.Frame() > start+allowed/2 {
			return
		}
		dfee.Step("looking for fewer pulses and settings that give this difference: %s", m.check.Difference)
		s := shrinker{mismatch: m, dfee: dfee, bench: bench, deadline: start + allowed, repeats: 1, wrong: 1}
		if s.findScene() {
			s.dropPulses()
			s.restore(s.changedSettings())
			s.dropPulses()
			session.Mismatch(s.evidence())
		}
	}
}

func (s *shrinker) outOfTime() bool { return campaign.Current().DPE.Frame() >= s.deadline }

// try plays candidates in one run, and adopts the first that fails the check.
func (s *shrinker) try(config *lsl.Config, candidates ...[]scene) bool {
	if len(candidates) == 0 || s.outOfTime() {
		return false
	}
	for i, checks := range playScenes(s.dfee, config, s.check.Aspect, candidates...) {
		failed := slices.DeleteFunc(checks, func(c refmodel.Check) bool {
			return c.Difference == "" || c.Aspect != s.check.Aspect || c.Quantity != s.check.Quantity ||
				!c.Assumes.Within(s.check.Assumes)
		})
		if len(failed) == 0 {
			continue
		}
		s.mismatch, s.repeats, s.wrong = mismatch{config, candidates[i], failed[0]}, len(candidates[i]), len(failed)
		if s.check.Aspect != refmodel.Events { // The repeats are then judged together.
			s.wrong = s.repeats
		}
		return true
	}
	return false
}

// findScene narrows the scenes down to one, and tells whether it could. Most defects show in many scenes, so it tries
// a few before it tries the halves.
func (s *shrinker) findScene() bool {
	if s.check.Aspect == refmodel.Events {
		s.scenes = s.scenes[s.check.Scene:][:1]
		return true
	}
	if lines := s.check.Lines; lines != nil {
		var projected []scene
		for _, whole := range s.scenes {
			kept := slices.DeleteFunc(slices.Clone(whole.Pulses), func(p stimulus.Pulse) bool { return !slices.Contains(lines, p.Line) })
			if part, err := refmodel.Predict(s.config, s.bench, kept); err == nil && slices.ContainsFunc(kept, onLine(lines[0])) {
				projected = append(projected, scene{part, whole.offset})
			}
		}
		s.try(s.config, portions(projected)...)
	}
	for len(s.scenes) > 1 && s.try(s.config, portions(s.scenes)...) {
	}
	return len(s.scenes) == 1
}

func onLine(line stimulus.Line) func(stimulus.Pulse) bool {
	return func(p stimulus.Pulse) bool { return p.Line == line }
}

// portions are parts of some scenes, the smallest first. The last two are the halves.
func portions(scenes []scene) (parts [][]scene) {
	const fewest, ratio = 4, 6
	if len(scenes) <= fewest {
		return slices.Collect(slices.Chunk(scenes, 1))
	}
	half := len(scenes) / 2
	for size := half / ratio; size > 0 && len(parts) < 2; size /= ratio {
		parts = slices.Insert(parts, 0, scenes[:size])
	}
	return append(parts, scenes[:half], scenes[half:])
}

// repeated is a candidate, or nil if its result could not be predicted.
func (s *shrinker) repeated(config *lsl.Config, pulses []stimulus.Pulse) (scenes []scene) {
	prediction, err := refmodel.Predict(config, s.bench, pulses)
	if err != nil {
		return nil
	}
	for i := range time.Duration(shrinkRepeats) {
		scenes = append(scenes, scene{prediction, i * 2 * clock / shrinkRepeats})
	}
	return scenes
}

// dropPulses goes on until no candidate with fewer pulses fails.
func (s *shrinker) dropPulses() {
	// A candidate takes 18 ms of a run for its events, a quarter of a second for its spectra, and otherwise a second.
	perRun := [...]int{refmodel.Events: 200, refmodel.Spectra: 16, refmodel.Counts: 6, refmodel.Status: 6}[s.check.Aspect]
	for shrunk := true; shrunk; {
		var candidates [][]scene
		for _, pulses := range fewerPulses(s.scenes[0].Pulses, perRun) {
			if candidate := s.repeated(s.config, pulses); candidate != nil && len(candidates) < perRun {
				candidates = append(candidates, candidate)
			}
		}
		slices.SortStableFunc(candidates, func(a, b []scene) int { return cmp.Compare(len(a[0].Pulses), len(b[0].Pulses)) })
		shrunk = s.try(s.config, candidates...)
	}
}

// fewerPulses gives stretches of the pulses and what is left without them, from the halves down, until it has enough.
func fewerPulses(pulses []stimulus.Pulse, enough int) (fewer [][]stimulus.Pulse) {
	add := func(candidate []stimulus.Pulse) {
		if !slices.ContainsFunc(fewer, func(known []stimulus.Pulse) bool { return slices.Equal(known, candidate) }) {
			fewer = append(fewer, candidate)
		}
	}
	for size := len(pulses); size > 1 && len(fewer) < enough; {
		size = (size + 1) / 2
		for from := 0; from < len(pulses); from += size {
			to := min(from+size, len(pulses))
			add(pulses[from:to])
			add(slices.Concat(pulses[:from], pulses[to:]))
		}
	}
	return fewer
}

// changedSettings are in the order of the packets, which keeps together those that belong together.
func (s *shrinker) changedSettings() []lsl.Parameter {
	return slices.DeleteFunc(lsl.Parameters(), func(p lsl.Parameter) bool { return p.Get(s.config) == p.Default })
}

// restore gives the settings their defaults if the check then still fails, and otherwise tries each half of them.
// It tells whether all were restored.
func (s *shrinker) restore(settings []lsl.Parameter) bool {
	if len(settings) == 0 || s.tryDefaults(settings) {
		return true
	}
	s.restoreHalves(settings)
	return false
}

// restoreHalves is for settings of which some are needed. The later half goes first, since it holds the many delays.
func (s *shrinker) restoreHalves(settings []lsl.Parameter) {
	if len(settings) == 1 {
		return
	}
	earlier, later := settings[:len(settings)/2], settings[len(settings)/2:]
	if s.restore(later) {
		s.restoreHalves(earlier)
	} else {
		s.restore(earlier)
	}
}

// tryDefaults moves each pulse by what its delay line loses, so that it reaches the association as before.
func (s *shrinker) tryDefaults(settings []lsl.Parameter) bool {
	config := *s.config
	for _, p := range settings {
		p.Set(&config, p.Default)
	}
	pulses := slices.Clone(s.scenes[0].Pulses)
	for i, p := range pulses {
		pulses[i] = p.After(refmodel.Delay(s.config, p.Line) - refmodel.Delay(&config, p.Line))
	}
	candidate := s.repeated(&config, pulses)
	return candidate != nil && s.try(&config, candidate)
}

func (s *shrinker) evidence() evidence.Mismatch {
	m := evidence.Mismatch{
		Difference: s.check.Difference, Changes: evidence.Describe(*s.config, s.dfee.Profile()).Changes,
		Repeats: s.repeats, Wrong: s.wrong, Due: s.check.Due, Came: s.check.Came, Assumes: s.check.Assumes,
	}
	for _, advance := range s.dfee.CableAdvance() {
		m.Advance = append(m.Advance, int(advance))
	}
	byStart := func(a, b stimulus.Pulse) int { return cmp.Compare(a.Start, b.Start) }
	pulses := slices.SortedStableFunc(slices.Values(s.scenes[0].Pulses), byStart)
	var origin time.Duration
	if len(pulses) > 0 {
		origin = pulses[0].Start.Duration()
	}
	for _, p := range pulses {
		kept := evidence.Pulse{Line: p.Line, Start: int(p.Start.Duration() - origin), Width: int(p.Width), WordDelay: int(p.WordDelay)}
		if p.HasWord {
			kept.Word = new(uint16(p.Word))
		}
		m.Pulses = append(m.Pulses, kept)
	}
	for _, gate := range s.scenes[0].Gates() {
		m.Gates = append(m.Gates, evidence.Gate{Opens: int(gate[0] - origin), Closes: int(gate[1] - origin)})
	}
	return m
}
