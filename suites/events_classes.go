package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func classSpecs() {
	It("sorts objects into SE, ME and PE",
		Verifies("ASSO-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			parade{
				setting:     "the default configuration",
				clearOfGate: fate{events: usualBlocks},
				inGate:      fate{events: noBlocks},
			}.run(dfee)
		}))

	It("demotes an unprocessed PE, unless EvtForceProcPE is set",
		Verifies("EVT-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			parade{
				setting:     "no EvtForceProcPE",
				clearOfGate: fate{events: destinations{classPE: peBlock, classUnprocessedPE: seBlock}},
			}.run(dfee)
			parade{
				setting:     "EvtForceProcPE",
				change:      func(c *lsl.Config) { c.EvtForceProcPE = true },
				clearOfGate: fate{events: usualBlocks.except(destinations{classUnprocessedPE: peBlock})},
				inGate:      fate{events: noBlocks},
			}.run(dfee)
		}))

	It("keeps only the classes that are asked for",
		Verifies("EVT-05"), Needs(Pulsing), With(func(dfee *DFEE) {
			keeping := func(setting string, change func(*lsl.Config), kept destinations) parade {
				return parade{
					setting:     setting,
					change:      change,
					clearOfGate: fate{events: kept, spectra: noEnergies},
					inGate:      fate{events: noBlocks, spectra: allEnergies},
				}
			}
			withoutSEs := keeping("no EvtKeepSE", func(c *lsl.Config) { c.EvtKeepSE = false },
				usualBlocks.except(destinations{classSE: noBlock}))
			// Table 19 says only that the SE table may still receive a demoted PE.
			withoutSEs.assumed = map[objectClass][]string{classUnprocessedPE: {"demotion"}}
			withoutSEs.run(dfee)
			keeping("no EvtKeepME", func(c *lsl.Config) { c.EvtKeepME = false },
				usualBlocks.except(destinations{classME: noBlock, classMEWithPSD: noBlock})).run(dfee)
			keeping("no EvtKeepPE", func(c *lsl.Config) { c.EvtKeepPE = false },
				usualBlocks.except(destinations{classPE: noBlock, classUnprocessedPE: notJudged})).run(dfee)
			purePSDAlone := func(c *lsl.Config) {
				c.EvtKeepSE, c.EvtKeepME, c.EvtKeepPE = false, false, false
				c.EvtKeepPP = true
			}
			keeping("EvtKeepPP alone", purePSDAlone, noBlocks.except(destinations{classPurePSD: meBlock})).run(dfee)
		}))

	It("applies the veto as AcMode says",
		Verifies("ASSO-10"), Needs(Pulsing), With(func(dfee *DFEE) {
			passed := fate{events: usualBlocks, spectra: noEnergies}
			vetoed := fate{events: noBlocks, spectra: allEnergies}
			acMode := func(mode lsl.AcMode) func(*lsl.Config) {
				return func(c *lsl.Config) { c.AcMode = mode }
			}
			parade{setting: "AcOff", change: acMode(lsl.AcOff), clearOfGate: passed, inGate: passed}.run(dfee)
			parade{setting: "AcInverted", change: acMode(lsl.AcInverted), clearOfGate: vetoed, inGate: passed}.run(dfee)
			parade{setting: "AcForced", change: acMode(lsl.AcForced), clearOfGate: vetoed, inGate: vetoed}.run(dfee)

			dfee.Step("sending three tags 1.2 µs apart, with a gate on none or on one of them")
			const repeats, spacing, gateLead = 20, 1200 * ns, 300 * ns
			gates := []struct {
				on        string
				eventsDue int
			}{{"its first tag", 0}, {"its second tag", 0}, {"its last tag", 0}, {"no tag", repeats}}
			sent := patterns(repeats*len(gates), func(i int) []stimulus.Pulse {
				gateStart := time.Duration(i%len(gates))*spacing - gateLead
				gate := stimulus.Shield(400 * ns).After(gateStart)
				return pattern(tag(1), tag(2).After(spacing), tag(3).After(2*spacing), gate)
			})
			trials, _ := dfee.BriefTrials(configured(wideWindow), sent)

			kept := make([]int, len(gates))
			for i, t := range trials {
				kept[i%len(gates)] += t.Count()
			}
			for i, gate := range gates {
				Measure("events kept with a gate on "+gate.on, kept[i]).To(Equal(gate.eventsDue))
			}
		}))

	It("stores vetoed events too with EvtForceNVeto",
		Verifies("EVT-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			parade{
				setting:     "EvtForceNVeto",
				change:      func(c *lsl.Config) { c.EvtForceNVeto = true },
				clearOfGate: fate{events: usualBlocks, spectra: noEnergies},
				inGate:      fate{events: usualBlocks, spectra: allEnergies},
			}.run(dfee)
		}))

	It("fills the spectra as SpeStorageMode says",
		Verifies("EVT-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			// An unprocessed PE is stored as an SE, and is not judged here.
			singlesAlone := inSpectra{classSE: true, classME: false, classPE: false, classMEWithPSD: false}
			for mode, due := range []struct{ clearOfGate, inGate inSpectra }{
				0: {clearOfGate: noEnergies, inGate: noEnergies},
				1: {clearOfGate: noEnergies, inGate: allEnergies},
				2: {clearOfGate: singlesAlone, inGate: noEnergies},
				3: {clearOfGate: allEnergies, inGate: allEnergies},
			} {
				parade{
					setting:     fmt.Sprint("SpeStorageMode ", mode),
					change:      func(c *lsl.Config) { c.SpeStorageMode = lsl.SpeStorageMode(mode) },
					clearOfGate: fate{events: usualBlocks, spectra: due.clearOfGate},
					inGate:      fate{events: noBlocks, spectra: due.inGate},
				}.run(dfee)
			}
		}))

	It("leaves a line out of the events, but counted, without its AssoEnable",
		Verifies("ASSO-09"), Needs(Pulsing), With(func(dfee *DFEE) {
			const keepsCounts, keepsEvents = true, false
			switchingLines(dfee, "AssoEnable", keepsCounts, keepsEvents, func(c *lsl.Config, d lsl.Detector) {
				if d == hsl.PSD {
					c.AssoEnablePsd = false
				} else {
					c.AssoEnableAfee[d] = false
				}
			})
		}))

	It("warns of a PE whose id names another detector",
		Verifies("EVT-08"), Needs(Pulsing), With(func(dfee *DFEE) {
			const channel, detectorBits = 2, 5
			dfee.Step("sending a matching PE on each channel, " +
				"and then one a second with one bit of the id's detector wrong")
			var script stimulus.Script
			for d := range detectors {
				script.Add(At(2, time.Duration(1+d)*ms), tag(d), processedPSD(d))
			}
			for bit := range detectorBits {
				second, named := 1+bit, lsl.Detector(channel^1<<bit)
				script.Add(At(second*frames+2, ms), tag(channel), processedPSD(named))
			}
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

			for second, s := range seen.Seconds {
				warned := s.Status&lsl.WarnCoherPeAddr != 0
				hadWrongID := second >= 1 && second <= detectorBits
				Flag(fmt.Sprint("WarnCoherPeAddr in second ", second+1), warned).To(BeSetIf(hadWrongID))
			}
			Measure("PEs", len(seen.All().PSDEvents)).To(Equal(lsl.Detectors + detectorBits))
		}))
}
