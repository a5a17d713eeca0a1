package suites

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// aroundCarries is the counts just before, at and just after the carries into some bits.
func aroundCarries(firstBit, lastBit int) (counts []int) {
	for bit := firstBit; bit <= lastBit; bit++ {
		counts = append(counts, 1<<bit-1, 1<<bit, 1<<bit+1)
	}
	return slices.Compact(counts)
}

// nearCarry is one of the three counts around the carry into a bit. The higher carries take too many pulses for
// every line to have all three, so the lines take turns, in an order that the seed shifts.
func nearCarry(bit int, d lsl.Detector, seed uint64) int {
	return 1<<bit - 1 + int((seed+uint64(d)+uint64(bit))%3)
}

// topBitPlans takes each channel's line to the carries into bits 14 and 15, and past full scale.
func topBitPlans(lineOf func(lsl.Detector) stimulus.Line, seed uint64) []secondPlan {
	plans := make([]secondPlan, lsl.Detectors, lsl.Detectors+2)
	for d := range detectors {
		plans[d].bare[lineOf(d)] = math.MaxUint16 + 1 + int(d)%2
		plans[nth(int(d)+6)].bare[lineOf(d)] = nearCarry(15, d, seed)
		plans[nth(int(d)+12)].bare[lineOf(d)] = nearCarry(14, d, seed)
	}
	for _, count := range []int{math.MaxUint16 - 1, math.MaxUint16} {
		var plan secondPlan
		plan.bare[lineOf(nth(int(seed%lsl.Detectors)+count))] = count
		plans = append(plans, plan)
	}
	return plans
}

// pulseCounter is a counter of the housekeeping, or one for each channel.
type pulseCounter struct {
	name, requirement string
	fullScale         uint32
	in                func(*lsl.Counters) []uint32
}

const fullScale24 = 1<<24 - 1

var pulseCounters = []pulseCounter{
	{"CntAfeeTT", "HK-04", math.MaxUint16, func(c *lsl.Counters) []uint32 { return c.CntAfeeTT[:] }},
	{"CntAfeeTTSat", "HK-05", math.MaxUint16, func(c *lsl.Counters) []uint32 { return c.CntAfeeTTSat[:] }},
	{"CntAfeeNVeto", "HK-06", math.MaxUint16, func(c *lsl.Counters) []uint32 { return c.CntAfeeNVeto[:] }},
	{"CntPsdTT", "HK-09", math.MaxUint16, func(c *lsl.Counters) []uint32 { return []uint32{c.CntPsdTT} }},
	{"CntPsdDropped", "HK-09", math.MaxUint16, func(c *lsl.Counters) []uint32 { return []uint32{c.CntPsdDropped} }},
	{"CntVetoGate", "HK-10", fullScale24, func(c *lsl.Counters) []uint32 { return []uint32{c.CntVetoGate} }},
	{"CntVetoGateBelow", "HK-10", fullScale24, func(c *lsl.Counters) []uint32 { return []uint32{c.CntVetoGateBelow} }},
	{"CntVetoGateAbove", "HK-10", fullScale24, func(c *lsl.Counters) []uint32 { return []uint32{c.CntVetoGateAbove} }},
}

// counterAudit holds each second's counters against the pulses of some [traffic].
type counterAudit struct {
	bench Uncertainty
	// wrong and sent are by counter. The first has a tally for each channel, and the second the counts that were sent.
	wrong         map[string]*[lsl.Detectors]Tally
	sent          map[string]map[int]bool
	wrongDeadTime [lsl.Detectors]Tally
	wrongGateTime Tally
}

func newCounterAudit(dfee *DFEE) *counterAudit {
	a := &counterAudit{
		bench: dfee.Uncertainty(), wrong: map[string]*[lsl.Detectors]Tally{}, sent: map[string]map[int]bool{},
	}
	for _, c := range pulseCounters {
		a.wrong[c.name], a.sent[c.name] = new([lsl.Detectors]Tally), map[int]bool{}
	}
	return a
}

// check judges an acquired second. Those after the traffic are idle.
func (a *counterAudit) check(t *traffic, index int, s lsl.Second) {
	var due countsDue
	if index < len(t.counts) {
		due = t.counts[index]
	}
	for _, c := range pulseCounters {
		counted := c.in(&s.Counters)
		for i, sent := range c.in(&due.Counters) {
			a.sent[c.name][int(sent)] = true
			if counted[i] != min(sent, c.fullScale) {
				a.wrong[c.name][i].Unless(false, "second %d: sent %d, counted %d", index+1, sent, counted[i])
			}
		}
	}
	a.checkDeadTime(&a.wrongGateTime, index, s, s.CntVetoGateDTime, due.gates)
	for d, own := range due.own {
		busy := busyTime{own.time + due.gates.time, own.pulses + due.gates.pulses}
		a.checkDeadTime(&a.wrongDeadTime[d], index, s, s.CntAfeeDTime[d], busy)
	}
}

func (a *counterAudit) checkDeadTime(wrong *Tally, index int, s lsl.Second, count uint32, busy busyTime) {
	// Each pulse has two edges to sample. Jitter shows only where there are too few pulses for it to cancel.
	const sampling, jitter = 2, 4
	clocks := busy.time.Seconds() * float64(s.Clocks())
	leeway := float64(busy.pulses)*(sampling+widthLeeway+a.bench.Width) + clocks*oscillatorTolerance
	if busy.pulses > 0 {
		leeway += jitter
	}
	if math.Abs(float64(count)*deadTimeClocks-clocks) > leeway {
		wrong.Unless(false, "second %d: %.0f × 100 ns was due, give or take %.0f, and %d was counted",
			index+1, clocks/deadTimeClocks, leeway/deadTimeClocks, count)
	}
}

// measure judges every counter. Its measurements belong to the requirement, or to each counter's own if that is empty.
func (a *counterAudit) measure(requirement string) {
	for _, c := range pulseCounters {
		lines := len(c.in(new(lsl.Counters)))
		for i := range lines {
			wrong := a.wrong[c.name][i].Measure("seconds with a wrong " + c.name).For(cmp.Or(requirement, c.requirement))
			if lines > 1 {
				wrong = wrong.On(lsl.Detector(i))
			}
			wrong.To(BeZero())
		}
	}
	a.wrongGateTime.Measure("seconds with a wrong CntVetoGateDTime").For(cmp.Or(requirement, "HK-11")).To(BeZero())
	for d := range detectors {
		a.wrongDeadTime[d].Measure("seconds with a wrong CntAfeeDTime").On(d).For(cmp.Or(requirement, "HK-07")).To(BeZero())
	}
}

// cover records which of some counts a counter was sent, on any channel.
func (a *counterAudit) cover(counter string, counts []int) {
	coverage := evidence.NewCoverage("counts around the carries of " + counter)
	for _, count := range counts {
		coverage.Missed = append(coverage.Missed, fmt.Sprint(count))
		if a.sent[counter][count] {
			coverage.Reach(fmt.Sprint(count))
		}
	}
	campaign.Current().Cover(coverage)
}
