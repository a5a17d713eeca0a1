// Package audit follows every photon from the pulse that is played to the telemetry that is decoded.
package audit

import (
	"fmt"
	"slices"
	"time"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// lull ends each frame, so that no cable skew moves a tag into the next.
	lull = stimulus.Nanos(120 * time.Microsecond)
	// merging is a gap across which the unit may take two ACS pulses for one wide one.
	merging = stimulus.Nanos(300 * time.Nanosecond)
	// reach is how far outside an ACS pulse's gate a tag may be, and still be vetoed with its object.
	reach = stimulus.Nanos(1500 * time.Nanosecond)
)

// Photons is the source to play, and counts where its tags go. Give it the software's fates and the decoded cycles.
type Photons struct {
	Totals
	// OnVetoed, if set, hears of each vetoed tag.
	OnVetoed func(lsl.Detector, hsl.Word)

	source       stimulus.Seeded
	start        telemetry.OBT
	narrow       stimulus.Nanos // The widest ACS pulse that is surely below the threshold.
	below, above stimulus.Nanos
	frames       map[int][]tag
	queued       []int // Frames on their way down.
	next         int
	spare        [][]tag
	events       []event
}

// New audits a source for an aligned unit with this configuration, and a software that starts at this time.
func New(source stimulus.Seeded, c lsl.Config, start telemetry.OBT) *Photons {
	clocks := func(n int) stimulus.Nanos { return stimulus.Nanos(lsl.Clocks(n).Duration()) }
	return &Photons{
		source: source, start: start, frames: map[int][]tag{},
		narrow: clocks(int(c.XtndThresh) - 1),
		below:  clocks(int(c.XtndGateBelow)),
		above:  clocks(max(4*int(c.XtndGateAbove), int(c.XtndGateBelow))),
	}
}

// Recipe implements [stimulus.Seeded].
func (p *Photons) Recipe() string { return "audit v1 over " + p.source.Recipe() }

// Next implements [stimulus.Source].
func (p *Photons) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	all, err := p.source.Next(dst)
	for len(all) > len(dst) && all[len(all)-1].Start > stimulus.Nanos(lsl.FramePeriod)-lull {
		all = all[:len(all)-1]
	}
	var tags []tag
	if last := len(p.spare) - 1; last >= 0 {
		tags, p.spare = p.spare[last][:0], p.spare[:last]
	}
	rose, fell, shut := -lull, -lull, -lull
	for i := len(dst); i < len(all); i++ {
		switch pulse := &all[i]; {
		case pulse.Line == stimulus.ACS:
			if pulse.Start > fell+merging {
				rose = pulse.Start
			}
			extension := p.above
			if fell = max(fell, pulse.Start+pulse.Width); fell-rose <= p.narrow {
				extension = p.below
			}
			shut = max(shut, fell+extension+reach)
			for j := len(tags) - 1; j >= 0 && tags[j].at+reach >= pulse.Start; j-- {
				tags[j].shielded = true
			}
		case pulse.Line < stimulus.PSD:
			pulse.HasWord = true // A tag with none could take its successor's.
			detector, shielded := lsl.Detector(pulse.Line), pulse.Start <= shut
			tags = append(tags, tag{at: pulse.Start, word: pulse.Word, detector: detector, shielded: shielded})
		}
	}
	p.frames[p.next] = tags
	p.next++
	return all, err
}

// take gives a frame's tags, once, and counts them as injected.
func (p *Photons) take(frame int) []tag {
	tags, open := p.frames[frame]
	if open {
		delete(p.frames, frame)
		p.Injected, p.spare = p.Injected+len(tags), append(p.spare, tags)
	}
	return tags
}

func (p *Photons) wrong(count *int, n int, format string, args ...any) {
	if *count += n; p.First == "" && n > 0 {
		p.First = fmt.Sprintf(format, args...)
	}
}

// Fate is for [iasw.Options.OnCycle].
func (p *Photons) Fate(frame int, fate iasw.Fate) {
	switch fate {
	case iasw.NotTaken:
		p.NotTaken += len(p.take(frame))
	case iasw.Discarded:
		p.Discarded += len(p.take(frame))
	case iasw.Unreadable:
		p.wrong(&p.Lost, len(p.take(frame)), "the HSL packet of frame %d was damaged or missing", frame)
	case iasw.Queued:
		p.queued = append(p.queued, frame)
	}
}

// Cycle matches a decoded cycle's events with its frame's tags.
func (p *Photons) Cycle(c *telemetry.Cycle) {
	frame := int((c.OBT - p.start) / telemetry.Frame)
	if i := slices.Index(p.queued, frame); i >= 0 {
		p.queued = slices.Delete(p.queued, i, i+1)
	}
	m := matching{tags: p.take(frame), events: p.events[:0]}
	find := func(t hsl.Time, d lsl.Detector, word hsl.Word) {
		m.events = append(m.events, event{time: t, detector: d, word: word})
	}
	for _, e := range c.Singles {
		find(e.Time, e.Detector, e.Energy)
	}
	for _, e := range c.PSDEvents {
		if find(e.Time, e.Detector, e.Energy); e.ID == 0 {
			p.wrong(&p.Uncorrelated, 1, "a PE of frame %d on detector %d has no PSD result", frame, e.Detector)
		}
	}
	for _, multiple := range c.Multiples {
		for _, e := range multiple.Elements {
			if e.Detector != hsl.PSD {
				find(multiple.Time, e.Detector, e.Word)
			}
		}
	}
	m.match()
	for _, e := range m.events {
		if !e.matched {
			p.wrong(&p.Invented, 1, "frame %d has energy $%04X on detector %d at %v, which was not sent",
				frame, e.word, e.detector, e.time.Duration())
		}
	}
	p.events = m.events
	reducedMode := c.Mode == telemetry.Emergency || c.Mode == telemetry.Calibration
	partial := slices.ContainsFunc(c.Flags[:], func(f telemetry.Flags) bool { return f.Partial })
	p.settle(frame, m.tags, reducedMode || partial)
}

func (p *Photons) settle(frame int, tags []tag, withheld bool) {
	for _, t := range tags {
		switch {
		case t.claim != 0:
			p.Found++
		case withheld:
			p.Withheld++
		case !t.shielded:
			p.wrong(&p.Lost, 1, "energy $%04X on detector %d at %v of frame %d is not in the telemetry",
				t.word, t.detector, t.at.Duration(), frame)
		default:
			if p.Vetoed++; p.OnVetoed != nil {
				p.OnVetoed(t.detector, t.word)
			}
		}
	}
}

// Close counts as lost the cycles that were queued and never decoded. Call it once the downlink is empty.
func (p *Photons) Close() {
	for _, frame := range p.queued {
		p.wrong(&p.Lost, len(p.take(frame)), "the cycle of frame %d was queued, but is not in the telemetry", frame)
	}
	p.queued = nil
}
