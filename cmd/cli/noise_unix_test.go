//go:build unix

package cli_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/box/boxserver"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

type harm int

const (
	flip harm = iota
	drop
	delay
	insert
	harms
)

// cable harms the bytes in one direction, now and then.
type cable struct {
	random *rand.Rand
	harm   harm
	odds   int // One in so many pieces is harmed.
}

func (c cable) carry(data []byte) []byte {
	if c.odds == 0 || len(data) == 0 || c.random.IntN(c.odds) != 0 {
		return data
	}
	at := c.random.IntN(len(data))
	switch data = slices.Clone(data); c.harm {
	case flip:
		data[at] ^= 1 << c.random.IntN(8)
	case drop:
		data = slices.Delete(data, at, min(at+1+c.random.IntN(100), len(data)))
	case delay:
		time.Sleep(time.Duration(c.random.IntN(1500)) * time.Millisecond)
	default: // Noise while the line is idle.
		if end := len(data) - 1; end > 0 && data[end] == 0 && data[end-1] != 0 {
			data = append(data, 0x55, 0xAA)
		}
	}
	return data
}

type noisy struct {
	io.ReadWriter
	up, down cable
}

func (n noisy) Read(p []byte) (int, error) {
	count, err := n.ReadWriter.Read(p[:max(len(p)-2, 1)])
	return copy(p, n.up.carry(p[:count])), err
}

func (n noisy) Write(p []byte) (int, error) {
	_, err := n.ReadWriter.Write(n.down.carry(p))
	return len(p), err
}

func TestNoiseNeverGivesAWrongVerdict(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	for seed := range testkit.Repeats(int(harms), 32) {
		kind, upwards, broken := harm(seed)%harms, seed/4%2 == 0, seed/8%2 == 0
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			g, options, right := NewWithT(t), emulator.Options{Powered: true}, evidence.Passed
			if broken {
				options.Faults, right = []string{"keep-se-ignored"}, evidence.Failed
			}
			hardware, _ := emulator.New(options)
			terminal, err := boxserver.OpenTerminal()
			g.Expect(err).NotTo(HaveOccurred())
			t.Cleanup(func() { terminal.Close() })
			stream, c := noisy{ReadWriter: terminal}, cable{rand.New(rand.NewPCG(uint64(seed), 0)), kind, []int{300, 300, 400, 20}[kind]}
			if upwards {
				stream.up = c
			} else {
				stream.down = c
			}
			info := hw.Info{Model: "noisy", Functions: hw.AllFunctions, Emulated: true, PulseBuffer: 1 << 20}
			go boxserver.Serve(t.Context(), hardware, 1000, boxserver.Port{Stream: stream, Info: info}) //nolint:errcheck // It ends with the test.

			r := start(t, nil, "events", "--focus", "keeps only the classes", "--bench", "serial:"+terminal.Port())
			_ = r.Wait()
			record := recordIn(t, r.dir)
			egse(t, 0, "replay", r.dir)
			g.Expect(record.Verdict).To(BeElementOf(right, evidence.BenchFault), r.transcript.String())
			g.Expect(record.Specs[0].Outcome).To(BeElementOf(right, evidence.BenchFault, evidence.NotRun))
			if kind == insert {
				g.Expect(record.Verdict).To(Equal(right))
				g.Expect(record.Anomalies).To(ContainElement(HaveField("Text", ContainSubstring("recovered"))))
			}
		})
	}
}
