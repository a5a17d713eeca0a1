package suites

import (
	"fmt"
	"math"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// spread adds count patterns to a second, clear of its ends.
func spread(script *stimulus.Script, second int, offset time.Duration, count int, pulses ...stimulus.Pulse) {
	script.Repeat(time.Duration(second)*time.Second+10*ms+offset, 980*ms/time.Duration(max(count, 1)), count, pulses...)
}

func counterSpecs() {
	It("counts each channel's tags, saturating tags and non-vetoed tags", Verifies("HK-04", "HK-05", "HK-06"), Needs(Pulsing), With(func(dfee *DFEE) {
		// In two seconds no two counters get the same number, and each bit is set in one. In the third, neighbouring bits differ.
		const seconds = 3
		counts := func(second int, d lsl.Detector) (tags, saturating, outside int) {
			if second == 2 {
				return 0xAAA, 0xAAA, 0xAAA
			}
			flip := 0x7FF * second
			return 0x800 + (0x555 ^ int(d)*37 ^ flip), 0x2AA ^ int(d)*53 ^ flip, 0x333 ^ int(d)*29 ^ flip
		}
		dfee.Step("sending each channel its own numbers of tags, saturating tags and vetoed tags")
		var script stimulus.Script
		const period = 230 * us
		for second := range seconds {
			start := time.Duration(second)*time.Second + 10*ms
			script.Repeat(start+100*us, period, 0x1000, vetoing())
			for d := range detectors {
				tags, saturating, outside := counts(second, d)
				script.Repeat(start, period, outside, briefTag(d, energy(1)))
				script.Repeat(start+100*us, period, tags-outside, briefTag(d, energy(1)))
				script.Repeat(start+50*us, period, saturating, stimulus.Saturation(d).Lasting(2*us))
			}
		}
		seen := dfee.Acquire(Run{Config: countingOnly(), Script: &script})
		for second := range seconds {
			for d := range detectors {
				tags, saturating, outside := counts(second, d)
				s, in := seen.Seconds[second], fmt.Sprint(" in second ", second+1)
				Measure("CntAfeeTT"+in, s.CntAfeeTT[d]).On(d).In("tags").To(Equal(tags))
				Measure("CntAfeeTTSat"+in, s.CntAfeeTTSat[d]).On(d).In("tags").For("HK-05").To(Equal(saturating))
				Measure("CntAfeeNVeto"+in, s.CntAfeeNVeto[d]).On(d).In("tags").For("HK-06").To(Equal(outside))
			}
		}
		idle := seen.Seconds[seconds].Counters
		idle.TimeClkMonTF = [frames]uint32{}
		Flag("every counter is 0 in the idle second that follows", idle == lsl.Counters{}).To(BeSet())
	}))

	It("counts into the top bits of each 16-bit counter, and holds it at 65535", Verifies("HK-13"), Needs(Pulsing), With(func(dfee *DFEE) {
		// No second has more pulses than the load in orbit, so that the same link serves.
		for _, c := range []struct{ sent, channelsAtOnce int }{{0x5000, 3}, {66_000, 1}} {
			dfee.Step("sending %d pulses in a second to each line, %d lines at a time", c.sent, 2*c.channelsAtOnce)
			source := &train{count: c.sent, seconds: make([][]stimulus.Pulse, (lsl.Detectors-1)/c.channelsAtOnce+1)}
			for d := range detectors {
				second := &source.seconds[int(d)/c.channelsAtOnce]
				*second = append(*second, tag(d).WithoutWord().Lasting(us), stimulus.Saturation(d).Lasting(us))
			}
			seen, due := dfee.Acquire(Run{Config: countingOnly(), Source: source, Seconds: len(source.seconds)}), min(c.sent, math.MaxUint16)
			for d := range detectors {
				s := seen.Seconds[int(d)/c.channelsAtOnce]
				Measure("CntAfeeTT", s.CntAfeeTT[d]).On(d).In("tags").To(Equal(due))
				Measure("CntAfeeTTSat", s.CntAfeeTTSat[d]).On(d).In("tags").To(Equal(due))
				Measure("CntAfeeNVeto", s.CntAfeeNVeto[d]).On(d).In("tags").To(Equal(due))
			}

			dfee.Step("sending %d unprocessed PEs in a second", c.sent)
			var script stimulus.Script
			spread(&script, 0, 0, c.sent, briefTag(0, energy(0)), rejectedPSD(0))
			s := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.EvtKeepSE, c.EvtKeepPE = false, false }), Script: &script}).Seconds[0]
			Measure("CntPsdTT", s.CntPsdTT).In("tags").To(Equal(due))
			Measure("CntPsdDropped", s.CntPsdDropped).In("events").Assuming("demotion").To(Equal(due))
		}
	}))

	It("counts PSD tags, and the PEs that it demotes", Verifies("HK-09"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("sending PEs with and without the processed flag, and lone PSD tags")
		demoted, others := []int{0x555, 0xAAA}, []int{0x2AB, 0x14E}
		var script stimulus.Script
		for second := range 2 {
			start := time.Duration(second)*time.Second + 10*ms
			script.Repeat(start, 300*us, demoted[second], tag(4), rejectedPSD(4))
			script.Repeat(start+100*us, 300*us, others[second], tag(5), processedPSD(5))
			script.Repeat(start+200*us, 300*us, others[second], rejectedPSD(6))
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		for second, s := range seen.Seconds[:2] {
			Measure(fmt.Sprint("CntPsdTT in second ", second+1), s.CntPsdTT).In("tags").To(Equal(demoted[second] + 2*others[second]))
			Measure(fmt.Sprint("CntPsdDropped in second ", second+1), s.CntPsdDropped).In("events").Assuming("demotion").To(Equal(demoted[second]))
		}
	}))

	It("counts distinct below, above and combined gates", Verifies("HK-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		narrow, wide := stimulus.Shield(400*ns), stimulus.Shield(2*us)
		cases := []struct {
			name                      string
			pulses                    []stimulus.Pulse
			repeats, below, above, or int
		}{
			{"narrow pulses", pattern(narrow), 0x15555, 1, 0, 1},
			{"more narrow pulses", pattern(narrow), 0x2AAAA, 1, 0, 1},
			{"wide pulses", pattern(wide), 0x15555, 0, 1, 1},
			{"fewer wide pulses", pattern(wide), 0xAAAA, 0, 1, 1},
			{"narrow pulses that overlap in their gates", pattern(narrow, narrow.After(us)), 1000, 1, 0, 1},
			{"wide pulses that overlap in their gates", pattern(wide, wide.After(3*us)), 1001, 0, 1, 1},
			{"two narrow pulses inside a wide one's gate", pattern(wide, narrow.After(2500*ns), narrow.After(5*us)), 1002, 2, 1, 1},
		}
		dfee.Step("sending a second each of narrow, wide and overlapping ACS pulses, with extensions of 1.45 and 3.95 µs")
		var script stimulus.Script
		for second, c := range cases {
			spread(&script, second, 0, c.repeats, c.pulses...)
		}
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.XtndGateBelow = 30 }), Script: &script})
		for second, c := range cases {
			s, overlap := seen.Seconds[second], []string{}
			if len(c.pulses) > 1 {
				overlap = []string{"gate"}
			}
			Measure("CntVetoGateBelow for "+c.name, s.CntVetoGateBelow).In("gates").Assuming("gate").To(Equal(c.repeats * c.below))
			Measure("CntVetoGateAbove for "+c.name, s.CntVetoGateAbove).In("gates").Assuming(overlap...).To(Equal(c.repeats * c.above))
			Measure("CntVetoGate for "+c.name, s.CntVetoGate).In("gates").To(Equal(c.repeats * c.or))
		}
	}))

	It("counts non-vetoed tags by the gate itself, whatever AcMode is", Verifies("HK-06", "HK-10"), Needs(Pulsing), With(func(dfee *DFEE) {
		var script stimulus.Script
		spread(&script, 0, 0, 100, tag(2), vetoing())
		spread(&script, 0, ms, 37, tag(2))
		for _, mode := range []lsl.AcMode{lsl.AcOff, lsl.AcInverted, lsl.AcForced} {
			dfee.Step("sending 100 tags inside the gate and 37 outside, with AcMode %d", mode)
			s := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.AcMode = mode }), Script: &script}).Seconds[0]
			Measure("CntAfeeNVeto", s.CntAfeeNVeto[2]).On(2).In("tags").To(Equal(37))
			Measure("CntVetoGate", s.CntVetoGate).In("gates").For("HK-10").To(Equal(100))
		}
	}))
}
