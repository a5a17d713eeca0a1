package psd

import (
	"io"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// repeating plays the same frame for ever.
type repeating struct {
	pulses []stimulus.Pulse
	err    error
}

func (r *repeating) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	return append(dst, r.pulses...), r.err
}

func processedTag(d lsl.Detector) stimulus.Pulse { return stimulus.PSDTag(hsl.ID(true, 0, d)) }

// oneEventAFrame gives frame n the label n + 1.
func oneEventAFrame() *Feed {
	return NewFeed(&repeating{pulses: []stimulus.Pulse{processedTag(0)}}, NewUnit(1))
}

func play(g Gomega, f *Feed, frames int) {
	for range frames {
		g.Expect(f.Next(nil)).Error().NotTo(HaveOccurred())
	}
}

func labels(events []Event) (list []uint16) {
	for _, e := range events {
		list = append(list, e.ID.Label())
	}
	return list
}

func TestFeedChangesOnlyLabels(t *testing.T) {
	g := NewWithT(t)
	plain, feed := stimulus.Flight(1), NewFeed(stimulus.Flight(1), NewUnit(1))
	label, outcomes := uint16(0), map[string]int{}
	for frame := range 80 {
		want, err := plain.Next(nil)
		g.Expect(err).NotTo(HaveOccurred())
		var wantIDs, gotIDs []hsl.Word
		for i, p := range want {
			if p.Line == stimulus.PSD {
				label++
				if want[i].Word = hsl.ID(p.Word.Processed(), label, p.Word.Detector()); p.Word.Processed() {
					wantIDs = append(wantIDs, want[i].Word)
				}
			}
		}
		got, err := feed.Next(nil)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(slices.Equal(got, want)).To(BeTrue(), "frame %d", frame)
		for _, e := range feed.Take(frame) {
			gotIDs = append(gotIDs, e.ID)
			if code, rejected := e.Science.Rejection(); rejected {
				outcomes[code.Error()]++
			} else if e.Science.Multiple() {
				outcomes["multiple"]++
			} else {
				outcomes["single"]++
			}
		}
		g.Expect(gotIDs).To(Equal(wantIDs))
	}
	t.Log(outcomes)
	g.Expect(label).To(BeNumerically(">", 1024))
	g.Expect(outcomes["single"]).To(BeNumerically(">", 400))
	g.Expect(outcomes["multiple"]).To(BeNumerically(">", 250))
}

func TestFeedFindsTheEnergy(t *testing.T) {
	g := NewWithT(t)
	tag := func(d lsl.Detector, channel uint16, micros time.Duration) stimulus.Pulse {
		return stimulus.Tag(d, hsl.Energy(channel, false)).After(micros * time.Microsecond)
	}
	psd := processedTag(3).After(10 * time.Microsecond)
	meant := stimulus.KeV(hsl.Energy(8000, false))
	for name, c := range map[string]struct {
		keV    float64
		pulses []stimulus.Pulse
	}{
		"before":         {meant, []stimulus.Pulse{tag(3, 8000, 5), tag(4, 2000, 10), psd}},
		"after":          {meant, []stimulus.Pulse{psd, tag(3, 8000, 15)}},
		"nearer before":  {meant, []stimulus.Pulse{tag(3, 8000, 9), psd, tag(3, 2000, 12)}},
		"nearer after":   {meant, []stimulus.Pulse{tag(3, 2000, 7), psd, tag(3, 8000, 11)}},
		"too far":        {500, []stimulus.Pulse{tag(3, 8000, 4), psd, tag(3, 8000, 16)}},
		"without a word": {500, []stimulus.Pulse{tag(3, 8000, 10).WithoutWord(), psd}},
		"detector 19":    {500, []stimulus.Pulse{stimulus.PSDTag(1), processedTag(19)}},
	} {
		feed := NewFeed(&repeating{pulses: c.pulses}, poweredUp(1))
		play(g, feed, 1)
		events := feed.Take(0)
		g.Expect(events).To(HaveLen(1), name)
		g.Expect(events[0].Curve[0]).To(BeNumerically("~", c.keV/5, 0.5), name)
	}
}

