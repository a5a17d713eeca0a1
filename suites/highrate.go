package suites

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// longTrain is too long for a recording to hold pulse by pulse.
type longTrain struct{ train }

func (t *longTrain) Recipe() string { return fmt.Sprint("train of ", t.count, " a second") }

// highRateSpecs need a box that takes two million pulses a second.
func highRateSpecs() {
	It("counts into the top bits of each gate counter", Verifies("HK-10"), Needs(Pulsing), Assumes("deglitch", "gate"), With(func(dfee *DFEE) {
		for _, count := range []int{0x1E0000, 0x200000} {
			for _, above := range []bool{false, true} {
				dfee.Step("sending %d ACS pulses in a second, with the threshold %s them", count, map[bool]string{false: "above", true: "below"}[above])
				config, due := countingOnly(), [2]int{count, 0}
				if config.XtndGateBelow, config.XtndGateAbove = 0, 0; above {
					config.XtndThresh, due = 0, [2]int{0, count}
				}
				s := dfee.Acquire(Run{Config: config, Source: &longTrain{train{count: count, seconds: [][]stimulus.Pulse{{stimulus.Shield(lsl.ClockPeriod * 9 / 2)}}}}}).Seconds[0]
				Measure("CntVetoGate", s.CntVetoGate).In("gates").To(Equal(count))
				Measure("CntVetoGateBelow", s.CntVetoGateBelow).In("gates").To(Equal(due[0]))
				Measure("CntVetoGateAbove", s.CntVetoGateAbove).In("gates").To(Equal(due[1]))
			}
		}
	}))
}
