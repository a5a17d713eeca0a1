package suites

import (
	"math"
	"slices"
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

func counterSpecs() {
	It("counts each channel's tags, saturating tags and non-vetoed tags",
		Verifies("HK-04", "HK-05", "HK-06"), Needs(Pulsing), With(func(dfee *DFEE) {
			const seconds, period, gates = 3, 230 * us, 0x1000
			dfee.Step("sending each channel its own numbers of tags, saturating tags and vetoed tags")
			var script stimulus.Script
			for second := range seconds {
				const outsideGate, insideGate = 0, 100 * us
				spreadEvery(&script, second, insideGate, period, gates, vetoing())
				for d := range detectors {
					sent, nominal := distinctCounts(second, d), briefTag(d, 0).WithoutWord()
					spreadEvery(&script, second, outsideGate, period, sent.nonVetoed, nominal)
					spreadEvery(&script, second, insideGate, period, sent.tags-sent.nonVetoed, nominal)
					spreadEvery(&script, second, 50*us, period, sent.saturating, stimulus.Saturation(d).Lasting(2*us))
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
			// The long run does this for the saturating tags, since they can go beside its events.
			dfee.Step("sending each channel and the PSD about 16384, about 32768 and over 65535 tags in a second")
			plans := topBitPlans(stimulus.Afee, dfee.Seed())
			psdCounts := append(aroundCarries(15, 16), math.MaxUint16-1)
			// The first two fit beside the last seconds' tags.
			plans = append(plans, make([]secondPlan, len(psdCounts)-2)...)
			for i, count := range psdCounts {
				plans[lsl.Detectors+i].bare[stimulus.PSD] = count
			}
			source, counters := newTraffic(dfee, "top bits", plans), newCounterAudit(dfee)
			dfee.Acquire(Run{
				Config: countingOnly(), Source: source, Seconds: len(plans),
				OnSecond: func(index int, s lsl.Second) { counters.check(source, index, s) },
			})

			counters.measure("HK-13")
			counters.cover("CntPsdTT", psdCounts)
			for _, counter := range []string{"CntAfeeTT", "CntAfeeNVeto"} {
				counters.cover(counter, append(aroundCarries(14, 16), math.MaxUint16-1))
			}
			// The SE table just holds the last, and each PE has its words before the next one comes.
			demote(dfee, 0x7FFF, 0x8000)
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

// unprocessedPE is an object that the unit demotes.
func unprocessedPE() []stimulus.Pulse { return pattern(briefTag(0, energy(0)), rejectedPSD(0)) }

// demote sends so many unprocessed PEs in each second, and judges both PSD counters.
func demote(dfee *DFEE, counts ...int) {
	dfee.Step("sending %v unprocessed PEs in a second", counts)
	if slices.Max(counts) > math.MaxUint16 {
		dfee.Assuming("demotion-rate")
	}
	var script stimulus.Script
	for second, sent := range counts {
		spread(&script, second, 0, sent, unprocessedPE()...)
	}
	seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})

	for second, sent := range counts {
		s, due := seen.Seconds[second], min(sent, math.MaxUint16)
		Measure(inSecond("CntPsdTT", second), s.CntPsdTT).In("tags").To(Equal(due))
		Measure(inSecond("CntPsdDropped", second), s.CntPsdDropped).In("events").To(Equal(due))
	}
}
