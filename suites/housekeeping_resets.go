package suites

import (
	"slices"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// roll is the pulses that each line gets in the specs that switch lines off.
const roll = 10

// rollCall pulses every line, apart from all others.
func rollCall() *stimulus.Script {
	var script stimulus.Script
	for d := range detectors {
		spread(&script, 0, time.Duration(d)*ms, roll, tag(d), stimulus.Saturation(d).After(500*us))
	}
	spread(&script, 0, 20*ms, roll, processedPSD(0), stimulus.Shield(400*ns).After(ms), stimulus.Shield(2*us).After(2*ms))
	return &script
}

// switchingLines runs the roll call with half of the 19 channels and the PSD switched off in each of several ways.
func switchingLines(dfee *DFEE, flag string, keepsCounts, keepsEvents bool, off func(*lsl.Config, lsl.Detector)) {
	var counts, events [hsl.PSD + 1]Tally
	for way, isOff := range halves(len(counts)) {
		dfee.Step("pulsing every line, with %s switching off half of them (split %d)", flag, way+1)
		config := configured(func(c *lsl.Config) { c.EvtKeepPP = true })
		for d := range hsl.PSD + 1 {
			if isOff(int(d)) {
				off(&config, d)
			}
		}
		seen := dfee.Acquire(Run{Config: config, Script: rollCall()})
		var stored [hsl.PSD + 1]int
		for _, e := range seen.All().Singles {
			stored[e.Detector]++
		}
		stored[hsl.PSD] = len(seen.All().Multiples)
		s := seen.Seconds[0]
		for d := range hsl.PSD + 1 {
			due := func(kept bool) int { return map[bool]int{true: roll}[kept || !isOff(int(d))] }
			counted := []uint32{s.CntPsdTT}
			if d != hsl.PSD {
				counted = []uint32{s.CntAfeeTT[d], s.CntAfeeTTSat[d], s.CntAfeeNVeto[d]}
			}
			counts[d].Unless(int(slices.Min(counted)) == due(keepsCounts) && int(slices.Max(counted)) == due(keepsCounts),
				"split %d: counts of %v, for %d", way+1, counted, due(keepsCounts))
			events[d].Unless(stored[d] == due(keepsEvents), "split %d: %d events, for %d", way+1, stored[d], due(keepsEvents))
		}
	}
	for d := range detectors {
		counts[d].Measure("runs with wrong counts").On(d).Overall().To(BeZero())
		events[d].Measure("runs with a wrong number of events").On(d).Overall().To(BeZero())
	}
	counts[hsl.PSD].Measure("runs with a wrong CntPsdTT").Overall().To(BeZero())
	events[hsl.PSD].Measure("runs with a wrong number of pure PSD events").Overall().To(BeZero())
}

func vetoCounts(s lsl.Second) uint32 {
	return s.CntVetoGate + s.CntVetoGateBelow + s.CntVetoGateAbove + s.CntVetoGateDTime
}

func resetSpecs() {
	It("detaches each input whose front end is in reset", Verifies("RST-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		switchingLines(dfee, "RstFront", false, false, func(c *lsl.Config, d lsl.Detector) {
			if d == hsl.PSD {
				c.RstFrontPsd = true
			} else {
				c.RstFrontAfee[d] = true
			}
		})
		dfee.Step("sending tags with ACS pulses, with RstFrontVeto")
		var script stimulus.Script
		spread(&script, 0, 0, roll, tag(3), vetoing())
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.RstFrontVeto = true }), Script: &script})
		Measure("sum of the veto counters", vetoCounts(seen.Seconds[0])).To(BeZero())
		Measure("events, none being vetoed", len(seen.All().Singles)).To(Equal(roll))
	}))

	It("zeroes each counting unit that is in reset, and keeps its events", Verifies("RST-02"), Needs(Pulsing), With(func(dfee *DFEE) {
		switchingLines(dfee, "RstCount", false, true, func(c *lsl.Config, d lsl.Detector) {
			if d == hsl.PSD {
				c.RstCountVPsd = true
			} else {
				c.RstCountAfee[d] = true
			}
		})
		dfee.Step("sending tags with ACS pulses, with RstCountVPsd and RstCountAfee_3")
		var script stimulus.Script
		spread(&script, 0, 0, roll, tag(3), vetoing())
		seen := dfee.Acquire(Run{Config: configured(func(c *lsl.Config) { c.RstCountVPsd, c.RstCountAfee[3] = true, true }), Script: &script})
		Measure("sum of the veto counters", vetoCounts(seen.Seconds[0])).To(BeZero())
		Measure("CntAfeeDTime", seen.Seconds[0].CntAfeeDTime[3]).On(3).To(BeZero())
		Measure("events, all being vetoed", len(seen.All().Singles)).To(BeZero())
	}))

	It("sends no event while a state machine is in reset", Verifies("RST-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		for _, p := range lsl.Parameters() {
			if !strings.HasSuffix(p.Name, "Sm") && p.Name != "RstFrontTFrame" && p.Name != "RstRcveSerial" {
				continue
			}
			dfee.Step("pulsing every line, with %v", p)
			config := configured(func(c *lsl.Config) { c.EnHslErrAct = false; p.Set(c, 1) })
			seen := dfee.Acquire(Run{Config: config, Script: rollCall(), Provokes: hslTrouble | lsl.AlrtSmNRun | lsl.WarnRunProgr})
			singles := seen.All().Singles
			switch {
			case config.RstRcveSerial:
				received := slices.DeleteFunc(singles, func(e hsl.Single) bool { return e.Energy == hsl.TimedOut })
				Measure("events with an energy", len(received)).To(BeZero())
			case config.RstFrontTFrame:
				Measure("events", len(singles)).To(BeZero())
				Bit(lsl.WarnRunProgr, seen.Status).Assuming("resets").To(BeSet())
				Bit(lsl.Note8HzProgr, seen.Status).Assuming("resets").To(BeSet())
				Flag("WarnRunProgr in HK $00", seen.SummaryAfter(1).Status&lsl.WarnRunProgr != 0).Assuming("resets").To(BeSet())
				Flag("Note8HzProgr in HK $00", seen.SummaryAfter(1).Status&lsl.Note8HzProgr != 0).Assuming("resets").To(BeSet())
			default:
				Measure("events", len(singles)).To(BeZero())
				Bit(lsl.AlrtSmNRun, seen.Status).Assuming("resets").To(BeSet())
				Flag("AlrtSmNRun in HK $00", seen.SummaryAfter(1).Status&lsl.AlrtSmNRun != 0).Assuming("resets").To(BeSet())
			}
		}
	}))
}
