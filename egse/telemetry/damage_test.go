package telemetry_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

const size = telemetry.PacketSize

// randomCycles start at OBT 0 and are rich in small numbers, which pass most easily for lengths and trailers.
func randomCycles(r *rand.Rand, count, events int) (cycles []telemetry.Cycle, file []byte) {
	e := telemetry.NewEncoder(false)
	var packets []telemetry.Packet
	word := func() hsl.Word { return hsl.Word(r.IntN(2) * r.IntN(1<<16)) }
	for i := range count {
		c := telemetry.Cycle{OBT: telemetry.OBT(i) * telemetry.Frame}
		for range r.IntN(events) {
			c.Singles = append(c.Singles, hsl.Single{Time: hsl.Time(r.IntN(2)), Detector: lsl.Detector(r.IntN(5)), Energy: word()})
		}
		for range r.IntN(2) * r.IntN(events) {
			c.Multiples = append(c.Multiples, hsl.Multiple{Elements: []hsl.Element{{Word: word()}, {Detector: 4, Word: word()}}})
			c.PSDEvents = append(c.PSDEvents, hsl.PSDEvent{Detector: 4, Energy: word(), ID: word()})
		}
		if r.IntN(8) == 0 {
			c.Curves = []telemetry.Curve{{ID: 0x8000, Samples: [80]uint16{4, 79: 511}}}
		}
		cycles, packets = append(cycles, c), e.Cycle(packets, &c)
	}
	return cycles, join(e.Flush(packets))
}

func TestDamageLosesOnlyWhatItTouches(t *testing.T) {
	testkit.Long(t)
	for seed := range uint64(600) {
		g, r := NewWithT(t), rand.New(rand.NewPCG(seed, 1))
		sent, file := randomCycles(r, 150, 1+r.IntN(40))
		packets := len(file) / size
		hit := r.IntN(packets - 2)
		start, at := hit*size, hit*size+1+r.IntN(size-20)
		kinds := []struct {
			file       []byte
			lost, span int // Packets that are gone, and packets whose cycles may be.
			damaged    bool
		}{
			{slices.Concat(file[:start], file[start+size:]), 1, 1, false},
			{file[:at], packets - hit, packets - hit, true},
			{slices.Concat(file[:at], []byte{^file[at]}, file[at+1:]), 1, 1, true},
			{slices.Concat(file[:at], []byte{0x55, 0xAA, 0x55}, file[at:]), 1, 1, true},
			{slices.Concat(file[:at], file[at+1+r.IntN(9):]), 1, 1, true},
			{slices.Concat(file[:start+2*size], file[start:start+size], file[start+2*size:]), 0, 0, true},
			{slices.Concat(file[:start], file[start+size:start+2*size], file[start:start+size], file[start+2*size:]), 0, 2, true},
		}
		k := kinds[seed%uint64(len(kinds))]
		got := decode(k.file, 1+r.IntN(2000))
		g.Expect(got.Errors > 0).To(Equal(k.damaged), "seed %d", seed)
		g.Expect(got.Packets).To(Equal(packets-k.lost), "seed %d", seed)

		found := map[int]bool{}
		for _, c := range got.cycles {
			i := int(c.OBT / telemetry.Frame)
			if i >= len(sent) || found[i] || !reflect.DeepEqual(c, sent[i]) {
				t.Fatalf("seed %d: invented %+v", seed, c)
			}
			found[i] = true
		}
		end := 0
		for i, c := range sent {
			if i%64 == 0 {
				end += 8
			}
			end += c.Size()
			untouched := k.span == 0 || end <= hit*telemetry.DataSize || end-c.Size() >= (hit+k.span)*telemetry.DataSize
			if untouched && !found[i] {
				t.Fatalf("seed %d: cycle %d lies in sound packets, but was not found", seed, i)
			}
		}
	}
}

func TestTheFlowGoesOnAfterAFlushAtAnyPlace(t *testing.T) {
	for singles := range 220 {
		e := telemetry.NewEncoder(false)
		c := &telemetry.Cycle{Singles: make([]hsl.Single, singles/2), PSDEvents: make([]hsl.PSDEvent, singles%2)}
		got := decode(join(e.Flush(e.Cycle(e.Flush(e.Cycle(nil, c)), c))), size)
		NewWithT(t).Expect([]int{got.Cycles, got.Errors, int(got.SkippedBytes)}).To(Equal([]int{2, 0, 0}))
	}
}

// FuzzDecoder reads its input as a file, and again inside sound packets, where the CRC does not shield the flows.
func FuzzDecoder(f *testing.F) {
	f.Add(wire(plainSync, handWords, handWords))
	f.Add(carry(1088, wire(handWords)))
	f.Add(join(telemetry.NewEncoder(false).Spectra(nil, 0, new(telemetry.Spectra)))[10:438])
	f.Fuzz(func(t *testing.T, data []byte) {
		file := slices.Concat(data, carry(1088, data), carry(1104, data), carry(1056, data))
		if whole, pieces := decode(file, len(file)), decode(file, 7); !reflect.DeepEqual(whole, pieces) {
			t.Fatalf("read whole: %+v; in pieces: %+v", whole.Totals, pieces.Totals)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	for _, cycles := range []int{1000, 10000} {
		_, file := randomCycles(rand.New(rand.NewPCG(1, 1)), cycles, 200)
		b.Run(fmt.Sprint(cycles, "-cycles"), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				d := telemetry.NewDecoder(telemetry.Handler{})
				_, _ = d.Write(file)
				_ = d.Close()
			}
		})
	}
}
