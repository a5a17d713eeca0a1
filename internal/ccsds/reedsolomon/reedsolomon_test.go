package reedsolomon_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	. "example.com/egse/internal/ccsds/reedsolomon"
	"example.com/egse/internal/testkit"
)

func randomBlock(r *rand.Rand) (b Block) {
	for i := range DataSize {
		b[i] = byte(r.Uint32())
	}
	b.Encode()
	return b
}

func damage(r *rand.Rand, b Block, errors func(codeword int) int) Block {
	for codeword := range Interleave {
		for _, place := range r.Perm(BlockSize / Interleave)[:errors(codeword)] {
			b[place*Interleave+codeword] ^= byte(1 + r.IntN(255))
		}
	}
	return b
}

func TestAnOutsideCodeblock(t *testing.T) {
	g, r := NewWithT(t), rand.New(rand.NewPCG(1, 1))
	sound := Block(testkit.Read(t, testkit.Outside(t, "cadu/rs_i5_codeblock.bin")))
	var encoded Block
	copy(encoded[:], testkit.Read(t, testkit.Outside(t, "cadu/rs_i5_frame.bin")))
	encoded.Encode()
	g.Expect(encoded).To(Equal(sound))
	for trial := range 100 {
		b := damage(r, sound, func(int) int { return MaxErrors })
		corrected, ok := b.Correct()
		g.Expect(ok && corrected == Interleave*MaxErrors && b == sound).To(BeTrue())
		b = damage(r, sound, func(codeword int) int { return MaxErrors + map[bool]int{true: 1}[codeword == trial%Interleave] })
		_, ok = b.Correct()
		g.Expect(ok).To(BeFalse())
	}
}

func TestUpTo16ErrorsAreCorrected(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 500 {
		sound, total := randomBlock(r), 0
		b := damage(r, sound, func(int) int {
			n := r.IntN(MaxErrors + 1)
			total += n
			return n
		})
		corrected, ok := b.Correct()
		NewWithT(t).Expect(ok && corrected == total && b == sound).To(BeTrue(), "trial %d", trial)
	}
}

// libfec gives a function that decodes blocks with it.
func libfec(tb testing.TB) func([]Block) (results []byte, spent time.Duration) {
	tb.Helper()
	peer := filepath.Join(tb.TempDir(), "peer")
	if exec.CommandContext(tb.Context(), testkit.Tool(tb, "gcc"), "-O2", "-o", peer, "testdata/peer.c", "-lfec").Run() != nil {
		testkit.Missing(tb, "libfec-dev")
	}
	return func(blocks []Block) ([]byte, time.Duration) {
		var in, nanos bytes.Buffer
		for i := range blocks {
			in.Write(blocks[i][:])
		}
		c := exec.CommandContext(tb.Context(), peer)
		c.Stdin, c.Stderr = &in, &nanos
		out, err := c.Output()
		NewWithT(tb).Expect(err).NotTo(HaveOccurred())
		spent, _ := strconv.Atoi(nanos.String())
		return out, time.Duration(spent)
	}
}

func TestAgreesWithLibfec(t *testing.T) {
	g, r, blocks, refused := NewWithT(t), rand.New(rand.NewPCG(3, 3)), make([]Block, 1000), 0
	for i := range blocks {
		blocks[i] = damage(r, randomBlock(r), func(int) int { return r.IntN(1 + i%22) })
	}
	results, _ := libfec(t)(blocks)
	for i, b := range blocks {
		theirs := results[i*(BlockSize+1):]
		if corrected, ok := b.Correct(); ok {
			g.Expect(corrected == int(theirs[BlockSize]) && b == Block(theirs)).To(BeTrue(), "block %d", i)
		} else {
			refused++
			g.Expect(theirs[BlockSize]).To(BeEquivalentTo(255), "block %d", i)
		}
	}
	g.Expect(refused).To(BeNumerically("~", 120, 60))
}

func BenchmarkBesideLibfec(b *testing.B) {
	peer, r := libfec(b), rand.New(rand.NewPCG(4, 4))
	for _, errors := range []int{0, MaxErrors} {
		blocks := make([]Block, 1000)
		for i := range blocks {
			blocks[i] = damage(r, randomBlock(r), func(int) int { return errors })
		}
		b.Run(fmt.Sprint(errors, "-errors"), func(b *testing.B) {
			ours, theirs := time.Hour, time.Hour // The best round of each.
			for b.Loop() {
				began := time.Now()
				for _, block := range blocks {
					block.Correct()
				}
				ours = min(ours, time.Since(began))
				_, spent := peer(blocks)
				theirs = min(theirs, spent)
			}
			b.ReportMetric(float64(theirs)/float64(ours), "x-libfec")
			b.ReportMetric(float64(ours.Microseconds())/float64(len(blocks)), "µs/frame")
		})
	}
}
