package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func soakSpecs() {
	It("keeps its books through a long run with bursts",
		Verifies("EVT-10", "HK-03"), Needs(Pulsing), With(func(dfee *DFEE) {
			seconds := dfee.SoakSeconds()
			dfee.Step("running %v of the flight stimulus with seed %d, and a burst in each minute",
				time.Duration(seconds)*time.Second, dfee.Seed())
			config := flightConfig(dfee)
			config.HslXferLength = lsl.DefaultConfig().HslXferLength // So that the burst overfills it.
			source, drift := newSoak(dfee.Seed()), newDriftCurve(seconds)
			var a soakAudit
			dfee.Acquire(Run{
				Config: config, Source: source, Seconds: seconds,
				OnPacket: source.noteStored,
				OnSecond: func(index int, s lsl.Second) {
					if index < seconds {
						a.reconcile(index, s, source.accountOf(index))
					}
					drift.add(index, s)
				},
			})

			Measure("last second reconciled", a.lastNumber).To(Equal(uint16(lsl.SettlingSeconds + seconds)))
			a.miscounted.Measure("counters that differ from the pulses sent").To(BeZero())
			a.unstored.Measure("seconds of a channel whose events and spectra differ in number from its tags").To(BeZero())
			a.wrongEnergies.Measure("seconds of a channel whose energies differ from those sent").
				Assuming(waitingWords).To(BeZero())
			a.overflowed.Measure("seconds with no burst that overflowed the queue").
				Assuming("acquisition-speed", "queue").To(BeZero())
			a.unflagged.Measure("bursts whose losses were not flagged, or were too great").To(BeZero())
			a.queueHeld.Measure("bursts that did not overflow both the queue and the packet").Assuming("queue").To(BeZero())
			if a.wrapsDue > 0 {
				Measure("times that NSecFromStart went from 65535 to 0", a.wrapsSeen).For("HK-03").To(Equal(a.wrapsDue))
			}
			Plot(drift.chart())
		}))
}

// driftCurve averages the oscillator's drift, so that a soak of any length gives a chart of much the same size.
type driftCurve struct {
	secondsPerPoint int
	ppm             []float64
}

func newDriftCurve(seconds int) driftCurve {
	const mostPoints = 240
	secondsPerPoint := (seconds + mostPoints - 1) / mostPoints
	return driftCurve{secondsPerPoint, make([]float64, seconds/secondsPerPoint)}
}

func (c driftCurve) add(index int, s lsl.Second) {
	if point := index / c.secondsPerPoint; point < len(c.ppm) {
		c.ppm[point] += lsl.DriftPPM(s.Clocks(), frames) / float64(c.secondsPerPoint)
	}
}

func (c driftCurve) chart() Chart {
	return Chart{
		Kind: Curve, Title: "Clock drift through the soak", X: "seconds", Y: "ppm", Step: float64(c.secondsPerPoint),
		Series: []Series{{Name: fmt.Sprint("mean of ", c.secondsPerPoint, " s"), Values: c.ppm}},
	}
}
