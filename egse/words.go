package egse

import (
	"time"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// wordPacer gives each energy or id the time that its serial link takes. A word starts when its tag has ended
// and the word before it on that line is through.
type wordPacer struct {
	wordTime time.Duration
	// complete is when each line's latest word ends, from the start of the box's first frame.
	complete [stimulus.PSD + 1]time.Duration
	waiting  [stimulus.PSD + 1]bool // That word had to wait, so the next must wait behind it.
	crowded  int                    // In the latest frame, the words that had to wait for the one before.
}

func (w *wordPacer) pace(frame hw.Frame, pulses []stimulus.Pulse) {
	w.crowded = 0
	if w.wordTime == 0 {
		return
	}
	frameStart := time.Duration(frame) * lsl.FramePeriod
	for i := range pulses {
		p := &pulses[i]
		if !p.HasWord || !p.Line.CarriesWords() {
			continue
		}
		tagEnds := frameStart + p.Start.Duration() + p.Width.Duration()
		complete, before := tagEnds+max(p.WordDelay.Duration(), w.wordTime), w.complete[p.Line]
		// A word that was made late on purpose may be overtaken.
		if overlaps := (complete - before).Abs() < w.wordTime; overlaps || complete < before && w.waiting[p.Line] {
			complete = before + w.wordTime
			w.crowded++
			w.waiting[p.Line] = true
		} else {
			w.waiting[p.Line] = false
		}
		w.complete[p.Line] = complete
		p.WordDelay = stimulus.Nanos(min(complete-tagEnds, stimulus.MaxWidth))
	}
}
