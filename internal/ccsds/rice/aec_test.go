package rice_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/ccsds/rice"
	"example.com/egse/internal/testkit"
)

// aec runs libaec's program at SPI's settings, and returns its output and its user CPU time.
func aec(tb testing.TB, input []byte, flags ...string) ([]byte, time.Duration) {
	tb.Helper()
	source := testkit.Write(tb, "source", string(input))
	result := filepath.Join(filepath.Dir(source), "result")
	flags = append(flags, "-n", "16", "-j", "16", "-r", "128", source, result)
	command := exec.CommandContext(tb.Context(), testkit.Tool(tb, "aec"), flags...)
	said, err := command.CombinedOutput()
	NewWithT(tb).Expect(err).NotTo(HaveOccurred(), "%s", said)
	return testkit.Read(tb, result), command.ProcessState.UserTime()
}

func TestAgreesWithAec(t *testing.T) {
	for _, length := range []int{4096, 832, 2432, 1, 2049, 1003, 200_000} {
		for name, samples := range tables(seeded(uint64(length)), length) {
			t.Run(fmt.Sprint(name, " of ", length), func(t *testing.T) {
				g := NewWithT(t)
				plain := bigEndian(samples)
				ours, bits := rice.Encode(nil, samples)
				theirs, _ := aec(t, plain, "-m")
				// Options can tie, so the codes may differ, but not their lengths.
				g.Expect(expectDecodes(g, theirs, samples)).To(Equal(bits))

				// Not knowing the length, aec goes on to the end of the block or segment.
				decoded, _ := aec(t, ours, "-m", "-d")
				g.Expect(len(decoded)).To(BeNumerically(">=", len(plain)))
				g.Expect(decoded[:len(plain)]).To(Equal(plain))
			})
		}
	}
}
