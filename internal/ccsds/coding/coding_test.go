package coding_test

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	. "github.com/onsi/gomega"

	. "example.com/egse/internal/ccsds/coding"
	"example.com/egse/internal/testkit"
)

type reception struct {
	Totals
	frames [][FrameSize]byte
	errors []string
}

func receive(tb testing.TB, input []byte, nrzm bool) (got reception) {
	tb.Helper()
	r := Receiver{NRZM: nrzm, Ours: func(frame []byte) bool { return frame[0] == 1 },
		OnFrame: func(f Frame) { got.frames = append(got.frames, *f.Data) }, OnError: func(err error) { got.errors = append(got.errors, err.Error()) }}
	NewWithT(tb).Expect(r.Run(iotest.OneByteReader(bytes.NewReader(input)))).To(Succeed())
	got.Totals = r.Totals
	return got
}

// shifted puts so many bits before the input.
func shifted(input []byte, by uint) []byte {
	return new(big.Int).Lsh(new(big.Int).SetBytes(input), 8-by).FillBytes(make([]byte, len(input)+1))
}

func inverted(input []byte) (out []byte) {
	for _, b := range input {
		out = append(out, ^b)
	}
	return out
}

func TestARealFrame(t *testing.T) {
	g, r := NewWithT(t), rand.New(rand.NewPCG(1, 1))
	unit := testkit.Read(t, testkit.Outside(t, "cadu/jpss2_block.dat"))
	sound := receive(t, unit, false).frames
	g.Expect(hex.EncodeToString(sound[0][:6])).To(Equal("6c50b8490341"))
	g.Expect(Append(nil, &sound[0])).To(Equal(unit))
	for offset := range uint(8) {
		for errors := 16; errors <= 17; errors++ {
			damaged := slices.Clone(unit)
			for codeword := range 5 {
				for _, place := range r.Perm(255)[:errors] {
					damaged[4+5*place+codeword] ^= byte(1 + r.IntN(255))
				}
			}
			for _, input := range [][]byte{shifted(damaged, offset), inverted(shifted(damaged, offset))} {
				if got := receive(t, input, false); errors == 16 {
					g.Expect(got).To(Equal(reception{Totals: Totals{Frames: 1, Corrected: 80, Skipped: 8}, frames: sound}))
				} else {
					g.Expect(got.Totals).To(Equal(Totals{Uncorrectable: 1, Skipped: 8}))
				}
			}
		}
	}
}

func TestFramesOfAnotherInterleaveAreRefused(t *testing.T) {
	got := receive(t, testkit.Read(t, testkit.Outside(t, "cadu/snpp_7cadus_2vcids.dat")), false)
	NewWithT(t).Expect(got.Totals).To(And(HaveField("Frames", 0), HaveField("Uncorrectable", 6)))
}

func threeFrames() (frames [][FrameSize]byte, sent []byte) {
	for i := range byte(3) {
		frames = append(frames, [FrameSize]byte{1, i})
		sent = Append(sent, &frames[i])
	}
	return frames, sent
}

func TestNRZM(t *testing.T) {
	g, levels := NewWithT(t), []byte{0b1011_0001, 0b1000_0000}
	new(NRZM).Encode(levels)
	g.Expect(levels).To(Equal([]byte{0b1101_1110, 0b1111_1111}))
	frames, sent := threeFrames()
	new(NRZM).Encode(sent)
	g.Expect(receive(t, inverted(sent), true).frames).To(Equal(frames))
}

func TestLockIsKeptOrFoundAgain(t *testing.T) {
	frames, sent := threeFrames()
	for name, c := range map[string]struct {
		input  []byte
		kept   []int
		errors int
	}{
		"a destroyed marker":      {slices.Concat(sent[:UnitSize], []byte{0x55, 0x55, 0x55, 0x55}, sent[UnitSize+4:]), []int{0, 1, 2}, 0},
		"and a turn of polarity":  {slices.Concat(sent[:UnitSize], []byte{0x55, 0x55, 0x55, 0x55}, inverted(sent[UnitSize+4:])), []int{0, 1, 2}, 0},
		"a loss at a frame's end": {slices.Concat(sent[:UnitSize-30], sent[UnitSize-20:]), []int{0, 1, 2}, 1},
		"a loss within a frame":   {slices.Concat(sent[:UnitSize+300], sent[UnitSize+900:]), []int{0, 2}, 2},
		"noise between frames":    {slices.Concat(sent[:UnitSize], make([]byte, 3*UnitSize), sent[UnitSize:]), []int{0, 1, 2}, 1},
		"a late start":            {sent[100:], []int{1, 2}, 0},
		"an early end":            {sent[:len(sent)-1], []int{0, 1}, 1},
	} {
		g, got := NewWithT(t), receive(t, c.input, false)
		g.Expect(got.errors).To(HaveLen(c.errors), name)
		g.Expect(got.frames).To(HaveLen(len(c.kept)), name)
		for i, kept := range c.kept {
			g.Expect(got.frames[i] == frames[kept]).To(BeTrue(), name)
		}
	}
}
