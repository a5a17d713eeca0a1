package folder

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence/report"
	"example.com/egse/internal/testkit"
)

func sample(name ...string) string {
	return testkit.Root(append([]string{"cmd", "cli", "testdata"}, name...)...)
}

// The sums cover the other files, but nothing covers these two except their own strictness.
func TestAFlippedBitInTheSumsOrTheSignatureIsCaught(t *testing.T) {
	g, dir, key := NewWithT(t), filepath.Join(t.TempDir(), "e"), filepath.Join(t.TempDir(), "key")
	g.Expect(os.CopyFS(dir, os.DirFS(sample("evidence-v1")))).To(Succeed())
	flipEach := func(name string, stride int) {
		path := filepath.Join(dir, name)
		sound := testkit.Read(t, path)
		for bit := 0; bit < 8*len(sound); bit += stride {
			flipped := bytes.Clone(sound)
			flipped[bit/8] ^= 1 << (bit % 8)
			g.Expect(os.WriteFile(path, flipped, 0o600)).To(Succeed())
			g.Expect(Verify(t.Context(), dir, "")).To(HaveField("Problems", Not(BeEmpty())), "bit %d of %s", bit, name)
		}
		g.Expect(os.WriteFile(path, sound, 0o600)).To(Succeed())
		g.Expect(Verify(t.Context(), dir, "")).To(HaveField("Problems", BeEmpty()))
	}
	stride := testkit.Repeats(61, 1)
	if testing.Short() {
		stride = 61
	}
	flipEach(SumsFile, stride)
	g.Expect(exec.CommandContext(t.Context(), testkit.Tool(t, "ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", key).Run()).To(Succeed())
	g.Expect(sign(t.Context(), key, filepath.Join(dir, SumsFile), filepath.Join(dir, SignatureFile))).To(Succeed())
	flipEach(SignatureFile, stride+4) // Each of these runs ssh-keygen.
}

func FuzzJournal(f *testing.F) {
	f.Add(testkit.Read(f, sample("journal-v1", journalFile)))
	f.Fuzz(func(t *testing.T, journal []byte) {
		if r, err := readJournal(testkit.Write(t, journalFile, string(journal))); err == nil {
			g := NewWithT(t)
			g.Expect([]error{report.WriteHTML(io.Discard, r), report.WriteMatrix(io.Discard, r), r.WriteJUnit(io.Discard)}).To(HaveEach(Succeed()))
		}
	})
}

func FuzzSums(f *testing.F) {
	f.Add(string(testkit.Read(f, sample("evidence-v1", SumsFile))))
	f.Fuzz(func(t *testing.T, sums string) {
		canonical([]byte(sums))
		NewWithT(t).Expect(Verify(t.Context(), filepath.Dir(testkit.Write(t, SumsFile, sums)), "")).To(HaveField("Problems", Not(BeEmpty())))
	})
}
