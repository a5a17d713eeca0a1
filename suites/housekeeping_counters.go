package suites

import (
	"math"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// spreadSpan is the part of each frame that [spread] fills. The manual does not say what becomes of a transfer
// while an object on the frame boundary holds up the buffer swap.
const spreadSpan = 120 * ms

// spread adds count patterns to a second, clear of the frame boundaries.
func spread(script *stimulus.Script, second int, offset time.Duration, count int, pulses ...stimulus.Pulse) {
	mostInAFrame := max((count+frames-1)/frames, 1)
	spreadEvery(script, second, offset, spreadSpan/time.Duration(mostInAFrame), count, pulses...)
}

// spreadEvery is [spread] with a given period, so that several series can interleave.
func spreadEvery(
	script *stimulus.Script, second int, offset, period time.Duration, count int, pulses ...stimulus.Pulse,
) {
	for frame := range frames {
		script.Repeat(At(second*frames+frame, 2*ms+offset), period, (count+frame)/frames, pulses...)
	}
}

// earlyIn is a time just clear of a second's start.
func earlyIn(second int) time.Duration { return time.Duration(second)*time.Second + 10*ms }

// channelCounts is what one channel is sent in one second. The tags include the non-vetoed ones.
type channelCounts struct{ tags, saturating, nonVetoed int }

// distinctCounts gives no two counters the same number in the first two seconds, and sets each bit in one of them.
// In the third, neighbouring bits differ.
func distinctCounts(second int, d lsl.Detector) channelCounts {
	if second == 2 {
		return channelCounts{tags: 0xAAA, saturating: 0xAAA, nonVetoed: 0xAAA}
	}
	flip := 0x7FF * second
	return channelCounts{
		tags:       0x800 + (0x555 ^ int(d)*37 ^ flip),
		saturating: 0x2AA ^ int(d)*53 ^ flip,
		nonVetoed:  0x333 ^ int(d)*29 ^ flip,
	}
}

// pastFullScale is more than a 16-bit counter holds.
const pastFullScale = 66_000

func counterSpecs() {
	It("counts each channel's tags, saturating tags and non-vetoed tags",
		Verifies("HK-04", "HK-05", "HK-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, period, gates = 3, 230 * us, 0x1000
			dfee.Step("sending each channel its own numbers of tags, saturating tags and vetoed tags")
			var script stimulus.Script
			for second := range seconds {
				outsideGate := earlyIn(second)
				insideGate := outsideGate + 100*us
				script.Repeat(insideGate, period, gates, vetoing())
				for d := range detectors {
					sent := distinctCounts(second, d)
					script.Repeat(outsideGate, period, sent.nonVetoed, briefTag(d, energy(1)))
					script.Repeat(insideGate, period, sent.tags-sent.nonVetoed, briefTag(d, energy(1)))
					script.Repeat(outsideGate+50*us, period, sent.saturating, stimulus.Saturation(d).Lasting(2*us))
				}
			}
			seen := dfee.Acquire(Run{Config: countingOnly(), Script: &script})

			for second, s := range seen.Seconds[:seconds] {
				for d := range detectors {
					sent := distinctCounts(second, d)
					Measure(inSecond("CntAfeeTT", second), s.CntAfeeTT[d]).On(d).In("tags").To(Equal(sent.tags))
					Measure(inSecond("CntAfeeTTSat", second), s.CntAfeeTTSat[d]).On(d).In("tags").
						For("HK-05").To(Equal(sent.saturating))
					Measure(inSecond("CntAfeeNVeto", second), s.CntAfeeNVeto[d]).On(d).In("tags").
						For("HK-06").To(Equal(sent.nonVetoed))
				}
			}
			idle := seen.Seconds[seconds].Counters
			clockMonitorOnly := lsl.Counters{TimeClkMonTF: idle.TimeClkMonTF}
			Flag("every counter is 0 in the idle second that follows", idle == clockMonitorOnly).To(BeSet())
		}))

	It("counts into the top bits of each 16-bit counter, and holds it at 65535",
		Verifies("HK-13"), Needs(Pulsing), With(func(dfee *DFEE) {
			// No second has more pulses than the load in orbit, so that the same link serves.
			for _, c := range []struct{ sent, channelsAtOnce int }{{0x5000, 3}, {pastFullScale, 1}} {
				due := min(c.sent, math.MaxUint16)
				secondOf := func(d lsl.Detector) int { return int(d) / c.channelsAtOnce }
				seconds := secondOf(detectors-1) + 1

				dfee.Step("sending %d pulses in a second to each line, %d lines at a time", c.sent, 2*c.channelsAtOnce)
				source := &train{count: c.sent, seconds: make([][]stimulus.Pulse, seconds)}
				for d := range detectors {
					pulses := &source.seconds[secondOf(d)]
					*pulses = append(*pulses, tag(d).WithoutWord().Lasting(us), stimulus.Saturation(d).Lasting(us))
				}
				seen := dfee.Acquire(Run{Config: countingOnly(), Source: source, Seconds: seconds})
				for d := range detectors {
					s := seen.Seconds[secondOf(d)]
					Measure("CntAfeeTT", s.CntAfeeTT[d]).On(d).In("tags").To(Equal(due))
					Measure("CntAfeeTTSat", s.CntAfeeTTSat[d]).On(d).In("tags").To(Equal(due))
					Measure("CntAfeeNVeto", s.CntAfeeNVeto[d]).On(d).In("tags").To(Equal(due))
				}
			}
			fillPSDCounters(dfee)
		}))

	It("counts PSD tags, and the PEs that it demotes", Verifies("HK-09"), Needs(Pulsing), With(func(dfee *DFEE) {
		const period = 300 * us
		seconds := []struct{ unprocessed, processed, lone int }{{0x555, 0x2AB, 0x2AB}, {0xAAA, 0x14E, 0x14E}}
		dfee.Step("sending PEs with and without the processed flag, and lone PSD tags")
		var script stimulus.Script
		for second, sent := range seconds {
			spreadEvery(&script, second, 0, period, sent.unprocessed, tag(4), rejectedPSD(4))
			spreadEvery(&script, second, 100*us, period, sent.processed, tag(5), processedPSD(5))
			spreadEvery(&script, second, 200*us, period, sent.lone, rejectedPSD(6))
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

		for second, sent := range seconds {
			s := seen.Seconds[second]
			psdTags := sent.unprocessed + sent.processed + sent.lone
			Measure(inSecond("CntPsdTT", second), s.CntPsdTT).In("tags").To(Equal(psdTags))
			Measure(inSecond("CntPsdDropped", second), s.CntPsdDropped).In("events").To(Equal(sent.unprocessed))
		}
	}))
}

// fillPSDCounters sets the top four bits of both PSD counters, and then saturates them.
func fillPSDCounters(dfee *DFEE) {
	countsOf := func(config lsl.Config, count int, pulses ...stimulus.Pulse) lsl.Second {
		var script stimulus.Script
		spread(&script, 0, 0, count, pulses...)
		return dfee.Acquire(Run{Config: config, Script: &script}).Seconds[0]
	}
	unprocessed := pattern(briefTag(0, energy(0)), rejectedPSD(0))
	// The SE table just holds the larger number, and each PE has its words before the next one comes.
	for _, sent := range []int{0x7000, 0x8000} {
		dfee.Step("sending %d unprocessed PEs in a second", sent)
		s := countsOf(lsl.DefaultConfig(), sent, unprocessed...)
		Measure("CntPsdTT", s.CntPsdTT).In("tags").To(Equal(sent))
		Measure("CntPsdDropped", s.CntPsdDropped).In("events").To(Equal(sent))
	}

	dfee.Step("sending %d PSD tags in a second", pastFullScale)
	s := countsOf(countingOnly(), pastFullScale, rejectedPSD(0).WithoutWord())
	Measure("CntPsdTT", s.CntPsdTT).In("tags").To(Equal(math.MaxUint16))

	if busy := unprocessed[0].Width.Duration() + dfee.Profile().Words.WordTime(); busy > frames*spreadSpan/pastFullScale {
		return // The serial links are too slow to saturate CntPsdDropped.
	}
	dfee.Step("sending %d unprocessed PEs in a second", pastFullScale)
	dfee.Assuming("demotion-rate")
	s = countsOf(lsl.DefaultConfig(), pastFullScale, unprocessed...)
	Measure("CntPsdDropped", s.CntPsdDropped).In("events").To(Equal(math.MaxUint16))
}
