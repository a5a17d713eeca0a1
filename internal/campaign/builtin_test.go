package campaign_test

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/suites"
)

func builtIn(t *testing.T, names ...string) []campaign.Suite {
	t.Helper()
	picked, err := campaign.Select(suites.All(), names)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return picked
}

// roughBench has cables of every length that can be cancelled, and a unit that drifts, jitters and answers slowly.
func roughBench() emulator.Options {
	options := emulator.Options{Seed: 5, DriftPPM: 300, Jitter: 50 * time.Nanosecond, ReplyTime: 40 * time.Millisecond}
	for d := range lsl.Detector(lsl.Detectors) {
		clocks := lsl.Clocks(d % 16)
		options.Skew[stimulus.Afee(d)], options.Skew[stimulus.Sat(d)] = clocks.Duration(), (15 - clocks).Duration()
	}
	options.Skew[stimulus.Sat(17)], options.Skew[stimulus.Sat(18)] = 20*time.Nanosecond, 130*time.Nanosecond
	options.Skew[stimulus.PSD], options.Skew[stimulus.ACS] = -200*time.Nanosecond, -1500*time.Nanosecond
	return options
}

func expectAllPassed(t *testing.T, record *evidence.Record) {
	t.Helper()
	g := NewWithT(t)
	for _, s := range record.Specs {
		g.Expect(s.Outcome).To(Equal(evidence.Passed), "%s\n%s", s.Title(), s.Explain(5))
	}
	g.Expect(record.Verdict).To(Equal(evidence.Passed), record.Reason)
}

func TestTheCampaignPassesOnARoughBenchAndCoversItsRequirements(t *testing.T) {
	testkit.Long(t)
	g := NewWithT(t)
	record := campaigntest.Run(t, campaigntest.New(emulated(t, roughBench()), builtIn(t)...))
	expectAllPassed(t, record)

	verified := map[string]bool{"HK-03": true, "EVT-10": true} // These are the soak suite's.
	for _, s := range record.Specs {
		for _, id := range s.Requirements {
			verified[id] = true
			passed := And(HaveField("Requirement", id), HaveField("Outcome", evidence.Passed))
			g.Expect(s.Measurements).To(ContainElement(passed), s.Title())
		}
	}
	for _, r := range record.Requirements {
		g.Expect(verified[r.ID] || strings.HasPrefix(r.ID, "FLT-")).To(Equal(r.Untestable == ""), r.ID)
	}
}

func TestEverySpecDeclaresTheFunctionsThatItUses(t *testing.T) {
	testkit.Long(t)
	g := NewWithT(t)
	for _, functions := range []hw.Functions{hw.LSL, hw.LSL | hw.Clock8Hz | hw.PowerSwitch, hw.LSL | hw.Clock8Hz | hw.HSL} {
		box := withFunctions(emulated(t, emulator.Options{}), functions)
		record := campaigntest.Run(t, campaigntest.New(box, builtIn(t)...))
		g.Expect(record.Verdict).To(Equal(evidence.Incomplete))
		for _, s := range record.Specs {
			want := evidence.NotRun
			if functions.Has(s.Needs) {
				want = evidence.Passed
			}
			g.Expect(s.Outcome).To(Equal(want), "%s with %v", s.Title(), functions)
		}
	}
}

func TestHardwareGetsNoGuessedCommand(t *testing.T) {
	g := NewWithT(t)
	c := onHardware(emulated(t, emulator.Options{}), builtIn(t, "configuration", "autotest")...)
	for _, s := range campaigntest.Run(t, c).Specs {
		if strings.Contains(s.Name, "refuses") || s.Suite == "autotest" && !strings.Contains(s.Name, "power-on") {
			g.Expect(s).To(And(HaveField("Outcome", evidence.NotRun), HaveField("Steps", BeEmpty())))
			g.Expect(s.Reason).To(ContainSubstring("not confirmed"))
		} else {
			g.Expect(s.Outcome).To(Equal(evidence.Passed), s.Name)
		}
	}
}

// At this drift, the oscillator keeps pace with a step of the golden ratio from one trial to the next.
func TestTheDriftDoesNotLockToTheTrials(t *testing.T) {
	testkit.Long(t)
	options := emulator.Options{Seed: 1, DriftPPM: 290, Jitter: 12 * time.Nanosecond, ReplyTime: 14 * time.Millisecond}
	for d, nanoseconds := range []time.Duration{
		3758, 3858, 3658, 3608, 4158, 3558, 3908, 3858, 4158, 3608, 4058, 3958, 3758, 3558, 4158, 3508, 4108, 4008, 3508,
	} {
		options.Skew[stimulus.Afee(lsl.Detector(d))] = nanoseconds
	}
	options.Skew[stimulus.PSD], options.Skew[stimulus.ACS] = 2658*time.Nanosecond, 3658*time.Nanosecond
	c := campaigntest.New(emulated(t, options), builtIn(t, "timing")...)
	c.Record.Focus = "and joins tags in the window"
	expectAllPassed(t, campaigntest.Run(t, c))
}
