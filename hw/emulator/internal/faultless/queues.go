package faultless

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var queueVariants = []Variant{{
	Name:        "queue-64-words-loses-boundary",
	Description: "The queue holds 64 words, one for each object and one for each pattern, so 32 single events fill it",
	Source:      "Object queue",
	Excludes:    []string{"queue-deep", "backlog-idles-line"},
	apply: func(u *unit) {
		u.LimitQueue(64, func(o *dfee.Object) int {
			words := 1
			for rest := o.Elements(); len(rest) > 0; words++ {
				rest, _ = lastPattern(rest)
			}
			return words
		})
	},
}, {
	Name:        "queue-deep",
	Description: "The queue holds 100 objects",
	Source:      "Object queue",
	Excludes:    []string{"queue-64-words-loses-boundary"},
	apply:       func(u *unit) { *u.QueueDepth() = 100 },
}, {
	Name: "backlog-idles-line",
	Description: "A frame boundary is never lost, and if a backlog holds the swap back for a whole frame, " +
		"that transfer reads an idle line and is an HSL error",
	Source:   "Time frame pipeline",
	Excludes: []string{"queue-64-words-loses-boundary"},
	apply:    func(u *unit) { *u.BoundaryQueues(), *u.SendsWithoutSwap() = false, false },
}, {
	Name:        "drop-on-third-tick",
	Description: "An unclaimed word is dropped at the third tick of a free-running Tdrop clock, after 2 to 3 Tdrop",
	Source:      "TC #E0102 : Algorithm variations & HSL settings",
	apply: func(u *unit) {
		u.OnASICStarted(func(a *dfee.ASIC) {
			if tick, drops := a.Config().Tdrop(); drops {
				a.DropOnTicks(tick)
				*a.DropAfter() = 2*tick + 1
			}
		})
	},
}, {
	Name:        "one-word-energy-register",
	Description: "A serial receiver holds one word, and ignores its line until that word is collected or dropped",
	Source:      "Collection & storage",
	Excludes:    []string{"acquisition-150-clocks-per-object"},
	apply:       func(u *unit) { *u.OneWordReceivers() = true },
}, {
	Name:        "acquisition-150-clocks-per-object",
	Description: "Each object takes the acquisition at least 150 clocks, so over 133,333 a second fill the queue",
	Source:      "Object loop",
	// With either of these, the backlog of an ordinary burst would lose energies or a whole frame.
	Excludes: []string{"one-word-energy-register", "transfer-starts-early"},
	apply: func(u *unit) {
		const leastTime = 150
		var free lsl.Clocks
		u.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			reachedHead := max(o.Closed(), free)
			free = max(*a.AcquisitionFree(), reachedHead+leastTime)
			*a.AcquisitionFree() = free
		})
	},
}}
