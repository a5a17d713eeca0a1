package drive

import (
	"errors"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/egse"
	"example.com/egse/lsl"
)

func emulated(t *testing.T) *Unit {
	t.Helper()
	g := NewWithT(t)
	d, err := bench.Describe(bench.Emulator)
	g.Expect(err).NotTo(HaveOccurred())
	b, err := d.Open(t.Context(), bench.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { b.Close() })
	unit, err := New(b, b.Setup)
	g.Expect(err).NotTo(HaveOccurred())
	return unit
}

func TestEveryWayOutLeavesTheUnitSafe(t *testing.T) {
	g := NewWithT(t)
	for cause, work := range map[string]func(*egse.DPE) error{
		"the work failed": func(*egse.DPE) error { return errors.New("the work failed") },
		"panic: a bug":    func(*egse.DPE) error { panic("a bug") },
	} {
		unit := emulated(t)
		g.Expect(unit.Run(t.Context(), work)).To(MatchError(HavePrefix(cause)))
		g.Expect(unit.Safe).To(BeTrue())
	}
}

func TestASilentUnitIsNotPutDownToTheBenchAlone(t *testing.T) {
	silence := &NoContact{cause: &egse.UnitError{Command: "HK $00", Cause: lsl.ErrNoReply}}
	NewWithT(t).Expect(silence).To(MatchError(MatchRegexp("the unit is dead, or its supply or its .* cable")))
}
