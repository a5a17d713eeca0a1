package folder

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestEveryChangeToAFolderIsNamed(t *testing.T) {
	g, random := NewWithT(t), rand.New(rand.NewPCG(1, 1))
	dir, key := filepath.Join(t.TempDir(), "e"), filepath.Join(t.TempDir(), "key")
	g.Expect(os.CopyFS(dir, os.DirFS(sample("evidence-v1")))).To(Succeed())
	keygen := exec.CommandContext(t.Context(), testkit.Tool(t, "ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", key)
	g.Expect(keygen.Run()).To(Succeed())
	g.Expect(sign(t.Context(), key, filepath.Join(dir, SumsFile), filepath.Join(dir, SignatureFile))).To(Succeed())
	allowed := testkit.Write(t, "allowed", "bench@example.org "+string(testkit.Read(t, key+".pub")))
	complaints := func(allowed string) string {
		v, err := Verify(t.Context(), dir, allowed)
		g.Expect(err).NotTo(HaveOccurred())
		return fmt.Sprint(v.Problems, v.Unvouched)
	}

	files, _ := os.ReadDir(dir)
	g.Expect(files).To(HaveLen(8))
	for _, f := range files {
		path := filepath.Join(dir, f.Name())
		sound := testkit.Read(t, path)
		for _, at := range []int{0, len(sound) - 1, random.IntN(len(sound)), random.IntN(len(sound)), 43} {
			flipped := bytes.Clone(sound)
			flipped[at] ^= 1 << random.IntN(8)
			g.Expect(os.WriteFile(path, flipped, 0o600)).To(Succeed())
			g.Expect(complaints("")).To(ContainSubstring(f.Name()))
		}
		g.Expect(os.Remove(path)).To(Succeed())
		g.Expect(complaints(allowed)).To(ContainSubstring("missing: " + f.Name()))
		g.Expect(os.WriteFile(path, sound, 0o600)).To(Succeed())
	}
	g.Expect(complaints(allowed)).To(Equal("[]"))
}
