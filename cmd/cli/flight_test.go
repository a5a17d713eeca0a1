package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func TestTheNamedSuitesPassOnAnImperfectBenchAndReplay(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g := NewWithT(t)
	record, dir, _ := run(t, 0, "flight", "high-rate", "--bench", testkit.Write(t, "bench.toml", roughBench), "--seed", "3")
	for _, r := range record.Requirements {
		if strings.HasPrefix(r.ID, "FLT-") {
			g.Expect(record.Specs).To(ContainElement(And(HaveField("Requirements", ContainElement(r.ID)), HaveField("Outcome", evidence.Passed))))
		}
	}
	egse(t, 0, "replay", dir)
}

func TestAnOrbitAccountsForEveryPhoton(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g, tm := NewWithT(t), filepath.Join(t.TempDir(), "orbit.tm")
	g.Expect(egse(t, 0, "orbit", "--duration", "1h", "--tm", tm).stdout).To(MatchRegexp(
		`(?s)flare begins.*eclipse begins.*flare begins.*reconfigurations: 3\n.* 3\d{6}  decoded.* 0  lost\nInvented tags: 0`))
	egse(t, 0, "tm", "decode", "--format", "spi", "--summary", tm)
}

// The events file is made from the HSL packets, with none of the telemetry's code.
func TestAcquiredTelemetryHoldsTheEvents(t *testing.T) {
	g, tm := NewWithT(t), filepath.Join(t.TempDir(), "run.tm")
	events := egse(t, 0, "acquire", "--stimulus", "flight", "--seconds", "9", "--events", "-", "--tm", tm).stdout
	decoded := egse(t, 0, "tm", "decode", "--format", "spi", tm).stdout
	for _, kind := range []string{`"SE"`, `"ME"`, `"PE"`} {
		g.Expect(strings.Count(decoded, kind)).To(And(Equal(strings.Count(events, kind)), BeNumerically(">", 500)), kind)
	}
	for kind, count := range map[string]int{"hk": 9 * 8, "cycle": 9 * 8, "curve": 3, "spectrum": 19, "gap": 0} {
		g.Expect(strings.Count(decoded, `"kind": "`+kind+`"`)).To(Equal(count), kind)
	}
}
