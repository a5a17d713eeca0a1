package campaign_test

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func TestTheBenchsUncertaintyLeavesAValueInDoubt(t *testing.T) {
	tolerance := func(value float64) func(*DFEE) {
		return func(*DFEE) { Measure("drift", value).Uncertain(50).To(BeWithin(500, 0)) }
	}
	whole := func(value, uncertainty float64) func(*DFEE) {
		return func(*DFEE) { Measure("delay", value).Allowing(uncertainty).To(BeWhole(0.1, 7)) }
	}
	suite := suiteOf(tolerance(449), tolerance(-451), tolerance(549), tolerance(551),
		whole(7.49, 0.4), whole(7.51, 0.4), whole(7.2, 0.6), whole(7.4, 0.6), whole(7.8, 0.6))
	record := campaigntest.Run(t, campaigntest.New(emulated(t, emulator.Options{}), suite))
	const pass, doubt, fail = evidence.Passed, evidence.Inconclusive, evidence.Failed
	NewWithT(t).Expect(outcomes(record)).To(HaveExactElements(pass, doubt, doubt, fail, pass, fail, pass, doubt, fail))
	NewWithT(t).Expect(record.Specs[1].Reason).To(ContainSubstring("the bench's uncertainty"))
	NewWithT(t).Expect(record.Contradiction()).To(Succeed())
}

// rehearsing is the emulator, known as such, under the rules for hardware.
type rehearsing struct{ hw.Box }

func (r rehearsing) Info() hw.Info {
	info := r.Box.Info()
	info.Emulated, info.Rehearsal = false, true
	return info
}

func TestChecksFollowTheCommissioning(t *testing.T) {
	found := func(change func(*lsl.Commissioning)) *lsl.Commissioning {
		c := &lsl.Commissioning{Unit: "EM-1", Date: time.Now()}
		change(c)
		return c
	}
	onEmulator := found(func(c *lsl.Commissioning) { c.Confirmed, c.Emulated = []string{"p-pa"}, true })
	for name, c := range map[string]struct {
		commissioning *lsl.Commissioning
		rehearsal     bool
		spec, verdict evidence.Outcome
	}{
		"confirmed":                {found(func(c *lsl.Commissioning) { c.Confirmed = []string{"p-pa"} }), false, evidence.Failed, evidence.Failed},
		"refuted":                  {found(func(c *lsl.Commissioning) { c.Refuted = []string{"p-pa"} }), false, evidence.Recorded, evidence.Passed},
		"not observable":           {found(func(*lsl.Commissioning) {}), false, evidence.Inconclusive, evidence.Incomplete},
		"emulated, on a real unit": {onEmulator, false, evidence.Inconclusive, evidence.Incomplete},
		"emulated, in a rehearsal": {onEmulator, true, evidence.Failed, evidence.Failed},
	} {
		run := onHardware(emulated(t, emulator.Options{}), suiteOf(guesses, passes))
		if run.Record.Profile.Commissioning = c.commissioning; c.rehearsal {
			run.Box = rehearsing{run.Box}
		}
		record := campaigntest.Run(t, run)
		NewWithT(t).Expect([]evidence.Outcome{record.Specs[0].Outcome, record.Verdict}).To(HaveExactElements(c.spec, c.verdict), name)
	}
}

func TestCommissioningFailsOnlyOnTheManualsWord(t *testing.T) {
	g := NewWithT(t)
	commission := func(bodies ...func(*DFEE)) *evidence.Record {
		c := onHardware(emulated(t, emulator.Options{}), suiteOf(bodies...))
		c.Record.Commissioning, c.Record.Profile.Behaviour.Confirmed = true, []string{"p-pa"}
		return campaigntest.Run(t, c)
	}
	g.Expect(commission(guesses, passes).CommissionedProfile().Commissioning.Refuted).To(ConsistOf("p-pa"), "whatever the user says")
	g.Expect(commission(guesses, fails).Verdict).To(Equal(evidence.Failed))
}
