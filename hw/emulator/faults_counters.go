package emulator

import (
	"fmt"
	"math"

	"example.com/egse/lsl"
)

const (
	countBits    = 16
	deadTimeBits = 24
	// gateCountBits are those that the greatest rate of gates can set.
	gateCountBits = 22
)

var (
	tagCounters  = []string{"CntAfeeTT", "CntAfeeTTSat", "CntAfeeNVeto"}
	gateCounters = []string{"CntVetoGate", "CntVetoGateBelow", "CntVetoGateAbove"}
)

var counterFaults = []Fault{
	perChannel("tag-counter-stuck", "bit 0 of a channel's CntAfeeTT is stuck at 0", func(b *build, d lsl.Detector) {
		b.onSecond(func(s *lsl.Second) { s.CntAfeeTT[d] &^= 1 })
	}),
	perChannelAnd("counter-bits-bridged", "two neighbouring bits of a channel's counter are ORed",
		"(lower bit + 15 × "+listed("counter", tagCounters)+")", (countBits-1)*len(tagCounters), func(b *build, d lsl.Detector, k int) {
			b.onSecond(func(s *lsl.Second) {
				count := tagCounter(s, k/(countBits-1), d)
				*count = bridged(min(*count, math.MaxUint16), k%(countBits-1))
			})
		}),
	perChannelAnd("counter-wraps", "a channel's counter rolls over instead of saturating", listed("counter", tagCounters), len(tagCounters),
		func(b *build, d lsl.Detector, which int) {
			b.onSecond(func(s *lsl.Second) { *tagCounter(s, which, d) &= math.MaxUint16 })
		}),
	perChannelAnd("counter-not-cleared", "a channel's counter runs on from second to second", listed("counter", tagCounters), len(tagCounters),
		func(b *build, d lsl.Detector, which int) {
			var total uint32
			b.asicStarted.add(func(*asic) { total = 0 })
			b.onSecond(func(s *lsl.Second) {
				count := tagCounter(s, which, d)
				total = min(total+*count, math.MaxUint16)
				*count = total
			})
		}),
	perChannelAnd("dead-time-bit-stuck", "a bit of a channel's CntAfeeDTime is stuck at 0", "bit", deadTimeBits,
		func(b *build, d lsl.Detector, bit int) {
			b.onSecond(func(s *lsl.Second) { s.CntAfeeDTime[d] &^= 1 << bit })
		}),
	gateCounterStuck("gate-counter-bit-stuck", 0, usualGateBits),
	gateCounterStuck("gate-counter-top-bit-stuck", usualGateBits, gateCountBits).shownBy("high-rate"),
	per("gate-dead-time-bit-stuck", "a bit of CntVetoGateDTime is stuck at 0", "bit", deadTimeBits, func(b *build, bit int) {
		b.onSecond(func(s *lsl.Second) { s.CntVetoGateDTime &^= 1 << bit })
	}),
	per("psd-counter-bit-stuck", "a bit of a PSD counter is stuck at 0", "bit + 16 × counter [0 CntPsdTT, 1 CntPsdDropped]", 2*countBits,
		func(b *build, n int) {
			b.onSecond(func(s *lsl.Second) {
				count := []*uint32{&s.CntPsdTT, &s.CntPsdDropped}[n/countBits]
				*count = stuck(min(*count, math.MaxUint16), n%countBits, 0)
			})
		}),
	plain("gate-counts-swapped", "HK $0B gives the gates above and below the threshold in each other's place", func(b *build) {
		b.onSecond(func(s *lsl.Second) { s.CntVetoGateAbove, s.CntVetoGateBelow = s.CntVetoGateBelow, s.CntVetoGateAbove })
	}),
	plain("nveto-obeys-ac-mode", "CntAfeeNVeto follows the gate as AcMode alters it", func(b *build) {
		b.secondPublished.add(func(s *software) {
			counts, vetoWhen := &s.second.Second, s.run.asic.vetoWhen
			for d, outside := range counts.CntAfeeNVeto {
				counts.CntAfeeNVeto[d] = 0
				for i, tags := range []uint32{outside, counts.CntAfeeTT[d] - outside} {
					if !vetoWhen[i] {
						counts.CntAfeeNVeto[d] += tags
					}
				}
			}
		})
	}),
	plain("dead-times-summed", "a channel's dead time counts twice where a tag and the gate overlap", func(b *build) {
		b.actAs("EnCntDtVetoGate", 0)
		b.secondPublished.add(func(s *software) {
			for d := range lsl.Detectors {
				if c := &s.config; c.EnCntDtVetoGate && !c.RstCountAfee[d] && !c.RstFrontAfee[d] {
					s.second.Second.CntAfeeDTime[d] += s.second.Second.CntVetoGateDTime
				}
			}
		})
	}),
	perChannel("disabled-not-counted", "clearing a channel's AssoEnableAfee also stops its counters", func(b *build, d lsl.Detector) {
		b.registersDecoded.add(func(c *lsl.Config) { c.RstCountAfee[d] = c.RstCountAfee[d] || !c.AssoEnableAfee[d] })
	}),
	plain("counters-cleared-late", "the counters are cleared a frame late, and so miss each second's first", func(b *build) {
		b.whileRunning(func(in *frameInput) {
			if in.run.frame%lsl.FramesPerSecond == 0 {
				in.run.asic.counts = frameCounts{}
			}
		})
	}),
}

func (b *build) onSecond(alter func(*lsl.Second)) {
	b.secondPublished.add(func(s *software) { alter(&s.second.Second) })
}

// tagCounter finds a channel's counter by its place in tagCounters.
func tagCounter(s *lsl.Second, which int, d lsl.Detector) *uint32 {
	return []*uint32{&s.CntAfeeTT[d], &s.CntAfeeTTSat[d], &s.CntAfeeNVeto[d]}[which]
}

// usualGateBits are those that the rates in orbit reach.
const usualGateBits = 17

func gateCounterStuck(name string, first, end int) Fault {
	bits := end - first
	return per(name, fmt.Sprintf("one of bits %d to %d of a count of gates is stuck at 0", first, end-1), fmt.Sprintf("bit less %d + %d × %s", first, bits, listed("counter", gateCounters)),
		bits*len(gateCounters), func(b *build, n int) {
			b.onSecond(func(s *lsl.Second) {
				*[]*uint32{&s.CntVetoGate, &s.CntVetoGateBelow, &s.CntVetoGateAbove}[n/bits] &^= 1 << (first + n%bits)
			})
		})
}
