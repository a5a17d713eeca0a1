package emulator_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func Example() {
	box, _ := emulator.New(emulator.Options{Powered: true})
	reply, _ := egse.New(box, lsl.DefaultProfile()).Read(context.Background(), lsl.SummaryBlock)
	fmt.Printf("% X\n", []byte(reply))
	// Output: 80 00 00 00 00 80
}

func TestLateAndMalformedRequestsAreErrors(t *testing.T) {
	g := NewWithT(t)
	box, _ := emulator.New(emulator.Options{})
	g.Expect(box.Next(t.Context())).To(Equal(hw.Tick{Frame: 1}))
	for _, r := range []hw.Request{
		hw.Play{At: 1}, hw.Exchange{At: 1}, hw.Capture{Words: lsl.MaxTransfer + 1},
		hw.Play{At: 2, Pulses: []stimulus.Pulse{{Line: stimulus.Lines, Width: 1}}},
		hw.Play{At: 2, Pulses: []stimulus.Pulse{{Start: 2, Width: 1}, {Start: 1, Width: 1}}},
	} {
		g.Expect(box.Send(r)).NotTo(Succeed(), "%+v", r)
	}
}

func TestAPositionTellsItsChannel(t *testing.T) {
	const none = -1
	for _, c := range []struct {
		name       string
		n, channel int
	}{
		{"tag-counter-stuck", 7, 7}, {"tag-counter-stuck", 19, none}, {"tag-delay-tap", 3*19 + 5, 5},
		{"line-dead", int(stimulus.Sat(4)), 4}, {"line-dead", int(stimulus.PSD), none},
		{"register-bit-stuck", 0, none}, {"register-bit-stuck", 2 * (3 + 11), 11},
		{"channels-swapped", 2, none}, {"window-short", 0, none},
	} {
		faults := emulator.Faults()
		d, ok := faults[slices.IndexFunc(faults, func(f emulator.Fault) bool { return f.Name == c.name })].Channel(c.n)
		if ok != (c.channel != none) || ok && int(d) != c.channel {
			t.Errorf("%s:%d gives %d, %t", c.name, c.n, d, ok)
		}
	}
}

// This is the harness and the emulator with no output, for profiling.
func BenchmarkFlight(b *testing.B) {
	box, _ := emulator.New(emulator.Options{Powered: true})
	dpe := egse.New(box, lsl.DefaultProfile())
	NewWithT(b).Expect(dpe.Start(b.Context(), false)).To(Succeed())
	const seconds = 100
	for b.Loop() {
		NewWithT(b).Expect(dpe.Acquire(b.Context(), egse.Plan{Config: lsl.DefaultConfig(), Stimulus: stimulus.Flight(1), Seconds: seconds})).To(Succeed())
	}
	b.ReportMetric(float64(b.N*seconds)/b.Elapsed().Seconds(), "x-real-time")
}
