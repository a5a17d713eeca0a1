package learn_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/learn"
	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func profile(tb testing.TB, text string) *lsl.Profile {
	tb.Helper()
	p, err := lsl.ReadProfile("profile", strings.NewReader(text))
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	return p
}

func confirmed(p *lsl.Profile) *lsl.Profile {
	c := *p
	c.HSL.Confirmed = true
	return &c
}

// emulated is two seconds of a unit's packets, with the quiet ones around them.
func emulated(t *testing.T, p *lsl.Profile, length int, source stimulus.Source) (capture []byte) {
	t.Helper()
	g, config := NewWithT(t), lsl.DefaultConfig()
	config.HslXferLength = uint16(length)
	box, err := emulator.New(emulator.Options{Profile: p, Powered: true})
	g.Expect(err).NotTo(HaveOccurred())
	dpe := egse.New(box, p)
	g.Expect(dpe.Start(t.Context(), false)).To(Succeed())
	g.Expect(dpe.Acquire(t.Context(), egse.Plan{Config: config, Seconds: 2, Stimulus: source, OnTransfer: func(t egse.Transfer) error {
		capture = append(capture, t.Bytes...)
		return nil
	}})).To(Succeed())
	return capture
}

// encoded is count packets with empty event blocks, each with this spectrum for as many detectors as fit.
func encoded(p *lsl.Profile, length, count int, spectrum ...hsl.Word) (capture []byte) {
	e := hsl.NewEncoder(p)
	for range count {
		e.Begin(length)
		for kind := range hsl.SP {
			e.Add(hsl.Block{Kind: kind}, nil)
		}
		for d := range lsl.Detector(lsl.Detectors) {
			e.Add(hsl.Block{Kind: hsl.SP, Detector: d}, spectrum)
		}
		capture = append(capture, e.Finish()...)
	}
	return capture
}

// learnt also checks that the profile's file says what the result does.
func learnt(t *testing.T, capture []byte, base *lsl.Profile) *learn.Result {
	t.Helper()
	r, err := learn.From(bytes.NewReader(capture), base)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	NewWithT(t).Expect(profile(t, r.ProfileText())).To(Equal(r.Profile))
	return r
}

func report(r *learn.Result) string {
	var text strings.Builder
	r.Print(&text)
	return text.String()
}

func randomProfile(random *rand.Rand) *lsl.Profile {
	p := lsl.DefaultProfile()
	slots := random.Perm(1 << 11) // Each is 32 words wide, so that no SOBs clash.
	word := func(i int) uint16 { return uint16(32*slots[i] + random.IntN(32-lsl.Detectors)) }
	p.HSL.SE, p.HSL.ME, p.HSL.PE, p.HSL.SP = word(0), word(1), word(2), word(3)
	p.HSL.Fill = []uint16{0, 0xFFFF, word(4), p.HSL.SE, p.HSL.PE, p.HSL.SP + 18}[random.IntN(6)]
	p.HSL.ByteOrder = []string{"big", "little"}[random.IntN(2)]
	return p
}

func TestRandomUnitsAreLearntFromRaggedDamagedCaptures(t *testing.T) {
	testkit.Long(t)
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g, random := NewWithT(t), rand.New(rand.NewPCG(seed, 0))
			unit, length := randomProfile(random), 140+random.IntN(1<<(8+seed%8))
			var source stimulus.Source
			if seed%3 != 0 && length > 1000 {
				source = stimulus.Flight(seed)
			}
			capture := emulated(t, unit, length, source)
			for range 3 {
				at := random.IntN(len(capture) - 8)
				copy(capture[at:], "damage")
			}
			r := learnt(t, capture[random.IntN(2*length):len(capture)-random.IntN(2*length)], lsl.DefaultProfile())
			g.Expect(r.Length).To(Equal(length))
			g.Expect(r.Profile).To(Equal(confirmed(unit)), report(r))
		})
	}
}

func TestTheVectorGivesTheDefaultMarkersFromAnyBase(t *testing.T) {
	g := NewWithT(t)
	r := learnt(t, testkit.Read(t, testkit.Vector("hsl-512.bin")), profile(t, "[hsl]\nse = 1\nme = 2\npe = 3\nsp = 4\nfill = 5\nbyte_order = 'little'"))
	g.Expect(r.Length).To(Equal(512))
	g.Expect(r.Profile).To(Equal(confirmed(lsl.DefaultProfile())), report(r))
}

func TestMarkersThatLookLikeSomethingElse(t *testing.T) {
	for name, text := range map[string]string{
		"SE and the fill are an empty EOB": "se = 0\nfill = 0",
		"the last SOB and the fill are 0":  "sp = 0\nfill = 0",
		"ME is the EOT of an empty SE":     "me = 6",
		"the fill and SE are the EOT":      "se = 132\nfill = 132",
		"the last SP is the fill":          "sp = 0xFFED",
	} {
		t.Run(name, func(t *testing.T) {
			unit := profile(t, "[hsl]\n"+text)
			se, sp := hsl.Word(unit.HSL.SE), hsl.Word(unit.HSL.SP)
			// This body holds two whole packets of nine words.
			mimic := slices.Repeat([]hsl.Word{se, se, se, 0, 0, 0, 6, 6, 6}, 2)
			for _, body := range [][]hsl.Word{nil, {sp, sp, sp, 0, 0, 0}, mimic} {
				r := learnt(t, encoded(unit, 600, 6, body...)[7:], lsl.DefaultProfile())
				NewWithT(t).Expect(r).To(And(HaveField("Length", 600), HaveField("Profile", confirmed(unit)), HaveField("Trial.First", 1193)))
			}
		})
	}
}

