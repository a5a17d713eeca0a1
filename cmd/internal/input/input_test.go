package input

import (
	"fmt"
	"io"
	"os"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestAPipeCanBeReadTwiceAndLeavesNoFile(t *testing.T) {
	g := NewWithT(t)
	r, w, err := os.Pipe()
	g.Expect(err).NotTo(HaveOccurred())
	fmt.Fprint(w, "pulses")
	w.Close()
	f, err := Seekable("-", r)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(f.Label).To(Equal(StdinName))
	for range 2 {
		g.Expect(io.ReadAll(f)).To(BeEquivalentTo("pulses"))
		g.Expect(f.Seek(0, io.SeekStart)).To(BeZero())
	}
	g.Expect(f.Close()).To(Succeed())
	g.Expect(f.Name()).NotTo(BeAnExistingFile())
}

func TestAFileOutlivesItsUse(t *testing.T) {
	g := NewWithT(t)
	path := testkit.Write(t, "pulses.csv", "pulses")
	f, err := Seekable(path, nil)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(f.Close()).To(Succeed())
	g.Expect(path).To(BeAnExistingFile())
}
