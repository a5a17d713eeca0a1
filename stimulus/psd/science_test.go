package psd

import (
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/onsi/gomega"
)

// onGround is the decompression of the science data format, section 4.2.3, and shares no code with Unpack.
func onGround(word Science, templates int) (fit Fit, alphaStep float64) {
	n, w := float64(templates), float64(word%32768)-16
	weight := (32767 - 16 - n*n + 1) / (n * n * 0.5)
	steps := math.Floor(w / (n * n))
	ttp2 := math.Floor((w - steps*n*n) / n)
	return Fit{TTP1: int(w - steps*n*n - ttp2*n), TTP2: int(ttp2), Alpha: steps / weight}, 1 / weight
}

func TestPackingSurvivesGroundDecompression(t *testing.T) {
	g, random := NewWithT(t), rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= maxTemplates; n++ {
		fits := []Fit{{0, 0, 0}, {n - 1, n - 1, 0.5}}
		for range 200 {
			fits = append(fits, Fit{random.IntN(n), random.IntN(n), random.Float64() / 2})
		}
		for i, fit := range fits {
			word := pack(fit, n, i%2 == 0)
			got, step := onGround(word, n)
			g.Expect(word.Multiple()).To(Equal(i%2 == 0))
			g.Expect([]int{got.TTP1, got.TTP2}).To(Equal([]int{fit.TTP1, fit.TTP2}), "%d templates", n)
			g.Expect(fit.Alpha - got.Alpha).To(BeNumerically("~", step/2, step/2+1e-12))
			g.Expect(word.Unpack(n)).To(Equal(got))
		}
	}
}

func TestRealWords(t *testing.T) {
	g := NewWithT(t)
	code, rejected := Science(0x0005).Rejection()
	g.Expect(rejected).To(BeTrue())
	g.Expect(code).To(Equal(baselineTooLow))
	g.Expect(Science(0x0005).Multiple()).To(BeFalse())
	g.Expect(Science(0x0005).Unpack(26)).Error().To(MatchError(baselineTooLow))

	// 0x4225 - 16 = 25 × 676 + 0 × 26 + 17.
	g.Expect(Science(0xC225).Multiple()).To(BeTrue())
	g.Expect(Science(0xC225).Unpack(26)).To(Equal(Fit{TTP1: 17, TTP2: 0, Alpha: 25 / (32076.0 / 338)}))
}

func TestWordsWithoutAFit(t *testing.T) {
	g := NewWithT(t)
	_, rejected := Science(0).Rejection()
	g.Expect(rejected).To(BeFalse())
	g.Expect(Science(0).Unpack(26)).Error().To(MatchError(ContainSubstring("no PSD result")))
	g.Expect(Science(0x8000).Unpack(26)).Error().To(MatchError(noLibrary))
	for _, templates := range []int{-1, 0, 39} {
		g.Expect(Science(0xC225).Unpack(templates)).Error().To(MatchError(ContainSubstring("must be 1 to 38")))
	}
	g.Expect(Rejection(16)).To(MatchError(ContainSubstring("unknown")))
}

func FuzzUnpack(f *testing.F) {
	f.Add(uint16(0xC225), 26)
	f.Add(uint16(5), 0)
	f.Fuzz(func(t *testing.T, word uint16, templates int) {
		g := NewWithT(t)
		fit, err := Science(word).Unpack(templates)
		g.Expect(err == nil).To(Equal(word%32768 >= 16 && templates >= 1 && templates <= 38))
		if err == nil {
			want, _ := onGround(Science(word), templates)
			g.Expect(fit).To(Equal(want))
		}
	})
}
