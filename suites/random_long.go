package suites

import (
	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/refmodel/draw"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// playLongScenes gives each scene a frame of its own. They do not fit the shrinker's slots.
func playLongScenes(dfee *DFEE, bench refmodel.Bench, board *scoreboard) {
	const lead = ms
	dfee.Step("leaving words to wait on every line, and holding every line high, for up to 105 ms")
	bench.Overtime = draw.LongOvertime
	config, scenes := draw.Long(dfee.Seed())
	var script stimulus.Script
	var played []refmodel.Played
	for _, pulses := range scenes {
		// A bench with large errors may leave a scene in doubt.
		if prediction, err := refmodel.Predict(&config, bench, pulses); err == nil {
			script.Add(At(len(played), lead), pulses...)
			played = append(played, refmodel.Played{Prediction: prediction})
		}
	}
	seen := dfee.Acquire(Run{Config: config, Script: &script, Seconds: 1})
	for frame := range played {
		played[frame].Origin, played[frame].Came = seen.Clocks(lead), seen.Events(frame, frame+1)
	}
	board.add(dfee, &config, nil, refmodel.Judge(played, seen.Events(0, len(seen.Packets)).Spectra, &seen.Seconds[0]))
}
