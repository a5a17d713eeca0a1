package science_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/science"
	"example.com/egse/stimulus/psd"
)

var (
	energy   = hsl.Energy(500, false)
	analysed = []psd.Event{{ID: hsl.ID(true, 1, 3), Science: 0x0123}, {ID: hsl.ID(true, 2, 3), Science: 0x8456}, {ID: hsl.ID(true, 3, 3), Science: 0x0789}}
	packet   = &hsl.Packet{PSDEvents: []hsl.PSDEvent{
		{Time: 7, Detector: 3, Energy: energy, ID: hsl.ID(true, 1, 3)}, {Detector: 3, Energy: energy, ID: hsl.ID(true, 2, 3)}, {Detector: 3, Energy: energy, ID: hsl.ID(true, 3, 4)},
	}}
)

func ids(c *telemetry.Cycle) (all []int) {
	for _, e := range c.PSDEvents {
		all = append(all, int(e.ID))
	}
	return all
}

func TestAResultServesItsOwnIDForTwoFrames(t *testing.T) {
	g, b := NewWithT(t), science.Builder{Mode: telemetry.Diagnostic, Correlate: true}
	c := b.Cycle(0, packet, analysed)
	g.Expect(ids(c)).To(HaveExactElements(0x0123, 0x8456, 0))
	g.Expect(c.Curves).To(HaveExactElements(
		Equal(telemetry.Curve{Correlated: true, Time: 7, Detector: 3, Energy: energy, Science: 0x0123}), HaveField("Correlated", true),
		Equal(telemetry.Curve{Detector: 3, ID: analysed[2].ID, Science: 0x0789})))
	g.Expect(ids(b.Cycle(0, packet, nil))).To(HaveExactElements(0x0123, 0x8456, 0))
	g.Expect(ids(b.Cycle(0, packet, nil))).To(HaveEach(0))
	b.Correlate = false
	g.Expect(b.Cycle(0, packet, analysed).PSDEvents).To(Equal(packet.PSDEvents))
	g.Expect(b.Cycle(0, nil, nil).Flags).To(HaveEach(telemetry.Flags{Parity: true}))
}

func TestOnlyAnEmergencyAddsCorrelatedPEsToTheSpectra(t *testing.T) {
	for due, b := range []*science.Builder{
		{Mode: telemetry.Operational}, {Mode: telemetry.Emergency, OnlyMultiple: true}, {Mode: telemetry.Emergency},
	} {
		spectra := new(telemetry.Spectra)
		b.Correlate = true
		b.Cycle(0, packet, analysed)
		b.Accumulate(spectra, packet)
		NewWithT(t).Expect(spectra.Count(3, energy)).To(BeEquivalentTo(due))
	}
}
