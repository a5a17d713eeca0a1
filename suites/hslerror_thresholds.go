package suites

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// Each run tries a code of both thresholds. The two differ, so that neither can stand in for the other.
func thresholdSpecs() {
	It("alerts and resets when the errors reach each threshold from 1 to 7", Verifies("ERR-03", "ERR-04", "ERR-01"),
		Needs(Running), With(func(dfee *DFEE) {
			const most = frames - 1
			tried := coverThresholds(1, most)
			defer tried.record()
			for alert := 1; alert <= most; alert++ {
				// The counts fall and rise, so that a count or an alert that is not cleared shows.
				reset, counts := alert+1, []int{alert + 1, alert - 1, alert}
				if alert == most {
					reset, counts = 1, []int{most, 0, most - 1, 1}
				}
				dfee.Step("withholding %v transfers a second, with the alert at %d and the reset at %d", counts, alert, reset)
				config := thresholds(alert, reset)
				seen := withhold(dfee, config, len(counts), withholding(counts...))

				expectAlerts(seen, len(counts), config)
				expectResets(seen, len(counts), config)
				for second, count := range counts {
					Measure(inSecond("WarnHslErr bits", second), hslErrors(seen.Seconds[second])).
						For("ERR-01").Assuming("withheld-transfer").To(Equal(count))
				}
				tried.reach(config)
			}
		}))

	It("forces the alert at threshold 0", Verifies("ERR-03"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("running with no errors and NHslErrThrshold 0")
		config := configured(func(c *lsl.Config) { c.NHslErrThrshold = 0 })
		seen := dfee.Acquire(Run{Config: config, SummaryPeriod: 1, Provokes: lsl.AlrtHslErr})
		Bit(lsl.AlrtHslErr, seen.SummaryAfter(0).Status).To(BeSet())
		Bit(lsl.AlrtHslErrAct, seen.Status).To(BeClear())
	}))

	It("neither alerts nor resets at any threshold above 8", Verifies("ERR-03", "ERR-04"), Needs(Running),
		With(func(dfee *DFEE) {
			const least, most = frames, 15
			tried := coverThresholds(least, most)
			defer tried.record()
			wholeSecond := withholding(frames)
			wholeSecond[-1] = 0 // The status may lag a frame.
			for alert := least; alert <= most; alert++ {
				config := thresholds(alert, least+most-alert)
				dfee.Step("withholding every transfer, with the alert at %d and the reset at %d", alert, config.NHslErrActThrshold)
				seen := withhold(dfee, config, 1, wholeSecond)

				Measure("WarnHslErr bits", hslErrors(seen.Seconds[0])).Assuming("withheld-transfer").To(Equal(frames))
				expectDisabled(Bit(lsl.AlrtHslErr, seen.SummaryAfter(0).Status), config.NHslErrThrshold)
				expectDisabled(Bit(lsl.AlrtHslErrAct, seen.Status).For("ERR-04"), config.NHslErrActThrshold)
				tried.reach(config)
			}
		}))

	It("counts errors that are not consecutive, and only within their second", Verifies("ERR-03", "ERR-04"), Needs(Running),
		With(func(dfee *DFEE) {
			const seconds, threshold = 4, 4
			// Four errors apart; then four in a row that a second's end parts; then two pairs.
			withheld := []int{0, 2, 4, 6, 9, 14, 15, 16, 17, 24, 25, 29, 30}
			dfee.Step("withholding the transfers of frames %v, with both thresholds at %d", withheld, threshold)
			config := thresholds(threshold, threshold)
			transfers := map[int]int{}
			for _, frame := range withheld {
				transfers[frame] = 0
			}
			seen := withhold(dfee, config, seconds, transfers)

			expectAlerts(seen, seconds, config)
			for second, s := range seen.Seconds[:seconds] {
				reset := resetFlag(second, s).For("ERR-04").Seen("the WarnHslErr bits are %08b", s.Status.HslErrors())
				if hslErrors(s) >= threshold {
					reset.Assuming("errors-counted").To(BeSet())
				} else {
					reset.To(BeClear())
				}
			}
		}))
}

func thresholds(alert, reset int) lsl.Config {
	return configured(func(c *lsl.Config) { c.NHslErrThrshold, c.NHslErrActThrshold = uint8(alert), uint8(reset) })
}

// thresholdCoverage is the codes of both thresholds that a spec has tried.
type thresholdCoverage struct{ alert, reset *evidence.Coverage }

func coverThresholds(least, most int) thresholdCoverage {
	return thresholdCoverage{
		evidence.CoverageOfCodes("codes of NHslErrThrshold", least, most),
		evidence.CoverageOfCodes("codes of NHslErrActThrshold", least, most),
	}
}

func (c thresholdCoverage) reach(config lsl.Config) {
	c.alert.Reach(fmt.Sprint(config.NHslErrThrshold))
	c.reset.Reach(fmt.Sprint(config.NHslErrActThrshold))
}

func (c thresholdCoverage) record() {
	campaign.Current().Cover(c.alert)
	campaign.Current().Cover(c.reset)
}
