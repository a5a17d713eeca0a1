package emulator

import (
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/stimulus"
)

func played(t *testing.T, o Options, pulses ...stimulus.Pulse) []stimulus.Pulse {
	t.Helper()
	box, err := New(o)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return box.generator.play(slices.Clone(pulses))
}

func TestTheBenchMovesEdges(t *testing.T) {
	for _, c := range []struct {
		Options
		asked, want stimulus.Pulse
	}{
		{Options{}, stimulus.Pulse{Start: 13, Width: 151}, stimulus.Pulse{Start: 13, Width: 151}},
		{Options{WidthError: 20}, stimulus.Pulse{Start: 13, Width: 151}, stimulus.Pulse{Start: 13, Width: 171}},
		{Options{WidthError: -200}, stimulus.Pulse{Start: 13, Width: 151}, stimulus.Pulse{Start: 13}},
		{Options{EdgeGrid: 20}, stimulus.Pulse{Start: 13, Width: 151}, stimulus.Pulse{Start: 20, Width: 140}},
	} {
		NewWithT(t).Expect(played(t, c.Options, c.asked)).To(HaveExactElements(c.want))
	}
}

func TestTheBenchLosesPulsesBySeed(t *testing.T) {
	g, pulses := NewWithT(t), make([]stimulus.Pulse, 10_000)
	for i := range pulses {
		pulses[i].Start = stimulus.Nanos(i)
	}
	kept := played(t, Options{LostPulses: 10, Seed: 1}, pulses...)
	g.Expect(len(kept)).To(BeNumerically("~", 9000, 150))
	g.Expect(slices.Equal(kept, played(t, Options{LostPulses: 10, Seed: 1}, pulses...))).To(BeTrue())
	g.Expect(slices.Equal(kept, played(t, Options{LostPulses: 10, Seed: 2}, pulses...))).To(BeFalse())
}

func TestErrorsOfTheBenchHaveRanges(t *testing.T) {
	for _, o := range []Options{{WidthError: MaxWidthError + 1}, {EdgeGrid: -1}, {LostPulses: -1}} {
		NewWithT(t).Expect(New(o)).Error().To(MatchError(ContainSubstring("out of range")))
	}
}

func TestAVariantClaimsToBeHardware(t *testing.T) {
	for _, o := range []Options{{AsHardware: true}, {Variants: []string{"queue-deep"}}} {
		box, _ := New(o)
		NewWithT(t).Expect(box.Info()).To(And(HaveField("Emulated", false), HaveField("Model", "egse emulator")))
	}
}
