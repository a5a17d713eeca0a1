package suites

import (
	"math/rand/v2"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// probesPerFrame is within what the label of a PSD id can count.
	probesPerFrame = 1000
	// probePeriod holds the longest gate, and the slowest word after it.
	probePeriod = 123 * us
)

// prober plays probes, which are patterns whose words tell to which pattern their events belong.
// They can thus be closer together than trials, whose events are sorted by time.
type prober struct {
	dfee   *DFEE
	phases *rand.Rand
}

func newProber(dfee *DFEE) prober { return prober{dfee, rand.New(rand.NewPCG(dfee.Seed(), 0))} }

// probeTag is a tag on a channel or on [hsl.PSD]. The prober gives it its word.
func probeTag(d lsl.Detector) stimulus.Pulse {
	if d == hsl.PSD {
		return processedPSD(0)
	}
	return briefTag(d, 0)
}

// play gives the events of each probe, from one brief run. Lone PSD tags are kept, and a PE gives its ΔT.
// PSD tags are played early by DelayPsd, which cancels it.
func (p prober) play(config lsl.Config, probes [][]stimulus.Pulse) []Trial {
	var script stimulus.Script
	frameCount := (len(probes)-1)/probesPerFrame + 1
	words := make([]int, frameCount)
	psdDelay := p.dfee.Duration(float64(config.DelayPsd))
	for i, probe := range probes {
		frame, place := i/probesPerFrame, i%probesPerFrame
		words[frame] += 2*numberWords(probe, place) + 1
		// Two clocks are the unit of LowResMode.
		phase := time.Duration(p.phases.Int64N(int64(2 * clock)))
		for _, pulse := range probe {
			if pulse.Line == stimulus.PSD {
				pulse = pulse.After(-psdDelay)
			}
			script.Add(At(frame, ms+time.Duration(place)*probePeriod+phase), pulse)
		}
	}
	config.EvtKeepPP, config.EvtSetTimeFmtPE, config.SpeStorageMode = true, true, lsl.SpeNone
	const spareWords = 400 // For the markers, and for the labels of probes that come apart.
	for _, count := range words {
		config.HslXferLength = max(config.HslXferLength, uint16(count+spareWords))
	}
	seen := p.dfee.Acquire(Run{Config: config, Script: &script, Frames: frameCount})
	return sortByWord(seen.Packets, len(probes))
}

// numberWords puts a probe's place in its words, and returns how many it has.
func numberWords(probe []stimulus.Pulse, place int) (count int) {
	var channel lsl.Detector // The one that a PSD id names.
	for i, pulse := range probe {
		if pulse.HasWord && pulse.Line != stimulus.PSD {
			probe[i].Word, channel = energy(place), lsl.Detector(pulse.Line)
			count++
		}
	}
	for i, pulse := range probe {
		if pulse.Line == stimulus.PSD {
			probe[i].Word = hsl.ID(true, uint16(place), channel)
			count++
		}
	}
	return count
}

func sortByWord(packets []*hsl.Packet, probes int) []Trial {
	trials := make([]Trial, probes)
	var strays Tally
	anyStray := false
	for frame, packet := range packets {
		if packet == nil {
			continue
		}
		owner := func(d lsl.Detector, word hsl.Word) *Trial {
			channel, _ := word.Channel()
			place := int(channel) - 1
			if d == hsl.PSD {
				place = int(word.Label())
			}
			if i := frame*probesPerFrame + place; place >= 0 && place < probesPerFrame && i < probes {
				return &trials[i]
			}
			strays.Unless(false, "frame %d, detector %d, word $%04X", frame, d, word)
			anyStray = true
			return new(Trial)
		}
		for _, e := range packet.Singles {
			t := owner(e.Detector, e.Energy)
			t.Singles = append(t.Singles, e)
		}
		for _, e := range packet.Multiples {
			t := owner(e.Elements[0].Detector, e.Elements[0].Word)
			t.Multiples = append(t.Multiples, e)
		}
		for _, e := range packet.PSDEvents {
			t := owner(e.Detector, e.Energy)
			t.PSDEvents = append(t.PSDEvents, e)
		}
	}
	if anyStray {
		strays.Measure("events with a word that was not sent").For("ASSO-01").To(BeZero())
	}
	return trials
}

// holdsTags tells whether a probe's events hold each of its tags, with its word, and no other.
func holdsTags(t Trial, probe []stimulus.Pulse) bool {
	var sent, came uint64 // A bit for each line.
	var sentWords [hsl.PSD + 1]hsl.Word
	for _, pulse := range probe {
		if pulse.HasWord {
			sent, sentWords[pulse.Line] = sent|1<<pulse.Line, pulse.Word
		}
	}
	sound := true
	note := func(d lsl.Detector, word hsl.Word) {
		sound = sound && d <= hsl.PSD && word == sentWords[d] && came&(1<<d) == 0
		came |= 1 << d
	}
	for _, e := range t.Singles {
		note(e.Detector, e.Energy)
	}
	for _, m := range t.Multiples {
		for _, e := range m.Elements {
			note(e.Detector, e.Word)
		}
	}
	for _, e := range t.PSDEvents {
		note(e.Detector, e.Energy)
		note(hsl.PSD, hsl.ID(true, e.ID.Label(), e.Detector)) // The timing format keeps only the label.
	}
	return sound && came == sent
}
