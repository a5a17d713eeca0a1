package hsl_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

var profile = lsl.DefaultProfile()

func Example() {
	encoder := hsl.NewEncoder(profile)
	encoder.Begin(16)
	encoder.Add(hsl.Block{Kind: hsl.SE}, hsl.Single{Time: 100, Detector: 7, Energy: hsl.Energy(1234, false)}.Append(nil))
	packet, _ := hsl.NewDecoder(profile).Decode(encoder.Finish())
	fmt.Println(packet.Singles[0].Time.Duration(), packet.Singles[0].Detector)
	// Output: 10.24ms 7
}

func vector(tb testing.TB) []byte {
	tb.Helper()
	return testkit.Read(tb, testkit.Vector("hsl-512.bin"))
}

func encode(profile *lsl.Profile, length int, p *hsl.Packet) []byte {
	var bodies [hsl.SP][]hsl.Word
	for _, e := range p.Singles {
		bodies[hsl.SE] = e.Append(bodies[hsl.SE])
	}
	for _, e := range p.Multiples {
		bodies[hsl.ME] = e.Append(bodies[hsl.ME])
	}
	for _, e := range p.PSDEvents {
		bodies[hsl.PE] = e.Append(bodies[hsl.PE])
	}
	encoder := hsl.NewEncoder(profile)
	encoder.Begin(length)
	for kind, body := range bodies {
		encoder.Add(hsl.Block{Kind: hsl.Kind(kind)}, body)
	}
	for _, s := range p.Spectra {
		encoder.Add(hsl.Block{Kind: hsl.SP, Detector: s.Detector}, s.Energies)
	}
	return encoder.Finish()
}

func TestVectorDecodesAndEncodesAgain(t *testing.T) {
	g := NewWithT(t)
	for raw := range slices.Chunk(vector(t), 1024) {
		p, err := hsl.NewDecoder(profile).Decode(raw)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(encode(profile, 512, p)).To(Equal(raw))
	}
}

func TestMarkersAreVoted(t *testing.T) {
	g, decoder := NewWithT(t), hsl.NewDecoder(profile)
	sound, _ := decoder.Decode(vector(t)[:1024])
	want := sound.Clone()
	want.Corrected = 1
	markers := []int{509}
	for _, b := range want.Blocks {
		markers = append(markers, b.Offset-3, b.Offset+b.Words)
	}
	for _, marker := range markers {
		for damaged := range 3 {
			raw := vector(t)[:1024]
			raw[2*(marker+damaged)] ^= 0x11
			g.Expect(decoder.Decode(raw)).To(Equal(want))
			raw[2*(marker+(damaged+1)%3)+1] ^= 0x22
			g.Expect(decoder.Decode(raw)).Error().To(HaveField("Offset", marker))
		}
	}
}

func TestDamageIsPlaced(t *testing.T) {
	for word, c := range map[int]struct {
		value   byte
		message string
	}{4: {0xDF, "word 4: the SE names detector 31"}, 19: {0x9F, "word 19: the ME label counts 31"}, 14: {0x45, "word 14: $0045 is no ΔT"}} {
		raw := vector(t)[:1024]
		raw[2*word+1] = c.value
		NewWithT(t).Expect(hsl.NewDecoder(profile).Decode(raw)).Error().To(MatchError(HavePrefix(c.message)))
	}
	NewWithT(t).Expect(hsl.NewDecoder(profile).Decode(bytes.Repeat([]byte{0xFF}, 64))).Error().To(MatchError(ContainSubstring("sent nothing")))
}

func randomMultiples(random *rand.Rand, count int) (events []hsl.Multiple) {
	for range count {
		m := hsl.Multiple{Time: hsl.Time(random.IntN(1221))}
		for i := range 1 + random.IntN(4) {
			// Small words are the ones that pass for labels and elements.
			m.Elements = append(m.Elements, hsl.Element{Detector: lsl.Detector(random.IntN(20)), DT: uint8(min(i, 1) * random.IntN(32)), Word: hsl.Word(random.IntN(1 << (1 + random.IntN(16))))})
		}
		events = append(events, m)
	}
	return events
}

func TestACutMultipleBlockGivesOnlyTrueEvents(t *testing.T) {
	g, random, decoder := NewWithT(t), rand.New(rand.NewPCG(3, 4)), hsl.NewDecoder(profile)
	var whole, recovered int
	for range 2000 {
		sent, room := randomMultiples(random, 40), random.IntN(110)
		p, err := decoder.Decode(encode(profile, 15+room, &hsl.Packet{Multiples: sent}))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(p.Blocks[1].Partial).To(BeTrue())
		read, rest := 0, sent
		for _, m := range p.Multiples {
			i := slices.IndexFunc(rest, func(s hsl.Multiple) bool { return s.Time == m.Time && slices.Equal(s.Elements, m.Elements) })
			g.Expect(i).To(BeNumerically(">=", 0), "an event was invented")
			read, rest = read+2*len(m.Elements)+1, rest[i+1:]
		}
		g.Expect(read + p.Blocks[1].Unread).To(Equal(room))
		whole, recovered = whole+room, recovered+read
	}
	g.Expect(recovered).To(BeNumerically(">", whole*3/4))
}

