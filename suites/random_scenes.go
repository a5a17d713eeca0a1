package suites

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// A scene starts sceneLead into its slot, and up to sceneScatter later.
	sceneLead, sceneScatter = 200 * us, 200 * us
	sceneSlot               = sceneLead + sceneScatter + refmodel.SceneLength
	scenesPerFrame          = int(lsl.FramePeriod / sceneSlot)
	// sceneFrames leaves a second's last frame empty, since its status belongs to the next second.
	sceneFrames = frames - 1
)

// scene is a prediction, with its place within a slot.
type scene struct {
	*refmodel.Prediction
	offset time.Duration
}

// slotsFor is the slots that a group of scenes takes, if an aspect of it is to be told from the next group's.
func slotsFor(aspect refmodel.Aspect, scenes int) int {
	switch aspect {
	case refmodel.Events:
		return scenes
	case refmodel.Spectra: // An empty frame follows, because energies may be read out a packet early.
		return ((scenes-1)/scenesPerFrame + 2) * scenesPerFrame
	default:
		return frames * scenesPerFrame
	}
}

// playScenes plays groups of scenes in one run, and gives each group's checks of an aspect and of those before it.
func playScenes(dfee *DFEE, config *lsl.Config, aspect refmodel.Aspect, groups ...[]scene) [][]refmodel.Check {
	var script stimulus.Script
	origin := func(slot int, s scene) time.Duration {
		return time.Duration(slot%scenesPerFrame)*sceneSlot + sceneLead + s.offset
	}
	starts := []int{0}
	for g, group := range groups {
		for i, s := range group {
			slot := starts[g] + i
			script.Add(At(slot/scenesPerFrame, origin(slot, s)), s.Pulses...)
		}
		starts = append(starts, starts[g]+slotsFor(aspect, len(group)))
	}
	// A front end or a counting unit in reset may count as a state machine that is not running.
	run := Run{Config: *config, Script: &script, Seconds: len(groups), Provokes: lsl.AlrtSmNRun}
	if aspect < refmodel.Counts {
		run.Seconds, run.Frames = 0, (starts[len(groups)]-1)/scenesPerFrame+1
	}
	seen := dfee.Acquire(run)

	checks := make([][]refmodel.Check, len(groups))
	for g, group := range groups {
		played := make([]refmodel.Played, len(group))
		for i, s := range group {
			played[i] = refmodel.Played{Prediction: s.Prediction, Origin: seen.Clocks(origin(starts[g]+i, s))}
		}
		sortEvents(seen, starts[g], starts[g+1], played)
		var spectra []hsl.Spectrum
		var second *lsl.Second
		if aspect >= refmodel.Spectra {
			first, end := max(starts[g]/scenesPerFrame-1, 0), starts[g+1]/scenesPerFrame-1
			if g == len(groups)-1 {
				end = len(seen.Packets)
			}
			spectra = seen.Events(first, end).Spectra
		}
		if aspect >= refmodel.Counts {
			second = &seen.Seconds[g]
		}
		checks[g] = refmodel.Judge(played, spectra, second)
	}
	return checks
}

// sortEvents gives the events in some slots to the scenes that were played from the first on.
// An event that comes after the last scene is held against that one.
func sortEvents(seen *Seen, first, end int, played []refmodel.Played) {
	slotClocks := seen.Clocks(sceneSlot)
	for frame := first / scenesPerFrame; frame*scenesPerFrame < end && frame < len(seen.Packets); frame++ {
		p := seen.Packets[frame]
		if p == nil {
			continue
		}
		refmodel.Deal(p, func(t hsl.Time) *hsl.Packet {
			slot := frame*scenesPerFrame + min(int(float64(t)*float64(hsl.TimeUnit)/slotClocks), scenesPerFrame-1)
			if slot < first || slot >= end {
				return new(hsl.Packet)
			}
			return &played[min(slot-first, len(played)-1)].Came
		})
	}
}
