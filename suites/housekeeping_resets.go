package suites

import (
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func resetSpecs() {
	It("detaches each input whose front end is in reset", Verifies("RST-01"), Needs(Pulsing), With(func(dfee *DFEE) {
		const keepsCounts, keepsEvents = false, false
		switchingLines(dfee, "RstFront", keepsCounts, keepsEvents, resetFrontEnd)

		dfee.Step("sending tags with ACS pulses, with RstFrontVeto")
		config := configured(func(c *lsl.Config) { c.RstFrontVeto = true })
		seen := dfee.Acquire(Run{Config: config, Script: vetoedRoll(3), Provokes: lsl.AlrtSmNRun})

		expectIdleVetoCounters(seen.Seconds[0])
		due := slices.Repeat([]Event{SE(On(3))}, roll)
		countSingles("events, none being vetoed", seen.All().Singles, due...).To(Equal(roll))
	}))

	It("zeroes each counting unit that is in reset, and keeps its events",
		Verifies("RST-02"), Needs(Pulsing), With(func(dfee *DFEE) {
			const keepsCounts, keepsEvents = false, true
			switchingLines(dfee, "RstCount", keepsCounts, keepsEvents, resetCountingUnit)

			dfee.Step("sending tags with ACS pulses, with RstCountVPsd and RstCountAfee_3")
			config := configured(func(c *lsl.Config) { c.RstCountVPsd, c.RstCountAfee[3] = true, true })
			seen := dfee.Acquire(Run{Config: config, Script: vetoedRoll(3), Provokes: lsl.AlrtSmNRun})

			expectIdleVetoCounters(seen.Seconds[0])
			Measure("CntAfeeDTime", seen.Seconds[0].CntAfeeDTime[3]).On(3).To(BeZero())
			countSingles("events, all being vetoed", seen.All().Singles).To(BeZero())
		}))

	It("sends no event while a state machine is in reset", Verifies("RST-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		const provoked = hslTrouble | lsl.AlrtSmNRun | lsl.WarnRunProgr
		var reported lsl.Status
		for _, reset := range lsl.Parameters() {
			if !resetsStateMachine(reset) {
				continue
			}
			dfee.Step("pulsing every line, with %v", reset)
			config := lsl.DefaultConfig()
			config.EnHslErrAct = false
			reset.Set(&config, 1)
			seen := dfee.Acquire(Run{Config: config, Script: rollCall(), Provokes: provoked})

			singles := seen.All().Singles
			switch {
			case config.RstRcveSerial:
				received := slices.DeleteFunc(singles, func(e hsl.Single) bool { return e.Energy == hsl.TimedOut })
				countSingles("events with an energy", received).To(BeZero())
			case config.RstFrontTFrame:
				countSingles("events", singles).To(BeZero())
				expectResetReported(seen, "frame-reset-status", lsl.WarnRunProgr, lsl.Note8HzProgr)
			default:
				countSingles("events", singles).To(BeZero())
				expectResetReported(seen, "reset-alert", lsl.AlrtSmNRun)
				reported |= seen.Status
			}
		}
		conditionFlag("AlrtSmNRun with some state machine in reset", lsl.AlrtSmNRun, reported).Overall().To(BeSet())
	}))
}

func resetFrontEnd(c *lsl.Config, d lsl.Detector) {
	if d == hsl.PSD {
		c.RstFrontPsd = true
	} else {
		c.RstFrontAfee[d] = true
	}
}

func resetCountingUnit(c *lsl.Config, d lsl.Detector) {
	if d == hsl.PSD {
		c.RstCountVPsd = true
	} else {
		c.RstCountAfee[d] = true
	}
}

func resetsStateMachine(p lsl.Parameter) bool {
	return strings.HasSuffix(p.Name, "Sm") || p.Name == "RstFrontTFrame" || p.Name == "RstRcveSerial"
}

func expectIdleVetoCounters(s lsl.Second) {
	sum := s.CntVetoGate + s.CntVetoGateBelow + s.CntVetoGateAbove + s.CntVetoGateDTime
	Measure("sum of the veto counters", sum).To(BeZero())
}

// expectResetReported looks for conditions in HK $04. The manual has those that are there in HK $00 too.
func expectResetReported(seen *Seen, assumption string, conditions ...lsl.Status) {
	status, inSummary := seen.Seconds[0].Status, seen.SummaryAfter(1).Status
	for _, condition := range conditions {
		Bit(condition, status).Assuming(assumption).To(BeSet())
		if status&condition != 0 {
			conditionFlag(condition.String()+" in HK $00", condition, inSummary).To(BeSet())
		}
	}
}
