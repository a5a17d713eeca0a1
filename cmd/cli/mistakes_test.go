package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestNoOutputSpoilsEvidenceOrTheBenchsFiles(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	_, dir, _ := run(t, 0, "autotest", "--focus", "dumps")
	config, profile := testkit.Write(t, "base.toml", "DelayPsd = 3"), testkit.Write(t, "profile.toml", "[hsl]\nfill = 0")
	bench := testkit.Write(t, "bench.toml", fmt.Sprintf("config = %q\nprofile = %q", config, profile))
	for path, cause := range map[string]string{
		filepath.Join(dir, "record.json"): "evidence folder", filepath.Join(dir, "new.hex"): "evidence folder",
		config: "named twice", profile: "named twice", t.TempDir(): "it is a folder",
	} {
		g.Expect(egse(t, 2, "acquire", "--bench", bench, "--stimulus", "none", "--seconds", "1", "--hk", path).stderr).To(ContainSubstring(cause))
	}
	egse(t, 2, "align", "--bench", bench, "--out", profile)
	egse(t, 0, "verify", dir)
	g.Expect(text(t, config) + text(t, profile)).To(Equal("DelayPsd = 3[hsl]\nfill = 0"))
}

func TestReplayWarnsOfABrokenSeal(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	_, dir, _ := run(t, 0, "autotest", "--focus", "dumps", "--unit", "SN04")
	g.Expect(egse(t, 0, "replay", dir).stderr).To(BeEmpty())
	record := filepath.Join(dir, "record.json")
	rewrite(t, record, []byte(strings.ReplaceAll(text(t, record), "SN04", "SN05")))
	g.Expect(egse(t, 0, "replay", dir).stderr).To(ContainSubstring("does not match its seal"))
}

func TestAnAbortedRunIsNoRegression(t *testing.T) {
	t.Parallel()
	_, whole, _ := run(t, 0, "autotest")
	_, aborted, _ := run(t, 3, "x-trickle", "autotest", "--timeout", "1ns")
	NewWithT(t).Expect(egse(t, 4, "compare", whole, aborted).stdout).To(And(ContainSubstring("NOT FINISHED IN B"), ContainSubstring("0 regressions")))
}

func TestVerifyCallsOnlyDamageDamage(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	key, allowed := newKey(t)
	_, stranger := newKey(t)
	_, signed, _ := run(t, 0, "autotest", "--focus", "dumps", "--sign", key)
	g.Expect(egse(t, 2, "verify", signed, "--allowed-signers", key+".pub").stderr).To(ContainSubstring(".pub:1"))
	g.Expect(egse(t, 1, "verify", signed, "--allowed-signers", stranger).stdout).To(ContainSubstring("NOT VOUCHED FOR"))
	g.Expect(os.Remove(filepath.Join(signed, "SHA256SUMS.sig"))).To(Succeed())
	g.Expect(egse(t, 1, "verify", signed, "--allowed-signers", allowed).stdout).To(ContainSubstring("NOT VOUCHED FOR"))
	g.Expect(egse(t, 2, "verify", t.TempDir()).stderr).To(ContainSubstring("not an evidence folder"))
}

func TestSlipsGetAHint(t *testing.T) {
	t.Parallel()
	for line, hint := range map[string]string{
		"run --bench COM3": "serial:COM3?", "run --monitor 127.0.0.1:9000": "--monitor=127.0.0.1:9000?",
		"acquire --stimulus . --seconds 1": ". is a folder", "completion bsh": "did you mean",
	} {
		NewWithT(t).Expect(egse(t, 2, strings.Fields(line)...).stderr).To(ContainSubstring(hint))
	}
}

func TestTheShellCompletesNames(t *testing.T) {
	t.Parallel()
	for line, offer := range map[string]string{
		"run tim": "timing\n", "run --fault win": "window-short\t", "faults run win": "window-short\t", "tm decode --format h": "hessi\n",
	} {
		NewWithT(t).Expect(egse(t, 0, strings.Fields("__complete "+line)...).stdout).To(ContainSubstring(offer))
	}
}
