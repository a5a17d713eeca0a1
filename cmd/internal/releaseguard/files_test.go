package releaseguard

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

var everyFault = flag.Bool("every-fault", false, "replay the release's evidence of every fault, which takes 10 minutes")

// notFalse are the statuses of a replay that confirms evidence, or names the procedures that have changed since.
var notFalse = []int{0, 4}

// jsonKeys lists the paths of a document's keys.
func jsonKeys(t *testing.T, path string) map[string]bool {
	t.Helper()
	var document any
	NewWithT(t).Expect(json.Unmarshal(testkit.Read(t, path), &document)).To(Succeed())
	keys := map[string]bool{}
	var walk func(at string, value any)
	walk = func(at string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, inner := range value {
				keys[at+"."+key] = true
				walk(at+"."+key, inner)
			}
		case []any:
			for _, inner := range value {
				walk(at+"[]", inner)
			}
		}
	}
	walk("", document)
	return keys
}

func expectKeysKept(t *testing.T, released, current string) {
	t.Helper()
	kept := jsonKeys(t, current)
	for key := range jsonKeys(t, released) {
		if !kept[key] {
			t.Errorf("the key %s of %s was released, and is gone", key, filepath.Base(released))
		}
	}
}

func TestTheReleasesCampaignOpens(t *testing.T) {
	t.Parallel()
	released, current := programs(t)
	before, after := filepath.Join(t.TempDir(), "before"), filepath.Join(t.TempDir(), "after")
	released.succeed(t, "run", "--out", before)
	current.succeed(t, "run", "--out", after)
	current.succeed(t, "verify", before)
	current.run(t, notFalse, "replay", before)
	current.run(t, notFalse, "compare", before, after)
	expectKeysKept(t, filepath.Join(before, "record.json"), filepath.Join(after, "record.json"))
}

func TestTheReleasesEvidenceOfABrokenUnitIsNotCalledFalse(t *testing.T) {
	released, current := programs(t)
	faults := []string{"energy-bit-stuck", "window-short", "reply-sometimes-lost", "run-aborts", "cascade-cut-early", "delta-bit-stuck"}
	if *everyFault {
		faults = nil
		for line := range strings.Lines(released.succeed(t, "faults", "list")) {
			faults = append(faults, strings.Fields(line)[0])
		}
	}
	for _, fault := range faults {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join(t.TempDir(), "evidence")
			released.run(t, []int{0, 1, 3, 4}, "run", "--fault", fault, "--out", dir)
			current.run(t, notFalse, "replay", dir)
		})
	}
}

func TestTheReleasesBenchFilesOpen(t *testing.T) {
	t.Parallel()
	released, current := programs(t)
	bench := testkit.Write(t, "bench.toml", "version = 1\nprofile = \"profile.toml\"\nconfig = \"aligned.toml\"\n")
	profile, config := filepath.Join(filepath.Dir(bench), "profile.toml"), filepath.Join(filepath.Dir(bench), "aligned.toml")
	g := NewWithT(t)
	g.Expect(os.WriteFile(profile, []byte(released.succeed(t, "lsl", "profile")), 0o600)).To(Succeed())
	released.succeed(t, "align", "--out", config)

	encode := []string{"lsl", "encode", "--profile", profile, config}
	g.Expect(current.succeed(t, encode...)).To(Equal(released.succeed(t, encode...)))
	current.succeed(t, "run", "autotest", "--bench", bench, "--out", filepath.Join(t.TempDir(), "evidence"))
}

func TestTheReleasesNightlyResultsOpen(t *testing.T) {
	t.Parallel()
	released, current := programs(t)
	before, after := filepath.Join(t.TempDir(), "before.json"), filepath.Join(t.TempDir(), "after.json")
	released.succeed(t, "faults", "run", "window-short", "--out", before)
	current.succeed(t, "nightly", "merge", before, "--out", after)
	expectKeysKept(t, before, after)
}
