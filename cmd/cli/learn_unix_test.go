//go:build unix

package cli_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

// strangeUnit serves, as hardware, a unit whose profile differs from the built-in one.
func strangeUnit(t *testing.T, difference string) (address string) {
	t.Helper()
	unit := testkit.Write(t, "unit.toml", fmt.Sprintf("profile = %q", testkit.Write(t, "profile.toml", difference)))
	return serve(t, "--speed", "1000", "--as-hardware", "--bench", unit).address
}

func acquireFrom(t *testing.T, status int, bench string, args ...string) result {
	t.Helper()
	return egse(t, status, append([]string{"acquire", "--bench", bench, "--allow-unconfirmed", "--stimulus", "flight", "--seconds", "2"}, args...)...)
}

func TestFirstContactWithOtherMarkers(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g, dir := NewWithT(t), t.TempDir()
	capture, learnt := filepath.Join(dir, "capture.bin"), filepath.Join(dir, "learnt.toml")
	address := strangeUnit(t, "[hsl]\nse = 0x5E5E\nme = 0x3E00\npe = 0x9E01\nsp = 0xC0E0\nfill = 0\nbyte_order = 'little'")
	g.Expect(acquireFrom(t, 4, address, "--hsl", capture).stderr).To(And(ContainSubstring("[hsl]"), ContainSubstring("egse hsl learn "+capture)))
	_, _, out := run(t, 4, "events", "--focus", "sorts objects", "--bench", address, "--unit", "EM", "--allow-unconfirmed")
	g.Expect(out.stdout).To(ContainSubstring("egse hsl learn"))

	g.Expect(egse(t, 0, "hsl", "learn", capture, "--out", learnt).stdout).To(And(ContainSubstring("4096 words"), ContainSubstring("0xC0E0")))
	g.Expect(egse(t, 0, "hsl", "learn", capture).stdout).To(Equal(text(t, learnt)))
	egse(t, 0, "hsl", "decode", "--length", "4096", "--profile", learnt, capture)
	acquireFrom(t, 0, testkit.Write(t, "bench.toml", fmt.Sprintf("profile = %q\n[[box]]\naddress = %q", learnt, address)))
}

func TestAcquireNamesTheCommandAssumptionThatIsWrong(t *testing.T) {
	for entry, difference := range map[string]string{"[mode]": "code = 0x11", "[checksum]": "command = 'sum'"} {
		t.Run(entry[1:len(entry)-1], func(t *testing.T) {
			t.Parallel()
			stderr := acquireFrom(t, 4, strangeUnit(t, entry+"\n"+difference)).stderr
			NewWithT(t).Expect(stderr).To(ContainSubstring(entry + " in the interface profile is likely wrong"))
		})
	}
}

func TestLearnTellsItsOutcomesApart(t *testing.T) {
	t.Parallel()
	g, out := NewWithT(t), filepath.Join(t.TempDir(), "learnt.toml")
	idle := testkit.Write(t, "idle.bin", strings.Repeat("\xFF", 999))
	g.Expect(egse(t, 1, "hsl", "learn", idle, "--out", out).stderr).To(ContainSubstring("idle.bin: the line is idle"))
	g.Expect(out).NotTo(BeAnExistingFile())

	bare := testkit.Write(t, "bare.bin", strings.Repeat("SESESE\x00\x00\x00\x00\x00\x00\x00\x06\x00\x06\x00\x06", 4))
	g.Expect(egse(t, 4, "hsl", "learn", bare, "--out", out).stdout).To(ContainSubstring("cannot tell me, pe, sp, fill"))
	g.Expect(egse(t, 2, "hsl", "learn", bare, "--out", bare).stderr).To(ContainSubstring("named twice"))
}
