package suites

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// longRunSeconds takes NSecFromStart, and any other count of seconds, past eight bits.
const longRunSeconds = 268

// longRunPacket holds the busiest frame's events and energies, with room to spare.
const longRunPacket = 12_000

// The highest carries that the long run reaches. Objects are too slow for the top bits of a counter.
const (
	everyChannelBit = 12
	channelBit      = 13
	objectBit       = 14
	gateBit         = 16
)

// silentSeconds have no pulse at all. With the seconds before them, they make more than a minute without a tag.
const silentSeconds = 22

// The first objects after the two quiet spells have these times, which between them set every bit but the lowest.
const firstWaking, secondWaking hsl.Time = 0x3FE, 0x4BE

// longRunPlans visits the carries of the counters, and mixes objects of every class before that and for the rest of
// the run. The seconds that need no tags are put together, as quiet spells.
func longRunPlans(seed uint64) []secondPlan {
	random := rand.New(rand.NewPCG(seed, longRunSeconds))
	// The counts vary by a byte's range, so that the counters' low bytes do.
	about := func(count int) int { return count + random.IntN(256) }
	mixed := func(seconds int) (plans []secondPlan) {
		for range seconds {
			plan := secondPlan{probing: true, vetoed: about(250), wide: about(0), objects: [classCount]int{
				classSE: about(250), classME: about(1800), classPE: about(1800),
				classUnprocessedPE: about(150), classPurePSD: about(150), classMEWithPSD: about(250),
			}}
			plan.bare[stimulus.ACS] = about(0)
			plans = append(plans, plan)
		}
		return plans
	}
	plans := slices.Concat(
		mixed(spellSeconds), channelCarryPlans(seed),
		topBitPlans(stimulus.Sat, seed), []secondPlan{{waking: firstWaking}}, mixed(2),
		sharedCarryPlans(), deadTimePlans(), make([]secondPlan, silentSeconds), []secondPlan{{waking: secondWaking}})
	return append(plans, mixed(longRunSeconds-len(plans))...)
}

// channelCarryPlans gives each channel's three counters the counts around each lower carry, no two channels at once.
func channelCarryPlans(seed uint64) []secondPlan {
	// The last two are a carry out of the low byte alone.
	counts := append(aroundCarries(1, everyChannelBit), 0x2FF, 0x300)
	plans := make([]secondPlan, len(counts)+1)
	for d := range detectors {
		for i, count := range append(slices.Clone(counts), nearCarry(channelBit, d, seed)) {
			second := i + 2*int(d)
			plans[second%len(plans)].singles[d] = count
			plans[(second+1)%len(plans)].bare[stimulus.Sat(d)] = count
		}
	}
	return plans
}

// sharedCarryPlans does the same for the counters of the PSD and of the gates.
func sharedCarryPlans() (plans []secondPlan) {
	for _, count := range aroundCarries(1, gateBit) {
		var below, above secondPlan
		below.bare[stimulus.ACS] = count
		if count <= 1<<objectBit+1 {
			below.objects[classUnprocessedPE], above.objects[classPurePSD], above.vetoed = count, count, count
		} else {
			above.wide = count
		}
		plans = append(plans, below, above)
	}
	return plans
}

// deadTimePlans aims all the dead times at their carries, with one gate a second. Sampling and the oscillator's
// error may move them by a few counts.
func deadTimePlans() (plans []secondPlan) {
	const shortestGateBit, lastBit = 6, 16
	for _, count := range aroundCarries(shortestGateBit, lastBit) {
		plans = append(plans, secondPlan{gate: time.Duration(count) * deadTimeUnit})
	}
	return plans
}

// storageAudit holds each packet against the objects of some [traffic], with all energies due in the spectra.
type storageAudit struct {
	traffic      *traffic
	clock        eventClock
	delays       delayWatch
	gate         gateWatch
	wrongFrames  Tally
	spectra      [lsl.Detectors]Tally
	spectrumLost [lsl.Detectors]bool // After its first difference, a spectrum's words cannot be paired with those sent.
	energies     [lsl.Detectors]int
}

