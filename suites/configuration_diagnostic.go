package suites

import (
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func diagnosticModeSpecs() {
	It("builds, vetoes and counts events in DIAG, whatever DiagFreq is", Verifies("MODE-05"), Needs(Pulsing),
		With(func(dfee *DFEE) {
			const sample = sampler(0)
			var script stimulus.Script
			sample.add(&script, 1, 0)
			// With the cyclical ones, every block is requested while the counts build up, and again while they are on show.
			science := lsl.ScienceBlocks()
			slices.Reverse(science)
			polls := spreadRequests(frames+4, slices.Concat([]lsl.BlockID{lsl.SummaryBlock}, lsl.ConfigBlocks(), science)...)
			polls[frames/2] = lsl.DiagnosticBlocks()
			for _, diagFreq := range []uint8{0, 0xFF} {
				dfee.Step("sending an SE on each detector, an ME, a PE and a vetoed tag in DIAG, with DiagFreq %d", diagFreq)
				if diagFreq != 0 {
					dfee.Assuming("diag-freq")
				}
				config := configured(wideWindow)
				config.SpeStorageMode, config.DiagFreq = lsl.SpeAll, diagFreq
				seen := dfee.Acquire(Run{Config: config, Script: &script, Diagnostic: true, Polls: polls})

				AsDue("the events are those sent", EventsOf(seen.All()).Compare(samplerEvents(true, sample)...)).To(BeSet())
				expectSpectra("spectra that are not as sent", seen.All(), nil, sample)
				wrong := countErrors(seen.Seconds[0].Counters, config, true)
				wrong.Measure("wrong counters").To(BeZero())
				expectSameWhenReadAgain(seen)
			}
		}))
}
