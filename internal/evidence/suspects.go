package evidence

import (
	"fmt"
	"slices"
	"strings"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Suspect is a part of the bench that could have caused failures.
type Suspect struct{ Part, Why string }

// The parts of the bench that can make a sound unit fail.
const (
	lslCable  = "The LSL cable"
	hslCable  = "The HSL cable or the box's capture"
	boxClock  = "The box's clock"
	generator = "The pulse generator or its cables"
)

// partBehind names the part of the bench that could have spoilt a measurement, or is empty if none could.
func partBehind(s *Spec, m Measurement) string {
	family, _, _ := strings.Cut(m.Requirement, "-")
	needsPulses := s.Needs.Has(hw.Pulses)
	switch {
	case m.Name == "failed LSL exchanges" && !wellFormedRefusal(m.Detail):
		return lslCable
	case m.Name == "HSL packets that do not decode", strings.HasPrefix(m.Name, "HSL packets with an outvoted marker"):
		return hslCable
	case m.Requirement == "HK-12" && !needsPulses:
		return boxClock
	case slices.Contains([]string{"LSL", "CFG", "MODE", "AUTO"}, family), m.Requirement == "HK-02":
		return "" // These are read from replies with good checksums, and no pulse changes them.
	case needsPulses:
		return generator
	}
	return ""
}

// wellFormedRefusal tells of a sound reply that turns down a command which, by that reply, arrived undamaged.
func wellFormedRefusal(detail string) bool {
	damaged := strings.Contains(detail, lsl.ErrChecksum.Error()) || strings.Contains(detail, lsl.ErrLength.Error())
	return strings.Contains(detail, "refused with code") && !damaged
}

// blame is the failures of a run, sorted by the part of the bench that could have caused them.
type blame struct {
	specs map[string]int // By part. The empty part counts the specs with a failure that the bench cannot explain.
	// channels are those with a failure that pulses could explain, and short those of them with too low a count.
	channels, short map[lsl.Detector]bool
}

func (b *blame) add(s *Spec) {
	byPart := map[string][]Measurement{}
	for _, m := range s.Measurements {
		if m.Outcome == Failed {
			part := partBehind(s, m)
			byPart[part] = append(byPart[part], m)
		}
	}
	if byPart[lslCable] != nil || byPart[hslCable] != nil {
		// What a damaged link lost explains the spec's other failures.
		delete(byPart, generator)
		delete(byPart, "")
	}
	for part := range byPart {
		b.specs[part]++
	}
	for _, m := range byPart[generator] {
		if m.Channel == nil {
			continue
		}
		b.channels[*m.Channel] = true
		// A count of zero speaks of a dead line or counter, rather than of pulses lost here and there.
		if isCount := strings.Contains(m.Name, "Cnt"); isCount && m.Value != nil && m.Low != nil && 0 < *m.Value && *m.Value < *m.Low {
			b.short[*m.Channel] = true
		}
	}
}

// onPulses says why the pulses are suspect, or is empty if they are not.
func (b *blame) onPulses() string {
	const manyChannels = 4
	failed := Counted(b.specs[generator], "spec") + " with pulses failed"
	switch {
	case b.specs[generator] == 0:
		return ""
	case len(b.short) >= manyChannels:
		return fmt.Sprintf("%s, and counts fall short on %d channels, as they do when a box loses pulses. "+
			"This is a strong sign.", failed, len(b.short))
	case b.specs[""] > 0 || b.specs[boxClock] > 0:
		return "" // What fails without pulses may well explain the rest.
	case len(b.channels) == 1:
		for channel := range b.channels {
			failed += fmt.Sprintf(", and channel %d is the only one named. Swap its cables with another channel's, "+
				"at both ends, and see whether the failure moves", channel)
		}
		return failed + "."
	}
	return failed + ". A pulse that is lost, late or misshapen can look like a fault of the unit, but nothing else points to the bench."
}

// Suspects are the parts of the bench that could have caused the failures of a run under the rules for hardware.
func (r *Record) Suspects() (suspects []Suspect) {
	if r.Emulated || r.Verdict != Failed {
		return nil
	}
	b := blame{specs: map[string]int{}, channels: map[lsl.Detector]bool{}, short: map[lsl.Detector]bool{}}
	for _, s := range r.Specs {
		b.add(s)
	}
	for _, s := range []Suspect{
		{lslCable, "Commands or replies were lost or damaged in %s."},
		{hslCable, "Packets arrived damaged in %s."},
		{boxClock, "The unit's oscillator failed in %s, and it is measured against that clock."},
	} {
		if count := b.specs[s.Part]; count > 0 {
			suspects = append(suspects, Suspect{s.Part, fmt.Sprintf(s.Why, Counted(count, "spec"))})
		}
	}
	if why := b.onPulses(); why != "" {
		suspects = append(suspects, Suspect{generator, why})
	}
	return suspects
}

// HowToClearTheBench says when the bench was last shown to be sound, and how to tell it from the unit.
func (r *Record) HowToClearTheBench() string {
	const test = "if that fails in the same way, the bench is at fault."
	switch c := r.Profile.Commissioning; {
	case r.Commissioning:
		return "The unit is taken to be good, so check the bench first, and then commission it again."
	case c == nil:
		return "This bench has never been commissioned. Run egse commission on a unit known to be good: " + test
	default:
		return fmt.Sprintf("The bench was last commissioned on %s, %s before this run. Run the reference unit %q again: %s",
			c.Date.UTC().Format("2006-01-02"), Counted(max(int(r.Started.Sub(c.Date).Hours()/24), 0), "day"), c.Unit, test)
	}
}
