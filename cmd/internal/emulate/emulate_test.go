package emulate

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
)

func TestEachFunctionBelongsToOneBox(t *testing.T) {
	g := NewWithT(t)
	g.Expect(Boxes(hw.Info{}, nil)).To(HaveExactElements(HaveField("Functions", hw.AllFunctions)))
	g.Expect(Boxes(hw.Info{LinkRate: 100}, []string{"lsl", "hsl,pulses"})).To(HaveExactElements(
		hw.Info{Model: "egse emulator", Serial: "1", LinkRate: 100, Functions: hw.LSL},
		hw.Info{Model: "egse emulator", Serial: "2", LinkRate: 100, Functions: hw.HSL | hw.Pulses},
	))
	g.Expect(Boxes(hw.Info{}, []string{"lsl,hsl", "hsl"})).Error().To(MatchError("hsl is given to two boxes"))
}
