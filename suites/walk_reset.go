package suites

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func resetWalkSpecs() {
	It("goes on afresh after an automatic reset",
		Verifies("WALK-02", "ERR-04", "ERR-05", "ERR-06", "RST-03", "RAND-01", "RAND-02", "RAND-03"), Needs(Pulsing),
		With(func(dfee *DFEE) {
			w := newWalker(dfee)
			// One reset ends a stall. The other is forced, and meets an ASIC that is working.
			forced := shuffled(w.dice, []bool{false, true})
			var legs []leg
			for i, mode := range runningModes {
				legs = append(legs, leg{fmt.Sprint("an automatic reset in ", mode), func() {
					resetAmidClutter(dfee, mode, 1+lsl.Detector(w.dice.IntN(lsl.Detectors-1)), forced[i])
				}})
			}
			w.tour("automatic resets", legs)
			// Those runs leave every counter at 0, which is then what a counter in reset must read.
			checkSettingsAfterReset(dfee)
			checkMachinesStayInReset(dfee)
			checkResetAmidWork(dfee)

			dfee.Step("restoring the base configuration")
			dfee.Configure(dfee.Base())
		}))
}

// resetAmidClutter has the ASIC reset at the end of a cluttered second, and judges a sampler in the next.
func resetAmidClutter(dfee *DFEE, mode lsl.Mode, crowded lsl.Detector, forced bool) {
	const (
		seconds, stall, reset = 2, 3, frames - 1
		quiet                 = reset + resetReach // From this frame on, events are sure to come again.
		sample                = sampler(0)
		sampled               = quiet + 1
	)
	var script stimulus.Script
	for frame := range reset - 1 {
		addClutter(&script, frame, crowded)
	}
	sample.add(&script, sampled, 0)
	config := clutterConfig()
	if config.EnHslErrAct, config.NHslErrActThrshold = true, 0; !forced {
		config.NHslErrActThrshold = 2
		ppa(&script, stall)
	}
	seen := dfee.Acquire(Run{
		Config: config, Script: &script, Seconds: seconds, Diagnostic: mode == lsl.Diag, Provokes: resetting,
	})
	if !forced && !expectStall(failedFrames(seen.Seconds[:1])) {
		return
	}

	resetFlag(0, seen.Seconds[0]).For("ERR-04").Seen("HK $04 shows %d errors", hslErrors(seen.Seconds[0])).
		To(BeSetIf(hslErrors(seen.Seconds[0]) >= int(config.NHslErrActThrshold)))
	if seen.Seconds[0].Status&lsl.AlrtHslErrAct == 0 {
		return
	}
	wrong := countErrors(seen.Seconds[1].Counters, config, true)
	wrong.Measure("wrong counters in the second after the reset").For("ERR-06").To(BeZero())
	countConditions("notes of the clutter in that second", seen.Seconds[1].Status&clutterNotes).To(BeZero())
	AsDue("no event between the reset and the next pulse", EventsOf(seen.Events(reset, quiet)).Compare()).
		Assuming("reset-clears-events").To(BeSet())

	after := seen.Events(quiet, sampled+2)
	if expectSamplers(after, "reset-clears-words", sample) {
		expectSpectra("spectra that are not as sent since the reset", after, []string{"reset-clears-spectra"}, sample)
	}
}
