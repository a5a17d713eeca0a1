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
	It("counts into the top bits of each gate counter",
		Verifies("HK-10"), Needs(Pulsing), Assumes("deglitch", "gate"), With(func(dfee *DFEE) {
			brief := stimulus.Shield(clock * 9 / 2)
			for _, count := range []int{0x1E0000, 0x200000} {
				for _, c := range []struct {
					thresholdIs string
					threshold   uint8
					due         gateCounts
				}{
					{"above", lsl.DefaultConfig().XtndThresh, gateCounts{below: count, combined: count}},
					{"below", 0, gateCounts{above: count, combined: count}},
				} {
					dfee.Step("sending %d ACS pulses in a second, with the threshold %s them", count, c.thresholdIs)
					config := countingOnly()
					config.XtndGateBelow, config.XtndGateAbove, config.XtndThresh = 0, 0, c.threshold
					source := &longTrain{train{count: count, seconds: [][]stimulus.Pulse{{brief}}}}
					s := dfee.Acquire(Run{Config: config, Source: source}).Seconds[0]

					Measure("CntVetoGate", s.CntVetoGate).In("gates").To(Equal(c.due.combined))
					Measure("CntVetoGateBelow", s.CntVetoGateBelow).In("gates").To(Equal(c.due.below))
					Measure("CntVetoGateAbove", s.CntVetoGateAbove).In("gates").To(Equal(c.due.above))
				}
			}
		}))
}
