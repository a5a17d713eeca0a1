package procedures

import (
	"math"
	"math/rand/v2"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	slot          = 4 * hsl.TimeUnit
	slotsPerFrame = 300
	slotOrigin    = 100 * time.Microsecond

	// TrialsPerSecond is how many trials fit a second.
	TrialsPerSecond = slotsPerFrame * lsl.FramesPerSecond
)

// Trial is the events that one pattern gave. [Trial.Compare] holds them against those that are due.
type Trial struct {
	Singles   []hsl.Single
	Multiples []hsl.Multiple
	PSDEvents []hsl.PSDEvent
}

// Count is the number of events.
func (t Trial) Count() int { return len(t.Singles) + len(t.Multiples) + len(t.PSDEvents) }

// Trials plays each pattern in a time slot of its own, and sorts the events by slot. A pattern's tags
// may start from 40 µs before its origin to 180 µs after, whether the unit rounds their times down or to the nearest.
// Origins are spread over the clock's period, so that a mean over many trials resolves less than a clock.
func (d *DFEE) Trials(config lsl.Config, patterns [][]stimulus.Pulse) ([]Trial, *Seen) {
	return d.trials(Run{Config: config}, patterns, d.cables().advance())
}

// BriefTrials is [DFEE.Trials] in a brief run, which gives events and spectra but no housekeeping. See [Run.Frames].
func (d *DFEE) BriefTrials(config lsl.Config, patterns [][]stimulus.Pulse) ([]Trial, *Seen) {
	return d.briefTrials(config, patterns, d.cables().advance())
}

func (d *DFEE) briefTrials(
	config lsl.Config, patterns [][]stimulus.Pulse, advance [stimulus.Lines]time.Duration,
) ([]Trial, *Seen) {
	frames := (len(patterns)-1)/slotsPerFrame + 1
	return d.trials(Run{Config: config, Frames: frames}, patterns, advance)
}

// Duration is the bench's time for so many of the unit's clocks, by its clock monitor. It undoes [Seen.Clocks].
func (d *DFEE) Duration(clocks float64) time.Duration {
	monitor := Seen{clocksInSecond: d.firstRun().clocksInSecond}
	return time.Duration(math.Round(clocks * float64(time.Second) / monitor.Clocks(time.Second)))
}

func (d *DFEE) trials(run Run, patterns [][]stimulus.Pulse, advance [stimulus.Lines]time.Duration) ([]Trial, *Seen) {
	var script stimulus.Script
	for i, pattern := range patterns {
		frame, slotStart := i/slotsPerFrame, time.Duration(i%slotsPerFrame)*slot.Duration()
		script.Add(At(frame, slotStart+slotOrigin+phase(i)), pattern...)
	}
	run.Source, run.Seconds = script.Play(advance), script.Seconds()
	seen := d.Acquire(run)

	slots := make([]hsl.Packet, len(patterns))
	var strays Tally
	slotClocks := seen.Clocks(slot.Duration())
	for frame, p := range seen.Packets {
		if p == nil {
			continue
		}
		refmodel.Deal(p, func(t hsl.Time) *hsl.Packet {
			clocksIntoFrame := (float64(t) + 0.5) * float64(hsl.TimeUnit)
			i := frame*slotsPerFrame + int(clocksIntoFrame/slotClocks)
			if i >= min(len(slots), (frame+1)*slotsPerFrame) {
				strays.Unless(false, "frame %d, time %d", frame, t)
				return new(hsl.Packet)
			}
			return &slots[i]
		})
	}
	if strays.count > 0 {
		strays.Measure("events at times when no pulse was sent").For("TIME-13").To(BeClear())
	}
	trials := make([]Trial, len(slots))
	for i, events := range slots {
		trials[i] = EventsOf(events)
	}
	return trials, seen
}

// phase is spread at random over two clocks, which is the unit of LowResMode. At some drift, the oscillator would keep
// pace with any regular step, and bias the means.
func phase(trial int) time.Duration {
	return time.Duration(rand.NewPCG(uint64(trial), 0).Uint64() % uint64(2*lsl.ClockPeriod))
}
