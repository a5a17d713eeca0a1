// Package suites holds the DFEE's acceptance procedures. They are built into the egse command,
// and also run under go test and the ginkgo command.
//
// Expected values come from the manual and from the pulses sent, never from the emulator. Where a real unit
// may be a clock off, a spec either keeps clear of the edge or measures it as a mean over many trials.
package suites

import "example.com/egse/procedures"

// All lists the suites, in the order in which they run.
func All() []procedures.Suite {
	return []procedures.Suite{
		{Name: "configuration", Specs: each(modeSpecs, readBackSpecs, refusalSpecs, replySpecs, diagnosticModeSpecs)},
		{Name: "housekeeping", Specs: each(
			blockSpecs, registerSpecs, counterSpecs, gateCounterSpecs, boundaryCountSpecs, deadTimeSpecs,
			statusSpecs, resetSpecs,
		)},
		{Name: "autotest", Specs: each(selfTestSpecs, memorySpecs)},
		{Name: "hsl-error", Specs: each(hslErrorSpecs, thresholdSpecs, autoResetSpecs)},
		{Name: "timing", Specs: each(
			delaySpecs, codeSpecs, intervalSpecs, labelSpecs, gateSpecs, overlapSpecs, inputSpecs,
		)},
		{Name: "events", Specs: each(
			classSpecs, cascadeSpecs, wordSpecs, timeOutSpecs, packetSpecs, cellSpecs, loadSpecs, longRunSpecs,
		)},
		{Name: "random", Specs: randomSpecs},
		{Name: "walk", Specs: each(commandWalkSpecs, runWalkSpecs, resetWalkSpecs)},
		{Name: "high-rate", Specs: each(highRateSpecs, denseEventSpecs), OnlyWhenNamed: true},
		{Name: "flight", Specs: each(protectionSpecs, linkFailureSpecs, telemetrySpecs), OnlyWhenNamed: true},
		{Name: "soak", Specs: soakSpecs, OnlyWhenNamed: true},
	}
}

func each(groups ...func()) func() {
	return func() {
		for _, declare := range groups {
			declare()
		}
	}
}