func (a *storageAudit) check(frame int, p *hsl.Packet) {
	if second := frame / frames; second < len(a.traffic.plans) && a.traffic.plans[second].probing {
		p = a.gate.withoutProbes(frame, *p)
	}
	if stored := (storedFrame{a.traffic.judged(frame), p, a.clock}); !stored.asDue() {
		a.wrongFrames.Unless(false, "frame %d: %v", frame, stored)
	}
	a.delays.add(frame, p.Multiples)
	for _, spectrum := range p.Spectra {
		d := spectrum.Detector
		waiting := &a.traffic.energies[d]
		due := (*waiting)[:min(len(spectrum.Energies), len(*waiting))]
		if !a.spectrumLost[d] && !slices.Equal(spectrum.Energies, due) {
			a.spectrumLost[d] = true
			a.spectra[d].Add(CompareSpectrum(spectrum, due), "the block after frame %d", frame)
		}
		a.energies[d] += len(due)
		*waiting = slices.Delete(*waiting, 0, len(due))
	}
}

func (a *storageAudit) measure() {
	a.wrongFrames.Measure("frames whose events are not exactly the objects sent").To(BeZero())
	Measure("frames whose objects came in no packet", len(a.traffic.objects)).To(BeZero())
	for d := range detectors {
		missing := len(a.traffic.energies[d])
		a.spectra[d].Unless(a.spectrumLost[d] || missing == 0, "the last %d energies never came", missing)
		a.spectra[d].Measure("the spectrum differs from the energies sent").On(d).To(BeZero())
	}
}

// recordSensitivity states what the run could have missed. A loss that strikes 3 in N at random shows in N with
// a chance of 95 %.
func (a *storageAudit) recordSensitivity() {
	record := func(what string, counts ...int) {
		sent := 0
		for _, count := range counts {
			sent += count
		}
		Measure("smallest loss detected at 95 % confidence: "+what, 3e6/float64(sent)).In("ppm").
			Seen("1 in %d, from %d sent", sent/3, sent).Record()
	}
	for class, sent := range a.traffic.passed {
		record(objectClasses[class].name, sent)
	}
	record("vetoed object", a.traffic.vetoed[:]...)
	record("spectrum word", a.energies[:]...)
}

func longRunSpecs() {
	It("accounts for every event and every count through a long run",
		Verifies("EVT-11", "HK-02", "HK-04", "HK-05", "HK-06", "HK-07", "HK-09", "HK-10", "HK-11"), Needs(Pulsing),
		With(func(dfee *DFEE) {
			dfee.Step("sending counts around each counter's carries, and objects of every class, "+
				"with two quiet spells, for %d s with seed %d", longRunSeconds, dfee.Seed())
			config := configured(wideWindow)
			config.EvtKeepPP, config.SpeStorageMode, config.HslXferLength = true, lsl.SpeAll, longRunPacket
			source := newTraffic(dfee, "long run", longRunPlans(dfee.Seed()))
			drift := (dfee.Limits().ClockPPM + dfee.Uncertainty().ClockPPM) / 1e6
			storage := storageAudit{traffic: source, clock: newEventClock(1, drift, 0, toNearest)}
			counters := newCounterAudit(dfee)
			var lastNumber uint16
			seen := dfee.Acquire(Run{
				Config: config, Source: source, Seconds: longRunSeconds, OnPacket: storage.check,
				OnSecond: func(index int, s lsl.Second) {
					counters.check(source, index, s)
					lastNumber = s.NSecFromStart
				},
			})

			allowForOverflow(dfee, seen)
			storage.measure()
			storage.delays.measure(dfee)
			storage.gate.measure(dfee)
			storage.recordSensitivity()
			for _, unprovoked := range []lsl.Status{lsl.NoteTimeOut, lsl.NoteItemOvf, lsl.NoteDialPrtl, lsl.WarnCoherPeAddr} {
				Bit(unprovoked, seen.Status).To(BeClear())
			}
			Bit(lsl.NoteDrop, seen.Status).Assuming("note-drop").To(BeClear())
			Measure("the last NSecFromStart", lastNumber).For("HK-02").To(Equal(lsl.SettlingSeconds + longRunSeconds + 1))
			counters.measure("")

			counters.cover("CntAfeeTT", aroundCarries(1, channelBit))
			counters.cover("CntAfeeNVeto", aroundCarries(1, channelBit))
			counters.cover("CntAfeeTTSat", append(aroundCarries(1, 16), math.MaxUint16-1))
			counters.cover("CntPsdTT", aroundCarries(1, objectBit))
			counters.cover("CntPsdDropped", aroundCarries(1, objectBit))
			for _, counter := range []string{"CntVetoGate", "CntVetoGateBelow", "CntVetoGateAbove"} {
				counters.cover(counter, aroundCarries(1, gateBit))
			}
		}))
}
