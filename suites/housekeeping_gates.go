package suites

import (
	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// gateCounts is how many gates of each kind some ACS pulses make.
type gateCounts struct{ below, above, combined int }

func gateCounterSpecs() {
	It("counts distinct below, above and combined gates", Verifies("HK-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		narrow, wide := stimulus.Shield(400*ns), stimulus.Shield(2*us)
		oneBelow, oneAbove := gateCounts{below: 1, combined: 1}, gateCounts{above: 1, combined: 1}
		cases := []struct {
			name    string
			pulses  []stimulus.Pulse
			repeats int
			each    gateCounts
		}{
			{"narrow pulses", pattern(narrow), 0x15555, oneBelow},
			{"more narrow pulses", pattern(narrow), 0x1AAAA, oneBelow},
			{"wide pulses", pattern(wide), 0x15555, oneAbove},
			{"fewer wide pulses", pattern(wide), 0xAAAA, oneAbove},
			{"narrow pulses that overlap in their gates", pattern(narrow, narrow.After(us)), 1000, oneBelow},
			{"wide pulses that overlap in their gates", pattern(wide, wide.After(3*us)), 1001, oneAbove},
			{
				"two narrow pulses inside a wide one's gate", pattern(wide, narrow.After(2500*ns), narrow.After(5*us)),
				1002, gateCounts{below: 2, above: 1, combined: 1},
			},
		}
		dfee.Step("sending a second each of narrow, wide and overlapping ACS pulses, " +
			"with extensions of 1.45 and 3.95 µs")
		var script stimulus.Script
		for second, c := range cases {
			spread(&script, second, 0, c.repeats, c.pulses...)
		}
		config := configured(func(c *lsl.Config) { c.XtndGateBelow = 30 })
		seen := dfee.Acquire(Run{Config: config, Script: &script})

		for second, c := range cases {
			s := seen.Seconds[second]
			var narrows int
			for _, p := range c.pulses {
				if p.Width == narrow.Width {
					narrows++
				}
			}
			wides := len(c.pulses) - narrows
			expectGatesOfClass("CntVetoGateBelow for "+c.name, s.CntVetoGateBelow, c.repeats, narrows, c.each.below)
			expectGatesOfClass("CntVetoGateAbove for "+c.name, s.CntVetoGateAbove, c.repeats, wides, c.each.above)
			Measure("CntVetoGate for "+c.name, s.CntVetoGate).In("gates").To(Equal(c.repeats * c.each.combined))
		}
	}))

	It("counts non-vetoed tags by the gate itself, whatever AcMode is",
		Verifies("HK-06", "HK-10"), Needs(Pulsing), With(func(dfee *DFEE) {
			const inside, outside = 100, 37
			var script stimulus.Script
			spread(&script, 0, 0, inside, tag(2), vetoing())
			spread(&script, 0, ms, outside, tag(2))
			for _, mode := range []lsl.AcMode{lsl.AcOff, lsl.AcInverted, lsl.AcForced} {
				dfee.Step("sending %d tags inside the gate and %d outside, with AcMode %d", inside, outside, mode)
				config := configured(func(c *lsl.Config) { c.AcMode = mode })
				s := dfee.Acquire(Run{Config: config, Script: &script}).Seconds[0]

				Measure("CntAfeeNVeto", s.CntAfeeNVeto[2]).On(2).In("tags").To(Equal(outside))
				Measure("CntVetoGate", s.CntVetoGate).In("gates").For("HK-10").To(Equal(inside))
			}
		}))
}

// expectGatesOfClass judges the count for patterns that each have so many pulses of one class, which we take to make
// so many gates. Tables 48 and 49 say only that overlap may leave the count short of the pulses.
func expectGatesOfClass(name string, count uint32, patterns, pulses, gates int) {
	least, most := patterns*min(pulses, 1), patterns*pulses
	Measure(name, count).In("gates").To(And(BeAtLeast(least), BeAtMost(most)))
	if least < most {
		Measure(name+", exactly", count).In("gates").Assuming("gate-overlap").To(Equal(patterns * gates))
	}
}
