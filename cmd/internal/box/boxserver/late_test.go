package boxserver_test

import (
	"net"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/box/boxserver"
	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/hw/wire"
	"example.com/egse/lsl"
)

// A frame's pulses take dozens of messages, and the box faults each one that is late.
func TestSafingOutlastsABurstOfLateRequests(t *testing.T) {
	g, ctx := NewWithT(t), t.Context()
	hardware, err := emulator.New(emulator.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	near, far := net.Pipe()
	go func() { _ = boxserver.Serve(ctx, hardware, 1000, boxserver.Port{Stream: far, Info: hardware.Info()}) }()
	box, err := wire.Open(ctx, near, wire.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	defer box.Close()
	dpe := egse.New(box, lsl.DefaultProfile())
	g.Expect(dpe.Start(ctx, true)).To(Succeed())

	for range 100 {
		g.Expect(box.Send(hw.Capture{At: 1, Words: 1})).To(Succeed())
	}
	var recoveries []string
	dpe.OnRecovery = func(r hw.Recovered) { recoveries = append(recoveries, r.What) }
	g.Expect(dpe.Safe(ctx)).To(Succeed())
	g.Expect(recoveries).To(ContainElement(ContainSubstring("came after its frame")))
}
