package nightly

import (
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/evidence"
)

func TestATrialRefusesARealBox(t *testing.T) {
	d := &bench.Description{Boxes: []bench.Box{{Address: "serial:" + filepath.Join(t.TempDir(), "port")}}}
	_, err := Trial(t.Context(), d, bench.Options{}, nil, false)
	NewWithT(t).Expect(err).To(MatchError(ContainSubstring("for the built-in emulator only")))
}

func TestAnEmptyPlanIsRefused(t *testing.T) {
	_, err := NewShift(Plan{}, Whole, evidence.Tool{}, nil)
	NewWithT(t).Expect(err).To(MatchError("there is nothing to do"))
}
