//go:build unix

package cli_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func TestAKilledRunIsRecoveredAndIsNeverAPass(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	for seed := range testkit.Repeats(3, 50) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			g, random := NewWithT(t), rand.New(rand.NewPCG(uint64(seed), 2))
			// The last spec takes seconds, so the run cannot finish first.
			r := start(t, nil, "configuration", "autotest", "hsl-error", "x-load")
			r.await(t, append([]string{"Running"}, fmt.Sprintf(" %d/", 1+random.IntN(26)))[min(seed%10, 1)])
			time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
			g.Expect(r.Process.Kill()).To(Succeed())
			_ = r.Wait()
			egse(t, 1, "verify", r.dir)
			g.Expect(filepath.Join(r.dir, "record.json")).NotTo(BeAnExistingFile())

			if seed%2 == 0 { // A power cut can also leave a torn line and a torn block.
				for _, name := range []string{"journal.jsonl", "links.pcapng"} {
					path := filepath.Join(r.dir, name)
					rewrite(t, path, append(testkit.Read(t, path), make([]byte, 1+random.IntN(5000))...))
				}
			}
			egse(t, 4, "recover", r.dir)
			egse(t, 0, "verify", r.dir)
			egse(t, 0, "replay", r.dir)
			record := recordIn(t, r.dir)
			g.Expect(record.Verdict).To(Equal(evidence.Incomplete))
			g.Expect(evidence.Tally(record.Specs)[evidence.Passed]).To(BeNumerically(">=", strings.Count(r.transcript.String(), " passed ")))
			g.Expect(junitIn(t, r.dir).Errors).To(BeNumerically(">", 0))
			g.Expect(text(t, filepath.Join(r.dir, "report.html"))).To(ContainSubstring("<title>INCOMPLETE"))
		})
	}
}

func TestTrafficReachesTheDiskDuringASpec(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	g, r := NewWithT(t), underLoad(t, serve(t))
	g.Expect(egse(t, 2, "recover", r.dir).stderr).To(ContainSubstring("still going"))
	time.Sleep(time.Second)
	g.Expect(r.Process.Kill()).To(Succeed())
	_ = r.Wait()
	egse(t, 4, "recover", r.dir)
	record := recordIn(t, r.dir)
	// The load was announced after the settling and one second more.
	g.Expect(record.Frames - record.Specs[0].Frames.First).To(BeNumerically(">", 3*8+5))
	tool(t, r.dir, nil, "tshark", "-r", "links.pcapng")
	g.Expect(egse(t, 0, "recover", r.dir).stdout).To(ContainSubstring("nothing to recover"))
}

func TestAFullDiskStopsTheRunSafely(t *testing.T) {
	t.Parallel()
	g, disk := NewWithT(t), t.TempDir()
	// The small disk is mounted in a namespace of the command's own, so it goes with it.
	if err := exec.CommandContext(t.Context(), testkit.Tool(t, "unshare"), "-rm", "true").Run(); err != nil {
		testkit.Missing(t, "support for user namespaces")
	}
	kept := filepath.Join(t.TempDir(), "kept")
	c := command(t, "run", "x-load", "--out", filepath.Join(disk, "out"))
	c.Args = append([]string{"unshare", "-rm", "sh", "-c", `mount -t tmpfs -o size=10m none "$DISK" && "$@"; status=$?; cp -r "$DISK/out" "$KEPT"; exit $status`, "sh"}, c.Args...)
	c.Path, c.Env = testkit.Tool(t, "unshare"), append(c.Env, "DISK="+disk, "KEPT="+kept)
	g.Expect(finish(t, c, 3).stdout).To(ContainSubstring("ABORTED: the disk is full"))
	g.Expect(recordIn(t, kept).Safe).To(BeTrue())
	egse(t, 0, "verify", kept)
	g.Expect(os.ReadDir(disk)).To(BeEmpty())
}

func rewrite(t *testing.T, path string, data []byte) {
	t.Helper()
	NewWithT(t).Expect(os.WriteFile(path, data, 0o600)).To(Succeed())
}
