package faults

import (
	"fmt"
	"math"

	"example.com/egse/hw/emulator/internal/dfee"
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
	perChannel("tag-counter-stuck", "bit 0 of a channel's CntAfeeTT is stuck at 0", func(b *dfee.Build, d lsl.Detector) {
		b.OnSecond(func(s *lsl.Second) { s.CntAfeeTT[d] &^= 1 })
	}),
	perChannelAnd("counter-bits-bridged", "two neighbouring bits of a channel's counter are ORed",
		"(lower bit + 15 × "+listed("counter", tagCounters)+")", (countBits-1)*len(tagCounters),
		func(b *dfee.Build, d lsl.Detector, k int) {
			b.OnSecond(func(s *lsl.Second) {
				count := tagCounter(s, k/(countBits-1), d)
				*count = bridged(min(*count, math.MaxUint16), k%(countBits-1))
			})
		}),
	perChannelAnd("counter-wraps", "a channel's counter rolls over instead of saturating",
		listed("counter", tagCounters), len(tagCounters),
		func(b *dfee.Build, d lsl.Detector, which int) {
			b.OnSecond(func(s *lsl.Second) { *tagCounter(s, which, d) &= math.MaxUint16 })
		}),
	perChannelAnd("counter-not-cleared", "a channel's counter runs on from second to second",
		listed("counter", tagCounters), len(tagCounters),
		func(b *dfee.Build, d lsl.Detector, which int) {
			var total uint32
			b.OnASICStarted(func(*dfee.ASIC) { total = 0 })
			b.OnSecond(func(s *lsl.Second) {
				count := tagCounter(s, which, d)
				total = min(total+*count, math.MaxUint16)
				*count = total
			})
		}),
	perChannelAnd("dead-time-bit-stuck", "a bit of a channel's CntAfeeDTime is stuck at 0", "bit", deadTimeBits,
		func(b *dfee.Build, d lsl.Detector, bit int) {
			b.OnSecond(func(s *lsl.Second) { s.CntAfeeDTime[d] &^= 1 << bit })
		}),
	gateCounterStuck("gate-counter-bit-stuck", 0, usualGateBits),
	gateCounterStuck("gate-counter-top-bit-stuck", usualGateBits, gateCountBits).shownBy("high-rate"),
	per("gate-dead-time-bit-stuck", "a bit of CntVetoGateDTime is stuck at 0",
		"bit", deadTimeBits, func(b *dfee.Build, bit int) {
			b.OnSecond(func(s *lsl.Second) { s.CntVetoGateDTime &^= 1 << bit })
		}),
	per("psd-counter-bit-stuck", "a bit of a PSD counter is stuck at 0",
		"bit + 16 × counter [0 CntPsdTT, 1 CntPsdDropped]", 2*countBits,
		func(b *dfee.Build, n int) {
			b.OnSecond(func(s *lsl.Second) {
				count := []*uint32{&s.CntPsdTT, &s.CntPsdDropped}[n/countBits]
				*count = stuck(min(*count, math.MaxUint16), n%countBits, 0)
			})
		}),
	plain("gate-counts-swapped", "HK $0B gives the gates above and below the threshold in each other's place",
		func(b *dfee.Build) {
			b.OnSecond(func(s *lsl.Second) {
				s.CntVetoGateAbove, s.CntVetoGateBelow = s.CntVetoGateBelow, s.CntVetoGateAbove
			})
		}),
	plain("nveto-obeys-ac-mode", "CntAfeeNVeto follows the gate as AcMode alters it", func(b *dfee.Build) {
		b.OnSecondPublished(func(s *dfee.Software) {
			counts := &s.Published().Second
			for d, outside := range counts.CntAfeeNVeto {
				counts.CntAfeeNVeto[d] = 0
				if !s.ASIC().Vetoes(false) {
					counts.CntAfeeNVeto[d] += outside
				}
				if !s.ASIC().Vetoes(true) {
					counts.CntAfeeNVeto[d] += counts.CntAfeeTT[d] - outside
				}
			}
		})
	}),
	plain("dead-times-summed", "a channel's dead time counts twice where a tag and the gate overlap", func(b *dfee.Build) {
		actAs(b, "EnCntDtVetoGate", 0)
		b.OnSecondPublished(func(s *dfee.Software) {
			for d := range lsl.Detectors {
				if c := s.Config(); c.EnCntDtVetoGate && !c.RstCountAfee[d] && !c.RstFrontAfee[d] {
					s.Published().Second.CntAfeeDTime[d] += s.Published().Second.CntVetoGateDTime
				}
			}
		})
	}),
	perChannel("disabled-not-counted", "clearing a channel's AssoEnableAfee also stops its counters",
		func(b *dfee.Build, d lsl.Detector) {
			b.OnRegistersDecoded(func(c *lsl.Config) { c.RstCountAfee[d] = c.RstCountAfee[d] || !c.AssoEnableAfee[d] })
		}),
	plain("counters-cleared-late", "the counters are cleared a frame late, and so miss each second's first",
		func(b *dfee.Build) {
			b.WhileRunning(func(in *dfee.FrameInput) {
				if in.RunFrame()%lsl.FramesPerSecond == 0 {
					in.ASIC().ClearCounters()
				}
			})
		}),
}

// tagCounter finds a channel's counter by its place in tagCounters.
func tagCounter(s *lsl.Second, which int, d lsl.Detector) *uint32 {
	return []*uint32{&s.CntAfeeTT[d], &s.CntAfeeTTSat[d], &s.CntAfeeNVeto[d]}[which]
}

// usualGateBits are those that the rates in orbit reach.
const usualGateBits = 17

func gateCounterStuck(name string, first, end int) Fault {
	bits := end - first
	description := fmt.Sprintf("one of bits %d to %d of a count of gates is stuck at 0", first, end-1)
	argument := fmt.Sprintf("bit less %d + %d × %s", first, bits, listed("counter", gateCounters))
	return per(name, description, argument, bits*len(gateCounters), func(b *dfee.Build, n int) {
		b.OnSecond(func(s *lsl.Second) {
			*[]*uint32{&s.CntVetoGate, &s.CntVetoGateBelow, &s.CntVetoGateAbove}[n/bits] &^= 1 << (first + n%bits)
		})
	})
}
