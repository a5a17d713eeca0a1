package faultless_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func TestEachVariantShowsOverTheLinks(t *testing.T) {
	NewWithT(t).Expect(behaviours).To(HaveLen(len(emulator.Variants())))
	for _, v := range emulator.Variants() {
		t.Run(v.Name, func(t *testing.T) {
			g, want := NewWithT(t), behaviours[v.Name]
			g.Expect(want.variant).NotTo(Equal(want.base))
			g.Expect(want.see(newRig(t, emulator.Options{}))).To(Equal(want.base), "the base unit")
			g.Expect(want.see(newRig(t, emulator.Options{Variants: []string{v.Name}}))).To(Equal(want.variant))
		})
	}
}

func TestTheCatalogueIsWellFormed(t *testing.T) {
	g, excludes := NewWithT(t), map[string][]string{}
	for _, v := range emulator.Variants() {
		g.Expect(v.Name).To(MatchRegexp(`^[a-z0-9]+(-[a-z0-9]+)*$`))
		g.Expect(excludes).NotTo(HaveKey(v.Name))
		g.Expect([]string{v.Description, v.Source}).NotTo(ContainElement(BeEmpty()), v.Name)
		excludes[v.Name] = v.Excludes
	}
	for name, others := range excludes {
		for _, other := range others {
			g.Expect(excludes[other]).To(ContainElement(name), other)
		}
	}
}

func TestBadNamesAreRefused(t *testing.T) {
	for want, names := range map[string][]string{
		"did you mean queue-deep?":                   {"queue-dep"},
		"variants deglitch-wide and deglitch-narrow": {"deglitch-narrow", "deglitch-wide"},
	} {
		NewWithT(t).Expect(emulator.New(emulator.Options{Variants: names})).Error().To(MatchError(ContainSubstring(want)))
	}
}

// mixture draws about half of the variants, of which none excludes another.
func mixture(seed uint64) (names []string) {
	dice, all := rand.New(rand.NewPCG(seed, 0)), emulator.Variants()
	for _, i := range dice.Perm(len(all))[:len(all)/2] {
		if !slices.ContainsFunc(all[i].Excludes, func(other string) bool { return slices.Contains(names, other) }) {
			names = append(names, all[i].Name)
		}
	}
	return names
}

func TestMixturesOfVariantsLoseNoEvent(t *testing.T) {
	const tags = 50
	for seed := range uint64(100) {
		r := newRig(t, emulator.Options{Variants: mixture(seed)})
		r.start().wait(4)
		r.play(train(tags, 100, 2000, tag(3))...)
		r.wait(2)
		var singles, energies int
		for frame := 4; frame < len(r.packets); frame++ {
			singles, energies = singles+len(r.packet(frame).Singles), energies+len(r.energies(frame))
		}
		r.wait(5) // A deferred start ends the second later.
		counted := int(r.second(1).CntAfeeTT[3])
		r.Expect([]int{singles, energies, counted}).To(HaveEach(tags), "%v", mixture(seed))
	}
}

func TestMixturesOfVariantsCutPacketsSoundly(t *testing.T) {
	for seed := range uint64(200) {
		r := newRig(t, emulator.Options{Variants: mixture(seed)})
		r.config.HslXferLength = uint16(hsl.MinLength + seed%50)
		r.start().wait(4)
		r.play(slices.Concat(train(12, 100, 2000, tag(3)), train(4, 100, 2000, tag(4)))...)
		r.wait(1)
		p := r.packet(5)
		r.Expect(p.Singles).To(HaveLen(p.Blocks[0].Words/2), "%v", mixture(seed))
		r.Expect(p.Blocks[0].Partial).To(Equal(len(p.Singles) < 8), "%v", mixture(seed))
	}
}

func TestMixturesOfVariantsSurviveEveryFault(t *testing.T) {
	for i, f := range emulator.Faults() {
		r := newRig(t, emulator.Options{Variants: mixture(uint64(i)), Faults: []string{f.Name}, Seed: uint64(i)})
		r.config.HslXferLength, r.config.EnHslErrAct, r.config.LowResMode = 200, true, i%2 == 0
		r.start().wait(3)
		r.play(append(backlog(80), at(100, stimulus.Shield(30*clock)), at(110, tag(1)), at(110, psd()))...)
		r.clockWords(50)
		r.play(stall()...)
		r.clockWords(200)
		r.second(2)
		r.Expect(r.packets[len(r.packets)-1]).To(HaveLen(2*200), f.Name)
		r.command(enter(lsl.Conf))
		r.wait(3)
		r.Expect(r.packets[len(r.packets)-1]).To(HaveLen(2*200), f.Name)
	}
}

func TestAFullQueueLosesTheFrameBoundary(t *testing.T) {
	r := newRig(t, emulator.Options{})
	r.start().wait(lsl.FramesPerSecond)
	r.play(train(70, lsl.ClocksPerFrame-1500, 20, tag(1).WithoutWord())...)
	const shown = lsl.Note8HzProgr | lsl.NotePobjOvf
	r.Expect(r.second(2).Status & (shown | lsl.WarnHslErr)).To(Equal(shown))
	r.Expect([]string{r.line(9), r.line(10)}).To(Equal([]string{"empty", "events"}))
}

func TestAUnitThatIgnoresUnknownCommandsAnswersSpeltModeCommands(t *testing.T) {
	const letters = `mode_commands = { standby = "'Y' sum", conf = "'X' sum", oper = "'S' sum", diag = "'D' sum" }`
	spelt, err := lsl.ReadProfile("profile.toml", strings.NewReader(letters+"\ndump.code = 0x45"))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	r := newRig(t, emulator.Options{Profile: spelt, Variants: []string{"malformed-frame-no-reply"}})
	r.Expect(r.exchange([]byte("XX"))).To(ConsistOf(HaveLen(3)))
}
