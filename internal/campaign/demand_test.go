package campaign_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/box/boxproto"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// busiest is the most that any frame has asked of a box, and the frames that did.
type busiest struct {
	pulses, bytes     int
	pulsesAt, bytesAt hw.Frame
}

func (b *busiest) add(play hw.Play) {
	if len(play.Pulses) > b.pulses {
		b.pulses, b.pulsesAt = len(play.Pulses), play.At
	}
	if bytes := boxproto.PulseBytes(play.Pulses); bytes > b.bytes {
		b.bytes, b.bytesAt = bytes, play.At
	}
}

// metered is a box that notes its busiest frames, other than those of the flight load itself.
type metered struct {
	hw.Box
	busiest
}

func (m *metered) Send(request hw.Request) error {
	if play, ok := request.(hw.Play); ok && !strings.HasPrefix(play.Recipe, "flight") {
		m.add(play)
	}
	return m.Box.Send(request)
}

func TestNoFrameAsksMoreOfABoxThanTheFlightLoad(t *testing.T) {
	testkit.Long(t)
	g := NewWithT(t)
	var flight busiest
	source := stimulus.Flight(1)
	for range 20 * lsl.FramesPerSecond {
		pulses, err := source.Next(nil)
		g.Expect(err).NotTo(HaveOccurred())
		flight.add(hw.Play{Pulses: pulses})
	}
	box := &metered{Box: emulated(t, emulator.Options{})}
	record := campaigntest.Run(t, campaigntest.New(box, builtIn(t)...))

	specAt := func(frame hw.Frame) string {
		for _, s := range record.Specs {
			if frame <= s.Frames.Last {
				return s.Title()
			}
		}
		return "no spec"
	}
	t.Logf("the flight load: %+v; the campaign: %+v", flight, box.busiest)
	g.Expect(box.pulses).To(BeNumerically("<=", flight.pulses), "pulses in a frame of %s", specAt(box.pulsesAt))
	g.Expect(box.bytes).To(BeNumerically("<=", flight.bytes), "bytes in a frame of %s", specAt(box.bytesAt))
}