func TestTheManualsPacketSizes(t *testing.T) {
	full := &hsl.Packet{Singles: make([]hsl.Single, 5000), Multiples: randomMultiples(rand.New(rand.NewPCG(5, 6)), 3000), PSDEvents: make([]hsl.PSDEvent, 3000)}
	for kind, length := range []int{8201, 16399, 24597} {
		for short := range 2 {
			p, err := hsl.NewDecoder(profile).Decode(encode(profile, length-short, full))
			g := NewWithT(t)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(p.Blocks).To(HaveLen(kind + 1))
			g.Expect(p.Blocks[kind].Partial).To(Equal(short == 1))
			g.Expect(p.Blocks[kind].Overflowed()).To(Equal(short == 0))
		}
	}
}

func TestAnotherProfileAndTheParityFlag(t *testing.T) {
	g := NewWithT(t)
	other, _ := lsl.ReadProfile("p", strings.NewReader("[hsl]\nse = 0x1234\nfill = 0\nbyte_order = 'little'"))
	encoder := hsl.NewEncoder(other)
	encoder.Begin(10)
	encoder.Add(hsl.Block{Kind: hsl.SE, ParityError: true}, nil)
	raw := encoder.Finish()
	g.Expect(fmt.Sprintf("%x", raw)).To(Equal("341234123412" + "004000400040" + "0000" + "060006000600"))
	g.Expect(hsl.NewDecoder(other).Decode(raw)).To(HaveField("Blocks", ConsistOf(HaveField("ParityError", true))))
	g.Expect(hsl.NewDecoder(profile).Decode(raw)).Error().To(HaveOccurred())
}

func TestTimingFormatsAndTheFirstElementCode(t *testing.T) {
	g := NewWithT(t)
	g.Expect(hsl.GateID.WithTiming(9, true)).To(Equal(hsl.Word(0x0E8<<5 | 9)))
	g.Expect(hsl.Word(0x0E8<<5 | 9).Timing()).To(BeEquivalentTo(-9))
	g.Expect(hsl.Word(0x8000 | 31).Timing()).To(BeEquivalentTo(31))
	for _, listed := range [][2]lsl.Detector{{2, 9}, {9, 2}} {
		for code, first := range map[uint8]lsl.Detector{1: 9, 3: 2} {
			m := hsl.Multiple{Elements: []hsl.Element{{Detector: listed[0], DT: code}, {Detector: listed[1]}}}
			g.Expect(m.InTimeOrder()).To(Equal([]hsl.Element{{Detector: first}, {Detector: 11 - first, DT: 1}}))
		}
	}
}

func fullPacket() []byte {
	p := &hsl.Packet{Singles: make([]hsl.Single, 600), Multiples: randomMultiples(rand.New(rand.NewPCG(7, 8)), 200), PSDEvents: make([]hsl.PSDEvent, 200)}
	for d := range lsl.Detector(lsl.Detectors) {
		p.Spectra = append(p.Spectra, hsl.Spectrum{Detector: d, Energies: make([]hsl.Word, 50)})
	}
	return encode(profile, 4096, p)
}

func TestDecodingAllocatesNothing(t *testing.T) {
	decoder := hsl.NewDecoder(profile)
	for _, raw := range [][]byte{fullPacket(), encode(profile, 200, &hsl.Packet{Multiples: randomMultiples(rand.New(rand.NewPCG(1, 1)), 90)})} {
		NewWithT(t).Expect(testing.AllocsPerRun(10, func() { _, _ = decoder.Decode(raw) })).To(BeZero())
	}
}

// The packet is three quarters events, which cost far more than spectra or fill.
func BenchmarkDecode(b *testing.B) {
	raw, decoder := fullPacket(), hsl.NewDecoder(profile)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := decoder.Decode(raw); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*len(raw))/b.Elapsed().Seconds()/625e3, "x-link")
}

func FuzzDecode(f *testing.F) {
	f.Add(vector(f)[:1024])
	f.Add(encode(profile, 40, &hsl.Packet{Multiples: randomMultiples(rand.New(rand.NewPCG(1, 1)), 9)}))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if p, err := hsl.NewDecoder(profile).Decode(raw); err == nil {
			used := 0
			for _, b := range p.Blocks {
				used += b.Words + hsl.BlockOverhead
			}
			if used != p.Used {
				t.Fatalf("the blocks take %d words of %d", used, p.Used)
			}
		}
	})
}
