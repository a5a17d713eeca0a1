package cli_test

import (
	"encoding/xml"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

type junit struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

func junitIn(t *testing.T, dir string) (j junit) {
	t.Helper()
	NewWithT(t).Expect(xml.Unmarshal(testkit.Read(t, filepath.Join(dir, "junit.xml")), &j)).To(Succeed())
	return j
}

func TestTheCampaignPassesAndCoversItsRequirements(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g := NewWithT(t)
	record, dir, out := run(t, 0)
	g.Expect(out.stdout).To(ContainSubstring("PASSED"))
	g.Expect(record.Frames).To(BeNumerically("<=", 30*time.Minute/lsl.FramePeriod))
	g.Expect(junitIn(t, dir)).To(Equal(junit{Tests: len(record.Specs)}))
	verified := map[string]bool{"HK-03": true, "EVT-10": true} // These are the soak suite's.
	for _, s := range record.Specs {
		for _, id := range s.Requirements {
			verified[id] = true
			g.Expect(s.Measurements).To(ContainElement(And(HaveField("Requirement", id), HaveField("Outcome", evidence.Passed))), s.Title())
		}
	}
	for _, r := range record.Requirements {
		g.Expect(verified[r.ID] || strings.HasPrefix(r.ID, "FLT-")).To(Equal(r.Untestable == ""), r.ID)
	}
}

const roughBench = `[emulator]
afee_skew_ns = [0, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600, 650, 700, 750, 0, 300, 150]
sat_skew_ns = [700, 650, 600, 550, 500, 450, 400, 350, 300, 250, 200, 150, 100, 50, 0, 0, 750, 20, 130]
psd_skew_ns = -200
acs_skew_ns = -1500
drift_ppm = 300
jitter_ns = 50
reply_ms = 40
`

func TestAnImperfectBenchPassesAndRepeats(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	bench := testkit.Write(t, "bench.toml", roughBench)
	first, _, _ := run(t, 0, "--bench", bench, "--seed", "5")
	again, _, _ := run(t, 0, "--bench", bench, "--seed", "5")
	other, _, _ := run(t, 0, "--bench", bench, "--seed", "6")
	NewWithT(t).Expect(reflect.DeepEqual(first.Specs, again.Specs)).To(BeTrue())
	NewWithT(t).Expect(reflect.DeepEqual(first.Specs, other.Specs)).To(BeFalse())
}

func TestEachSuiteFailsOnAFaultOfItsKind(t *testing.T) {
	testkit.Long(t)
	for suite, fault := range map[string]string{
		"configuration": "mode-guard-open", "housekeeping": "tag-counter-stuck:7", "autotest": "self-test-asic",
		"hsl-error": "hsl-alert-late", "timing": "window-short", "events": "keep-se-ignored",
	} {
		t.Run(suite, func(t *testing.T) {
			t.Parallel()
			_, dir, out := run(t, 1, suite, "--fault", fault)
			NewWithT(t).Expect(out.stdout).To(MatchRegexp(`(?s)FAILED %s: .*while .*expected .*, saw `, suite))
			NewWithT(t).Expect(junitIn(t, dir).Failures).To(BeNumerically(">", 0))
		})
	}
}

func TestAlignCancelsTheSkewsToTheClock(t *testing.T) {
	t.Parallel()
	g, out := NewWithT(t), filepath.Join(t.TempDir(), "aligned.toml")
	egse(t, 0, "align", "--bench", testkit.Write(t, "bench.toml", roughBench), "--out", out)
	config, err := textfile.Load(out, lsl.ReadConfig)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(config.DelayAfeeTT).To(Equal([...]uint8{15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 15, 9, 12}))
	g.Expect(config.DelayAfeeSat).To(Equal([...]uint8{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 0, 15, 12}))
	g.Expect(config.DelayPsd).To(BeEquivalentTo(19))
	// Tags arrive at 15 + 5 clocks, and the gate at -30 + 3 + its delays, which must be 3 clocks sooner.
	g.Expect(config.DelayVetoFrst + config.DelayVetoScnd).To(BeEquivalentTo(44))
}

func TestASkewBeyondReachIsNamed(t *testing.T) {
	t.Parallel()
	bench := testkit.Write(t, "bench.toml", fmt.Sprintf("[emulator]\nafee_skew_ns = [0, 0, 0, 5000%s]", strings.Repeat(", 0", 15)))
	NewWithT(t).Expect(egse(t, 1, "align", "--bench", bench, "--out", "aligned.toml").stderr).To(ContainSubstring("afee 3 is 4.25µs too late"))
	record, _, _ := run(t, 4, "timing", "--focus", "aligns", "--bench", bench)
	NewWithT(t).Expect(record.Specs[0].Outcome).To(Equal(evidence.Inconclusive))
}

func TestListShowsEverySpec(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	listed := egse(t, 0, "list", "autotest").stdout
	g.Expect(listed).To(MatchRegexp(`(?m)^autotest +9s +lsl,power +AUTO-01 `))
	record, _, _ := run(t, 0, "autotest")
	g.Expect(listed).To(ContainSubstring("%d specs, ", len(record.Specs)))
	for _, spec := range record.Specs {
		g.Expect(listed).To(ContainSubstring(spec.Name))
	}
}

// At this drift, the oscillator keeps pace with a step of the golden ratio from one trial to the next.
func TestTheDriftDoesNotLockToTheTrials(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	run(t, 0, "timing", "--focus", "delays the gate, and joins", "--bench", testkit.Write(t, "bench.toml", `[emulator]
afee_skew_ns = [3758, 3858, 3658, 3608, 4158, 3558, 3908, 3858, 4158, 3608, 4058, 3958, 3758, 3558, 4158, 3508, 4108, 4008, 3508]
psd_skew_ns = 2658
acs_skew_ns = 3658
drift_ppm = 290
jitter_ns = 12
reply_ms = 14`))
}
