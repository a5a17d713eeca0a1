package suites

import (
	"fmt"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// class is a kind of object. Each has channels of its own, so that its energies can be told apart.
type class struct {
	name   string
	pulses func(first lsl.Detector) []stimulus.Pulse
	tags   int
}

var classes = []class{
	{"SE", func(d lsl.Detector) []stimulus.Pulse { return pattern(tag(d)) }, 1},
	{"ME", func(d lsl.Detector) []stimulus.Pulse { return pattern(tag(d), tag(d+1).After(100*ns)) }, 2},
	{"PE", func(d lsl.Detector) []stimulus.Pulse { return pattern(tag(d), processedPSD(d).After(100*ns)) }, 1},
	{"unprocessed PE", func(d lsl.Detector) []stimulus.Pulse { return pattern(tag(d), rejectedPSD(d).After(100*ns)) }, 1},
	{"pure PSD", func(d lsl.Detector) []stimulus.Pulse { return pattern(processedPSD(d)) }, 0},
	{"ME with a PSD tag", func(d lsl.Detector) []stimulus.Pulse { return pattern(tag(d), tag(d+1), processedPSD(d).After(100*ns)) }, 2},
}

// fate says, for each class in turn, where an object goes: S, M or P for a block, - for nowhere and ? for unsaid.
// For the spectra it is + or -.
type fate struct{ clear, inGate string }

const (
	usual   = "SMPS-M"
	nowhere = "------"
	all     = "++++-+"
	unsaid  = "??????"
)

// blockOf names the one block that holds a trial's event, and checks its channels and energies.
func blockOf(t Trial, first lsl.Detector, tags int) byte {
	var block byte = '-'
	var found []hsl.Element
	switch {
	case t.Count() > 1:
		return '!'
	case t.Count() == 0:
		return block
	case len(t.Singles) == 1:
		block, found = 'S', []hsl.Element{{Detector: t.Singles[0].Detector, Word: t.Singles[0].Energy}}
	case len(t.PSDEvents) == 1:
		block, found = 'P', []hsl.Element{{Detector: t.PSDEvents[0].Detector, Word: t.PSDEvents[0].Energy}}
	default:
		block, found = 'M', slices.DeleteFunc(slices.Clone(t.Multiples[0].Elements), func(e hsl.Element) bool { return e.Detector == hsl.PSD })
	}
	if len(found) != tags || slices.ContainsFunc(found, func(e hsl.Element) bool { return int(e.Detector-first) >= tags || e.Word != tag(e.Detector).Word }) {
		return '!'
	}
	return block
}

// parade sends objects of every class, clear of the gate and inside it, and judges where they go.
func parade(dfee *DFEE, setting string, change func(*lsl.Config), events, spectra fate) {
	const repeats = 20
	kinds := 2 * len(classes)
	firstChannel := func(kind int) (d lsl.Detector) {
		for earlier := range kind {
			d += lsl.Detector(classes[earlier%len(classes)].tags)
		}
		return d
	}
	dfee.Step("sending objects of each class, clear of the gate and inside it, with %s", setting)
	trials, seen := dfee.Trials(configured(change), patterns(repeats*kinds, func(i int) []stimulus.Pulse {
		pulses := classes[i%len(classes)].pulses(firstChannel(i % kinds))
		if i%kinds >= len(classes) {
			pulses = append(pulses, vetoing())
		}
		return pulses
	}))
	stored := seen.All().Spectra
	for kind := range kinds {
		c, first := classes[kind%len(classes)], firstChannel(kind)
		name := c.name + [2]string{" clear of the gate", " in the gate"}[kind/len(classes)]
		if due := (events.clear + events.inGate)[kind]; due != '?' {
			var wrong Tally
			for i := kind; i < len(trials); i += kinds {
				wrong.Unless(blockOf(trials[i], first, c.tags) == due, "due in %s, but gave %+v", map[byte]string{'S': "SE", 'M': "ME", 'P': "PE", '-': "no block"}[due], trials[i])
			}
			wrong.Measure("misplaced: " + name).In("objects").To(BeZero())
		}
		if due := (spectra.clear + spectra.inGate)[kind]; due != '?' && c.tags > 0 {
			words := 0
			for _, s := range stored[first:][:c.tags] {
				words += len(s.Energies)
			}
			Measure("in the spectra: "+name, words).In("energies").To(Equal(map[byte]int{'+': repeats * c.tags}[due]))
		}
	}
}

func classSpecs() {
	It("sorts objects into SE, ME and PE", Verifies("ASSO-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		parade(dfee, "the default configuration", func(*lsl.Config) {}, fate{usual, nowhere}, fate{unsaid, unsaid})
	}))

	It("demotes an unprocessed PE, unless EvtForceProcPE is set", Verifies("EVT-04"), Needs(Pulsing), With(func(dfee *DFEE) {
		parade(dfee, "no EvtForceProcPE", func(*lsl.Config) {}, fate{"??PS??", unsaid}, fate{unsaid, unsaid})
		parade(dfee, "EvtForceProcPE", func(c *lsl.Config) { c.EvtForceProcPE = true }, fate{"SMPP-M", nowhere}, fate{unsaid, unsaid})
	}))

	It("keeps only the classes that are asked for", Verifies("EVT-05"), Needs(Pulsing), With(func(dfee *DFEE) {
		parade(dfee, "no EvtKeepSE", func(c *lsl.Config) { c.EvtKeepSE = false }, fate{"-MPS-M", nowhere}, fate{nowhere, all})
		parade(dfee, "no EvtKeepME", func(c *lsl.Config) { c.EvtKeepME = false }, fate{"S-PS--", nowhere}, fate{nowhere, all})
		parade(dfee, "no EvtKeepPE", func(c *lsl.Config) { c.EvtKeepPE = false }, fate{"SM-?-M", nowhere}, fate{nowhere, all})
		parade(dfee, "EvtKeepPP alone", func(c *lsl.Config) { c.EvtKeepSE, c.EvtKeepME, c.EvtKeepPE, c.EvtKeepPP = false, false, false, true },
			fate{"----M-", nowhere}, fate{nowhere, all})
	}))

	It("applies the veto as AcMode says", Verifies("ASSO-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		parade(dfee, "AcOff", func(c *lsl.Config) { c.AcMode = lsl.AcOff }, fate{usual, usual}, fate{nowhere, nowhere})
		parade(dfee, "AcInverted", func(c *lsl.Config) { c.AcMode = lsl.AcInverted }, fate{nowhere, usual}, fate{all, nowhere})
		parade(dfee, "AcForced", func(c *lsl.Config) { c.AcMode = lsl.AcForced }, fate{nowhere, nowhere}, fate{all, all})

		dfee.Step("sending three tags 1.2 µs apart, with a gate on none or on one of them")
		trials, _ := dfee.Trials(configured(func(c *lsl.Config) { c.AssoMultWinSize = 30 }), patterns(80, func(i int) []stimulus.Pulse {
			return pattern(tag(1), tag(2).After(1200*ns), tag(3).After(2400*ns), stimulus.Shield(400*ns).After(time.Duration(i%4)*1200*ns-300*ns))
		}))
		var kept [4]int
		for i, t := range trials {
			kept[i%4] += t.Count()
		}
		for i, name := range []string{"its first tag", "its second tag", "its last tag", "no tag"} {
			Measure("events kept with a gate on "+name, kept[i]).To(Equal(20 * (i / 3)))
		}
	}))

	It("stores vetoed events too with EvtForceNVeto", Verifies("EVT-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		parade(dfee, "EvtForceNVeto", func(c *lsl.Config) { c.EvtForceNVeto = true }, fate{usual, usual}, fate{nowhere, all})
	}))

	It("fills the spectra as SpeStorageMode says", Verifies("EVT-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		for mode, spectra := range []fate{{nowhere, nowhere}, {nowhere, all}, {"+--?--", nowhere}, {all, all}} {
			parade(dfee, fmt.Sprint("SpeStorageMode ", mode), func(c *lsl.Config) { c.SpeStorageMode = lsl.SpeStorageMode(mode) }, fate{usual, nowhere}, spectra)
		}
	}))

	It("leaves a line out of the events, but counted, without its AssoEnable", Verifies("ASSO-09"), Needs(Pulsing), With(func(dfee *DFEE) {
		switchingLines(dfee, "AssoEnable", true, false, func(c *lsl.Config, d lsl.Detector) {
			if d == hsl.PSD {
				c.AssoEnablePsd = false
			} else {
				c.AssoEnableAfee[d] = false
			}
		})
	}))

	It("warns of a PE whose id names another detector", Verifies("EVT-08"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("sending a matching PE on each channel, and then one a second with one bit of the id's detector wrong")
		var script stimulus.Script
		for d := range detectors {
			script.Add(At(2, time.Duration(1+d)*ms), tag(d), processedPSD(d))
		}
		for bit := range 5 {
			script.Add(At((1+bit)*frames+2, ms), tag(2), processedPSD(2^1<<bit))
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		for second, s := range seen.Seconds {
			Flag(fmt.Sprint("WarnCoherPeAddr in second ", second+1), s.Status&lsl.WarnCoherPeAddr != 0).To(BeSetIf(second >= 1 && second <= 5))
		}
		Measure("PEs", len(seen.All().PSDEvents)).To(Equal(lsl.Detectors + 5))
	}))
}
