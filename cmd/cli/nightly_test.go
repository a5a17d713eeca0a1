package cli_test

import (
	"encoding/json"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/nightly"
	"example.com/egse/internal/testkit"
)

func resultsOf(t *testing.T, r result) (results nightly.Results) {
	t.Helper()
	NewWithT(t).Expect(json.Unmarshal([]byte(r.stdout), &results)).To(Succeed())
	return results
}

func TestFaultsRunSaysWhichSpecsCaughtEach(t *testing.T) {
	testkit.Long(t)
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "faults.json")
	r := egse(t, 0, "faults", "run", "window-tap-long:9", "seconds-wrap-early", "psd-gate-dead", "--out", file)
	g.Expect(r.stdout).To(MatchRegexp(`window-tap-long:9 +caught +\d+\n`))
	g.Expect(r.stdout).To(MatchRegexp(`psd-gate-dead +undetectable +that gate goes only to the PSD`))
	g.Expect(resultsOf(t, result{stdout: string(testkit.Read(t, file))}).Jobs).To(ContainElements(
		HaveField("FailedSpecs", ConsistOf("timing: delays the gate, and joins tags in the window, at every setting")),
		HaveField("FailedSpecs", ConsistOf(HavePrefix("soak: ")))))
	g.Expect(egse(t, 2, "faults", "run", "window-tap-lng").stderr).To(ContainSubstring("window-tap-long"))
}

func TestShardsOfANightMerge(t *testing.T) {
	testkit.Long(t)
	g, dir := NewWithT(t), t.TempDir()
	shard := func(which, seed string) string {
		out := filepath.Join(dir, which[:1]+seed)
		egse(t, 0, "nightly", "--out", out, "--shard", which, "--seed", seed, "--positions", "0", "--units", "1", "--soak", "70s")
		return out
	}
	first, second := shard("1/2", "7"), shard("2/2", "7")
	g.Expect(resultsOf(t, egse(t, 0, "nightly", "merge", second, first, "--json")).Jobs).To(ConsistOf(
		HaveField("Kind", nightly.Campaign), HaveField("Kind", nightly.Soak), HaveField("Kind", nightly.Healthy)))
	egse(t, 0, "verify", filepath.Join(first, "soak"))
	egse(t, 0, "replay", filepath.Join(first, "soak"))
	g.Expect(egse(t, 4, "nightly", "merge", first).stdout).To(ContainSubstring("1 of 2 shards"))
	g.Expect(egse(t, 2, "nightly", "merge", first, first).stderr).To(ContainSubstring("given already"))
	g.Expect(egse(t, 2, "nightly", "merge", first, shard("2/2", "8")).stderr).To(ContainSubstring("seed, options or number of shards differ"))
}

func TestAFailedRunHintsAtItsFault(t *testing.T) {
	testkit.Long(t)
	g := NewWithT(t)
	record, dir, r := run(t, 1, "--fault", "energy-bit-stuck:87", "--seed", "11")
	g.Expect(record.Hints).To(ContainElement(And(HaveField("Fault", "energy-bit-stuck"), HaveField("Channel", HaveValue(BeEquivalentTo(87%19))))))
	g.Expect(r.stdout).To(ContainSubstring("energy-bit-stuck"))
	g.Expect(string(testkit.Read(t, filepath.Join(dir, "report.html")))).To(MatchRegexp(`(?is)hint.*energy-bit-stuck`))
	record, _, _ = run(t, 0, "autotest")
	g.Expect(record.Hints).To(BeEmpty())
}
