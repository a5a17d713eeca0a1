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

// beDeadTime matches a count of 100 ns for so many pulses that last total in all. Each edge is sampled,
// so one pulse may be two clocks out; over many the errors largely cancel.
func beDeadTime(seen *Seen, total time.Duration, pulses int) OmegaMatcher {
	expected := seen.Clocks(total) / 2
	return BeWithin(2+math.Ceil(min(float64(pulses), 2.5*math.Sqrt(float64(pulses)))+expected*oscillatorTolerance), math.Round(expected))
}

func deadTimeSpecs() {
	// With the default configuration, a saturating ACS pulse is extended by 79 clocks.
	const extension = 79 * clock

	It("measures each channel's dead time from its own pulses", Verifies("HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		nominal := func(d lsl.Detector) time.Duration { return 20*us + time.Duration(d)*us }
		saturating := func(d lsl.Detector) time.Duration { return 900*ms - time.Duration(d)*31*ms }
		dfee.Step("sending each channel 1000 tags of its own width, and then one long saturating tag")
		var script stimulus.Script
		for d := range detectors {
			scatter(&script, 10*ms, 1000, tag(d).Lasting(nominal(d)))
			script.Add(1010*ms, stimulus.Saturation(d).Lasting(saturating(d)))
		}
		seen := dfee.Acquire(Run{Config: countingOnly(), Script: &script})
		for d := range detectors {
			Measure("CntAfeeDTime for tags", seen.Seconds[0].CntAfeeDTime[d]).On(d).In("× 100 ns").To(beDeadTime(seen, 1000*nominal(d), 1000))
			Measure("CntAfeeDTime for a saturating tag", seen.Seconds[1].CntAfeeDTime[d]).On(d).In("× 100 ns").To(beDeadTime(seen, saturating(d), 1))
		}
	}))

	It("counts the same clocks in a dead time as in the clock monitor", Verifies("HK-12"), Needs(Pulsing), With(func(dfee *DFEE) {
		dfee.Step("holding every channel busy from before a second begins until after it ends")
		var script stimulus.Script
		for d := range detectors {
			script.Repeat(900*ms, 500*ms, 2, stimulus.Saturation(d).Lasting(700*ms))
		}
		s := dfee.Acquire(Run{Config: countingOnly(), Script: &script}).Seconds[1]
		var off worst
		for d, dead := range s.CntAfeeDTime {
			off.add(2*float64(dead)-float64(s.Clocks()), d)
		}
		Measure("dead time less the clock monitor, at worst", off.error).In("clocks").Seen("on channel %d", off.at).Assuming("dead-time").To(BeWithin(2, 0))
	}))

	It("gives a silent channel the veto's dead time", Verifies("HK-11", "HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		// Between them, these counts set and clear every bit, with the lowest left to chance in enough seconds.
		counts := []time.Duration{0x555555, 0x2AAAAA, 0x8CCCCC, 0x333333, 0x0F0F0F, 0x70F0F0, 0x1001, 0x1002, 0x1007, 0x100C, 0x1019, 0x1026}
		dfee.Step("sending one ACS pulse of another length in each of %d seconds", len(counts))
		var script stimulus.Script
		for second, count := range counts {
			script.Add(time.Duration(second)*time.Second+10*ms, stimulus.Shield(count*100*ns-extension))
		}
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		var differs [lsl.Detectors]worst
		for second, count := range counts {
			s := seen.Seconds[second]
			Measure(fmt.Sprint("CntVetoGateDTime for ", count*100*ns), s.CntVetoGateDTime).In("× 100 ns").To(beDeadTime(seen, count*100*ns, 1))
			for d, dead := range s.CntAfeeDTime {
				differs[d].add(float64(dead)-float64(s.CntVetoGateDTime), second+1)
			}
		}
		for d := range detectors {
			Measure("CntAfeeDTime less CntVetoGateDTime, at worst", differs[d].error).On(d).In("× 100 ns").For("HK-07").Assuming("dead-time").To(BeZero())
		}
	}))

	It("ORs the contributions to the dead time that are enabled", Verifies("HK-08", "HK-07"), Needs(Pulsing), With(func(dfee *DFEE) {
		// The tag lasts from 0 to 20 µs, the saturating tag from 10 to 50 µs and the gate from 45 to 125 µs.
		var script stimulus.Script
		scatter(&script, 10*ms, 1000, stimulus.Shield(80*us-extension).After(45*us+GateHeadStart*clock))
		for d := range detectors {
			scatter(&script, 10*ms, 1000, tag(d).Lasting(20*us), stimulus.Saturation(d).Lasting(40*us).After(10*us))
		}
		for _, c := range []struct {
			tags, saturating, gate bool
			busy                   time.Duration
			requirement            string
		}{
			{true, true, true, 125 * us, "HK-07"},
			{false, true, true, 115 * us, "HK-08"},
			{true, false, true, 100 * us, "HK-08"},
			{true, true, false, 50 * us, "HK-08"},
		} {
			dfee.Step("overlapping a tag, a saturating tag and a gate, with EnCntDtAfee %t, EnCntDtAfeeSat %t and EnCntDtVetoGate %t", c.tags, c.saturating, c.gate)
			config := countingOnly()
			config.EnCntDtAfee, config.EnCntDtAfeeSat, config.EnCntDtVetoGate = c.tags, c.saturating, c.gate
			seen := dfee.Acquire(Run{Config: config, Script: &script})
			for d := range detectors {
				Measure("dead time of one pattern", float64(seen.Seconds[0].CntAfeeDTime[d])*2/1000).On(d).In("clocks").For(c.requirement).
					To(BeWithin(2, seen.Clocks(c.busy)))
			}
			Measure("veto dead time of one pattern", float64(seen.Seconds[0].CntVetoGateDTime)*2/1000).In("clocks").To(BeWithin(1, seen.Clocks(80*us)))
		}
	}))
}
