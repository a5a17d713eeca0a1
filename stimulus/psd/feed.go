package psd

import (
	"fmt"
	"sync"
	"time"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	keptFrames = 64
	// coincidence is wider than the DFEE's alignment delays, and well inside an AFEE tag.
	coincidence     = stimulus.Nanos(5 * time.Microsecond)
	multiSiteChance = 0.5
)

// Feed is a [stimulus.Source] that passes another's pulses on, with the PSD's ids supplied by a [Unit].
// One goroutine may call Next while another calls Take. Nothing else may use the unit during Next.
type Feed struct {
	source    stimulus.Source
	unit      *Unit
	lastLabel uint16  // The unit's, when the feed was made.
	filling   []Event // Next's own buffer.

	// Buffers are swapped in and out of frames, so that Next never writes to one that Take has handed out.
	mu             sync.Mutex
	frames         [keptFrames][]Event
	oldest, played int // The frames from oldest up to played are waiting.
	taken          []Event
	takenFrame     int
}

// NewFeed puts a unit behind a source's PSD tags.
func NewFeed(source stimulus.Source, u *Unit) *Feed {
	return &Feed{source: source, unit: u, lastLabel: u.label}
}

// Next appends the source's next frame. Each PSD tag with an id gets the unit's next label, and keeps
// its detector and its processed flag. Those with the flag are analysed, for [Feed.Take].
// If the source fails, no frame is counted.
func (f *Feed) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	before := len(dst)
	dst, err := f.source.Next(dst)
	if err != nil {
		return dst, err
	}
	events, pulses := f.filling[:0], dst[before:]
	if events == nil {
		events = []Event{} // Nil is for a frame that was not played.
	}
	for i := range pulses {
		p := &pulses[i]
		if p.Line != stimulus.PSD || !p.HasWord {
			continue
		}
		d := p.Word.Detector()
		if !p.Word.Processed() {
			p.Word = f.unit.nextID(false, d)
			continue
		}
		e := f.unit.Trigger(d, energyNear(pulses, i, d), f.unit.uniform() < multiSiteChance)
		p.Word, events = e.ID, append(events, e)
	}

	f.mu.Lock()
	defer f.mu.Unlock()
	slot := &f.frames[f.played%keptFrames]
	f.filling, *slot = *slot, events
	f.played++
	f.oldest = max(f.oldest, f.played-keptFrames)
	return dst, nil
}

// energyNear gives the energy of the detector's AFEE tag that is nearest in time to pulse i.
func energyNear(pulses []stimulus.Pulse, i int, d lsl.Detector) float64 {
	keV, reach := typicalKeV, coincidence
	if d >= lsl.Detectors {
		return keV
	}
	for _, step := range [...]int{-1, 1} {
		for j := i + step; j >= 0 && j < len(pulses); j += step {
			p := &pulses[j]
			distance := (p.Start - pulses[i].Start) * stimulus.Nanos(step)
			if distance > reach {
				break
			}
			if p.Line == stimulus.Afee(d) && p.HasWord {
				keV, reach = stimulus.KeV(p.Word), distance-1
				break
			}
		}
	}
	return keV
}

// Take gives what the PSD sends the DPE for a frame, counted from 0 at the first Next, and forgets
// the frames before it. The events are valid until the next Take. A frame without events gives an empty
// slice. Nil means that the frame has not been played or is forgotten: only the last 64 wait to be taken.
func (f *Feed) Take(frame int) []Event {
	f.mu.Lock()
	defer f.mu.Unlock()
	if frame >= f.oldest && frame < f.played {
		slot := &f.frames[frame%keptFrames]
		f.taken, *slot = *slot, f.taken
		f.takenFrame, f.oldest = frame, frame+1
	}
	if frame != f.takenFrame {
		return nil
	}
	return f.taken
}

// Seeded gives the feed as a [stimulus.Seeded] if its source is one, and otherwise as it is.
func (f *Feed) Seeded() stimulus.Source {
	source, ok := f.source.(stimulus.Seeded)
	if !ok {
		return f
	}
	return seededFeed{f, fmt.Sprintf("psd v1 seed %d after label %d over %s", f.unit.seed, f.lastLabel, source.Recipe())}
}

type seededFeed struct {
	*Feed
	recipe string
}

func (s seededFeed) Recipe() string { return s.recipe }
