package variants

import (
	"example.com/egse/hw/emulator/internal/dfee"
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
}}