func TestFeedLeavesAloneWhatIsNotItsOwn(t *testing.T) {
	g := NewWithT(t)
	earlier, silent := processedTag(1), processedTag(2).WithoutWord()
	source := &repeating{err: io.ErrUnexpectedEOF}
	feed := NewFeed(source, NewUnit(1))
	g.Expect(feed.Next(nil)).Error().To(MatchError(io.ErrUnexpectedEOF))
	g.Expect(feed.Take(0)).To(BeNil())

	*source = repeating{pulses: []stimulus.Pulse{silent, stimulus.PSDTag(hsl.ID(false, 77, 5))}}
	g.Expect(feed.Next([]stimulus.Pulse{earlier})).To(Equal([]stimulus.Pulse{earlier, silent, stimulus.PSDTag(hsl.ID(false, 1, 5))}))
	g.Expect(feed.Take(0)).To(And(BeEmpty(), Not(BeNil())))
}

func TestTake(t *testing.T) {
	g, feed := NewWithT(t), oneEventAFrame()
	play(g, feed, 10)
	g.Expect(feed.Take(-1)).To(BeNil())
	g.Expect(feed.Take(10)).To(BeNil())
	g.Expect(labels(feed.Take(4))).To(Equal([]uint16{5}))
	g.Expect(feed.Take(3)).To(BeNil())

	held := feed.Take(4)
	play(g, feed, 190)
	g.Expect(labels(held)).To(Equal([]uint16{5}))
	g.Expect(feed.Take(135)).To(BeNil())
	g.Expect(labels(feed.Take(136))).To(Equal([]uint16{137}))
	g.Expect(labels(feed.Take(199))).To(Equal([]uint16{200}))
}

func TestFeedWithoutTakeStaysFlat(t *testing.T) {
	g, feed := NewWithT(t), oneEventAFrame()
	play(g, feed, 2*keptFrames)
	pulses := make([]stimulus.Pulse, 0, 1)
	g.Expect(testing.AllocsPerRun(1, func() {
		for range 1000 {
			pulses, _ = feed.Next(pulses[:0])
		}
	})).To(BeZero())
}

func TestNextAndTakeRunTogether(t *testing.T) {
	g, feed, played := NewWithT(t), oneEventAFrame(), make(chan error, 10)
	go func() {
		defer close(played)
		for range 500 {
			_, err := feed.Next(nil)
			played <- err
		}
	}()
	frame := 0
	for err := range played {
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(labels(feed.Take(frame))).To(Equal([]uint16{uint16(frame + 1)}))
		frame++
	}
}

func TestSeeded(t *testing.T) {
	g := NewWithT(t)
	unseeded := oneEventAFrame()
	g.Expect(unseeded.Seeded()).To(BeIdenticalTo(unseeded))

	u := NewUnit(9)
	u.Trigger(0, 500, false)
	feed := NewFeed(stimulus.Flight(2), u)
	seeded, ok := feed.Seeded().(stimulus.Seeded)
	g.Expect(ok).To(BeTrue())
	g.Expect(seeded.Next(nil)).NotTo(BeEmpty())
	g.Expect(seeded.Recipe()).To(Equal("psd v1 seed 9 after label 1 over flight v1 seed 2"))
	g.Expect(feed.Take(0)).NotTo(BeEmpty())
}

// BenchmarkFeed times one frame of the flight load, without the cost of drawing it.
func BenchmarkFeed(b *testing.B) {
	pulses, err := stimulus.Flight(1).Next(nil)
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	feed := NewFeed(&repeating{pulses: slices.Clone(pulses)}, NewUnit(1))
	events := 0
	for frame := 0; b.Loop(); frame++ {
		pulses, _ = feed.Next(pulses[:0])
		events = len(feed.Take(frame))
	}
	b.ReportMetric(float64(len(pulses)), "pulses")
	b.ReportMetric(float64(events), "events")
}
