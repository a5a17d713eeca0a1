package rehearsal

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/align"
	"example.com/egse/internal/evidence"
)

func TestARehearsalFindsTheBenchTimeAndTheDemand(t *testing.T) {
	g := NewWithT(t)
	record, demand, err := Run(t.Context(), new(align.Procedure).Suites(), evidence.Setup{Seed: 7})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(record.Seed).To(BeEquivalentTo(7))
	g.Expect(record.Specs[0].Frames.Duration()).To(BeNumerically(">", 0))
	g.Expect(demand.Pulses).To(BeNumerically(">", 0))
	g.Expect(demand.Words).To(BeNumerically(">", 0))
}