func TestWhatWasNotSeenIsNotGuessed(t *testing.T) {
	unit := profile(t, "[hsl]\nse = 0xA002\nme = 0xB003\npe = 0x3333\nsp = 0x4440\nfill = 0x5555")
	for length, want := range map[int]struct {
		untold []string
		says   string
	}{
		9:   {[]string{"me", "pe", "sp", "fill"}, "only holds its place"},
		23:  {[]string{"sp"}, "no SP block was seen"},
		40:  {[]string{"sp"}, "3 different SOBs, $4440 to $4442"},
		135: {[]string{"fill"}, "no fill was seen"},
	} {
		g, r := NewWithT(t), learnt(t, encoded(unit, length, 8), confirmed(lsl.DefaultProfile()))
		g.Expect(r).To(And(HaveField("Length", length), HaveField("Untold()", want.untold), HaveField("Profile.HSL.Confirmed", false)))
		g.Expect(report(r)).To(And(ContainSubstring(want.says), ContainSubstring("NOT confirmed")))
		g.Expect(r.ProfileText()).To(ContainSubstring(want.says))
	}
}

func TestAByteOrderThatCannotBeToldIsLeftOpen(t *testing.T) {
	unit := profile(t, "[hsl]\nse = 1\nme = 2\npe = 3\nsp = 32\nfill = 0\nbyte_order = 'little'")
	NewWithT(t).Expect(learnt(t, encoded(unit, 200, 8)[1:], lsl.DefaultProfile()).Untold()).To(Equal([]string{"byte_order"}))
}

func TestDamageIsCountedAndMuchOfItWithholdsConfirmation(t *testing.T) {
	g, unit := NewWithT(t), lsl.DefaultProfile()
	good, idle := encoded(unit, 200, 5), bytes.Repeat([]byte{0xFF}, 400)
	r := learnt(t, slices.Concat(idle, good, good[:100], good), unit)
	g.Expect(r.Trial).To(Equal(learn.Trial{Decoded: 10, Damaged: 1, Idle: 1, FirstDamage: "the packet at byte 2400: the next one starts after 100 bytes, not 400"}))
	g.Expect(r.Profile.HSL.Confirmed).To(BeTrue())

	r = learnt(t, slices.Concat(good, bytes.Repeat([]byte("noise"), 400)), unit)
	g.Expect(r.Profile.HSL.Confirmed).To(BeFalse())
	g.Expect(report(r)).To(ContainSubstring("5 packets decode and 5 do not"))
}

func TestTheRestOfTheBaseProfileIsKept(t *testing.T) {
	base := profile(t, "[checksum]\ncommand = 'sum'\n[mode]\ncode = 0x11\nconfirmed = true\n[load]\nscratch_address = 0x1200\n[behaviour]\nconfirmed = ['mode-matrix']")
	NewWithT(t).Expect(learnt(t, encoded(base, 200, 3), base).Profile).To(Equal(confirmed(base)))
}

func TestUselessCapturesAreRefusedWithTheCause(t *testing.T) {
	packets := encoded(lsl.DefaultProfile(), 200, 3)
	for cause, capture := range map[string]io.Reader{
		"it has 0 bytes":             bytes.NewReader(nil),
		"the line is idle":           bytes.NewReader(bytes.Repeat([]byte{0xFF}, 9001)),
		"no two whole packets":       bytes.NewReader(packets[1:1100]),
		"first 4194304 bytes.*noise": rand.NewChaCha8([32]byte{}), // It never ends.
	} {
		_, err := learn.From(capture, lsl.DefaultProfile())
		NewWithT(t).Expect(err).To(And(BeAssignableToTypeOf(&learn.Refusal{}), MatchError(MatchRegexp(cause))))
	}
}

func FuzzFrom(f *testing.F) {
	base := lsl.DefaultProfile()
	for _, length := range []int{9, 23, 140} {
		f.Add(encoded(base, length, 3)[1:])
		f.Add(encoded(base, length, 2))
	}
	f.Fuzz(func(t *testing.T, capture []byte) {
		g := NewWithT(t)
		r, err := learn.From(bytes.NewReader(capture), base)
		if _, refused := errors.AsType[*learn.Refusal](err); refused {
			return
		}
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(profile(t, r.ProfileText())).To(Equal(r.Profile))
		g.Expect(strings.Contains(report(r), "NOT confirmed")).To(Equal(!r.Profile.HSL.Confirmed))
		g.Expect(2 * r.Length * r.Trial.Decoded).To(BeNumerically("<=", len(capture)))
	})
}
