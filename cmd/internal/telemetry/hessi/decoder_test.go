package hessi_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	. "example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/internal/ccsds"
	"example.com/egse/internal/ccsds/coding"
	"example.com/egse/internal/testkit"
)

type log struct {
	frames  int
	packets map[ccsds.APID]int
	events  [][]Event // By packet.
	rates   []string
	gaps    []Gap
	errors  []error
}

func (l *log) Frame(*Frame)       { l.frames++ }
func (l *log) Packet(p *Packet)   { l.packets[p.APID]++ }
func (l *log) Events(e []Event)   { l.events = append(l.events, slices.Clone(e)) }
func (l *log) Fast(f *Fast)       { l.rates = append(l.rates, fmt.Sprint(*f)) }
func (l *log) Monitor(m *Monitor) { l.rates = append(l.rates, fmt.Sprint(*m)) }
func (l *log) Gap(g Gap)          { l.gaps = append(l.gaps, g) }
func (l *log) Error(err error)    { l.errors = append(l.errors, err) }

func decode(tb testing.TB, file []byte, nrzm bool) (*log, coding.Totals) {
	tb.Helper()
	l := &log{packets: map[ccsds.APID]int{}}
	totals, err := Decode(bytes.NewReader(file), Auto, nrzm, l)
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	return l, totals
}

// generate also tells which of the truth's event packets were in frames that slipped.
func generate(seed uint64, frames int, c coding.Channel) (truth *log, recording, bare []byte, slipped map[int]bool) {
	g := NewGenerator(seed)
	truth, slipped, c.Random = new(log), map[int]bool{}, rand.New(rand.NewPCG(seed, 0))
	g.Truth = truth
	for range frames {
		before := len(truth.events)
		frame, packet := g.Next()
		var slip bool
		if recording, slip = c.Append(recording, frame); slip && len(truth.events) > before {
			slipped[before] = true
		}
		bare = append(bare, packet...)
	}
	return truth, c.Flush(recording), bare, slipped
}

func TestEverythingComesBackThroughNoise(t *testing.T) {
	for seed := range uint64(8) {
		g, c := NewWithT(t), coding.Channel{BitErrors: 8e-4, NRZM: seed&1 != 0, Invert: seed&2 != 0}
		truth, recording, bare, _ := generate(seed, 150, c)
		fromFrames, totals := decode(t, recording, c.NRZM)
		fromPackets, _ := decode(t, bare, false)
		g.Expect(totals.Corrected).To(BeNumerically("~", 1300, 250))
		for _, got := range []*log{fromFrames, fromPackets} {
			g.Expect(got.errors).To(BeEmpty())
			g.Expect(got.gaps).To(BeEmpty())
			g.Expect(slices.EqualFunc(got.events, truth.events, slices.Equal) && slices.Equal(got.rates, truth.rates)).To(BeTrue(), "seed %d", seed)
		}
	}
}

// sameBarLostLiveTimes allows for a live time whose first pieces were in a lost packet.
func sameBarLostLiveTimes(got, sent Event) bool {
	if got.Live == NoLiveTime {
		sent.Live = NoLiveTime
	}
	return got == sent
}

func TestASlipCostsOnlyItsFrame(t *testing.T) {
	for seed := range uint64(8) {
		g, c := NewWithT(t), coding.Channel{BitErrors: 5e-4, Slips: 0.2, NRZM: seed&1 != 0, Invert: seed&2 != 0}
		truth, recording, _, slipped := generate(seed, 150, c)
		got, totals := decode(t, recording, c.NRZM)
		g.Expect(totals.Uncorrectable).To(BeNumerically(">", 10))
		g.Expect(got.gaps).To(ContainElements(HaveField("Counter", MasterCounter), HaveField("Counter", ChannelCounter), HaveField("Counter", PacketCounter)))
		for i, sent := range truth.events {
			if len(got.events) > 0 && slices.EqualFunc(got.events[0], sent, sameBarLostLiveTimes) {
				got.events = got.events[1:]
			} else {
				g.Expect(slipped).To(HaveKey(i), "seed %d", seed)
			}
		}
		g.Expect(got.events).To(BeEmpty())
	}
}

func TestHeavyNoiseInventsNothing(t *testing.T) {
	truth, recording, _, _ := generate(9, 200, coding.Channel{BitErrors: 6.5e-3})
	g := NewWithT(t)
	got, totals := decode(t, recording, false)
	g.Expect(totals.Frames + totals.Uncorrectable).To(Equal(200))
	g.Expect(min(totals.Frames, totals.Uncorrectable)).To(BeNumerically(">", 30))
	for _, events := range got.events {
		g.Expect(slices.ContainsFunc(truth.events, func(sent []Event) bool { return slices.EqualFunc(events, sent, sameBarLostLiveTimes) })).To(BeTrue())
	}
}

func TestDamagedPackets(t *testing.T) {
	_, _, bare, _ := generate(1, 12, coding.Channel{})
	const fifth = 4 * PacketSize
	for name, c := range map[string]struct {
		file         []byte
		events, gaps int
	}{
		"a late start":   {bare[500:], 10, 0},
		"an early end":   {bare[:len(bare)-1], 9, 0},
		"lost bytes":     {slices.Concat(bare[:fifth+100], bare[fifth+107:]), 9, 1},
		"a wrong length": {slices.Concat(bare[:fifth+4], []byte{0x44}, bare[fifth+5:]), 9, 1},
		"a repeat":       {slices.Concat(bare, bare[fifth:fifth+PacketSize]), 10, 0},
	} {
		got, _ := decode(t, c.file, false)
		NewWithT(t).Expect([]int{len(got.errors), len(got.events), len(got.gaps)}).To(Equal([]int{1, c.events, c.gaps}), name)
	}
}

func TestRealFilesOfOtherMissions(t *testing.T) {
	g := NewWithT(t)
	got, _ := decode(t, testkit.Read(t, testkit.Outside(t, "space-packets/cygnss-101.tlm")), false)
	g.Expect(got.packets).To(Equal(map[ccsds.APID]int{384: 4, 386: 4, 391: 1, 392: 4, 393: 40, 394: 39, 1313: 9}))
	g.Expect(got.gaps).To(HaveLen(9))
	g.Expect(got.errors).To(BeEmpty())
	got, _ = decode(t, testkit.Read(t, testkit.Outside(t, "cadu/jpss2_block.dat")), false)
	g.Expect(got).To(Equal(&log{frames: 1, packets: map[ccsds.APID]int{}}))
}

func FuzzDecode(f *testing.F) {
	_, recording, bare, _ := generate(1, 3, coding.Channel{})
	f.Add(recording, false)
	f.Add(bare, false)
	f.Fuzz(func(t *testing.T, file []byte, asFrame bool) {
		if asFrame { // Otherwise the code would keep every mutation from the parsers.
			frame := [coding.FrameSize]byte{0x0A, 0x77, 0, 0, 0x98, 0, 6}
			copy(frame[13:], file)
			file = coding.Append(nil, &frame)
		}
		got, totals := decode(t, file, false)
		NewWithT(t).Expect(got.frames).To(And(Equal(totals.Frames), BeNumerically("<=", len(file)/1000)))
	})
}
