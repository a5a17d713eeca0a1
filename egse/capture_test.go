package egse_test

import (
	"context"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
)

// firstClock notes the frames of the last reply before the first transfer, and of that transfer.
type firstClock struct {
	hw.Box
	replied, clocked hw.Frame
}

func (f *firstClock) Next(ctx context.Context) (hw.Report, error) {
	report, err := f.Box.Next(ctx)
	if reply, ok := report.(hw.Reply); ok && f.clocked == 0 {
		f.replied = reply.Sent
	}
	if packet, ok := report.(hw.Packet); ok && f.clocked == 0 {
		f.clocked = packet.Frame
	}
	return report, err
}

func TestTheHSLClockStartsInARunsFirstFrame(t *testing.T) {
	for _, startFrames := range []uint8{1, 3} {
		g, profile := NewWithT(t), lsl.DefaultProfile()
		profile.Mode.StartFrames = startFrames
		unit, err := emulator.New(emulator.Options{Powered: true, Profile: profile})
		g.Expect(err).NotTo(HaveOccurred())
		box := &firstClock{Box: unit}
		dpe := egse.New(box, profile)
		g.Expect(dpe.Start(t.Context(), false)).To(Succeed())
		g.Expect(dpe.Acquire(t.Context(), egse.Plan{Config: lsl.DefaultConfig(), Seconds: 1})).To(Succeed())
		g.Expect(box.clocked - box.replied).To(Equal(hw.Frame(startFrames)))
	}
}
