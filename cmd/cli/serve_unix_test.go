//go:build unix

package cli_test

import (
	"bytes"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	dpe "example.com/egse/egse"
	"example.com/egse/hw/serial"
	"example.com/egse/hw/wire"
	"example.com/egse/lsl"
)

// served is an egse emulate process.
type served struct {
	*exec.Cmd
	address string
}

func serve(tb testing.TB, args ...string) served {
	tb.Helper()
	s := served{Cmd: command(tb, append([]string{"emulate", "--pty"}, args...)...)}
	addresses, err := startServing(s.Cmd)
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	s.address = addresses[0]
	return s
}

// mode asks the unit, without commanding it.
func (s served) mode(tb testing.TB) lsl.Mode {
	tb.Helper()
	box, err := serial.Open(tb.Context(), strings.TrimPrefix(s.address, "serial:"), 0, wire.Options{})
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	defer box.Close()
	block, err := dpe.New(box, lsl.DefaultProfile()).Read(tb.Context(), lsl.SummaryBlock)
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	var h lsl.Housekeeping
	h.Read(block)
	return h.Summary.Mode
}

// transcript is what a process has printed so far.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.Write(p)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

func (t *transcript) await(tb testing.TB, text string) {
	tb.Helper()
	NewWithT(tb).Eventually(t.String, time.Minute, 5*time.Millisecond).Should(ContainSubstring(text))
}

// running is an egse run that is under way.
type running struct {
	*exec.Cmd
	*transcript
	dir string
}

func start(tb testing.TB, stdin io.Reader, args ...string) running {
	tb.Helper()
	r := running{dir: filepath.Join(tb.TempDir(), "out"), transcript: new(transcript)}
	r.Cmd = command(tb, append([]string{"run", "--out", r.dir}, args...)...)
	r.Stdin, r.Stdout, r.Stderr = stdin, r.transcript, r.transcript
	NewWithT(tb).Expect(r.Start()).To(Succeed())
	return r
}

// underLoad starts a run, and returns when the unit is in OPER with pulses playing.
func underLoad(tb testing.TB, s served) running {
	tb.Helper()
	r := start(tb, nil, "x-trickle", "--bench", s.address)
	r.await(tb, loaded)
	return r
}

func (r running) ends(tb testing.TB, status int) {
	tb.Helper()
	_ = r.Wait()
	NewWithT(tb).Expect(r.ProcessState.ExitCode()).To(Equal(status), tail(r.transcript.String()))
}
