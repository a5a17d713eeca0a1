package telemetry_test

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

// decoded is copied out of the decoder's memory.
type decoded struct {
	telemetry.Totals
	packets []telemetry.PacketInfo
	replies []string
	cycles  []telemetry.Cycle
	spectra []*telemetry.Spectrum
	gaps    []telemetry.Gap
	errors  []string
}

func decode(file []byte, piece int) (got decoded) {
	d := telemetry.NewDecoder(telemetry.Handler{
		OnPacket:       func(p telemetry.PacketInfo) { p.Data = nil; got.packets = append(got.packets, p) },
		OnHousekeeping: func(_ telemetry.OBT, b lsl.Block) { got.replies = append(got.replies, hex.EncodeToString(b)) },
		OnCycle: func(c *telemetry.Cycle) {
			kept := *c
			kept.Singles, kept.PSDEvents = append([]hsl.Single(nil), c.Singles...), append([]hsl.PSDEvent(nil), c.PSDEvents...)
			kept.Curves, kept.Multiples = append([]telemetry.Curve(nil), c.Curves...), nil
			for _, m := range c.Multiples {
				kept.Multiples = append(kept.Multiples, hsl.Multiple{Time: m.Time, Elements: slices.Clone(m.Elements)})
			}
			got.cycles = append(got.cycles, kept)
		},
		OnSpectrum: func(s *telemetry.Spectrum) { got.spectra = append(got.spectra, new(*s)) },
		OnGap:      func(g telemetry.Gap) { got.gaps = append(got.gaps, g) },
		OnError:    func(err error) { got.errors = append(got.errors, err.Error()) },
	})
	for p := range slices.Chunk(file, piece) {
		_, _ = d.Write(p)
	}
	_ = d.Close()
	got.Totals = d.Totals()
	return got
}

func TestTheFlightPackets(t *testing.T) {
	g := NewWithT(t)
	got := decode(testkit.Read(t, testkit.Outside(t, "integral-downlink/packets-440.bin")), 97)
	g.Expect(got.errors).To(BeEmpty())
	byAPID := map[telemetry.APID]int{}
	for _, p := range got.packets {
		byAPID[p.APID]++
	}
	g.Expect(byAPID).To(Equal(map[telemetry.APID]int{129: 11, 640: 8, 1024: 3, 1025: 1, 1056: 2, 1057: 3, 1058: 2, 1059: 2, 1060: 3,
		1088: 4, 1280: 3, 1281: 1, 1536: 3, 1664: 4, 1792: 4}))
	g.Expect(got.replies).To(Equal(strings.Fields(string(testkit.Read(t, testkit.Outside(t, "integral-downlink/dfee-replies.hex"))))))
	g.Expect(got.gaps).To(ContainElement(telemetry.Gap{Offset: 38 * 440, APID: 1088, Due: 12459, Count: 12463, Missing: 4}))

	g.Expect(got.cycles).To(HaveLen(86))
	g.Expect([]telemetry.OBT{got.cycles[0].OBT, got.cycles[40].OBT}).To(Equal([]telemetry.OBT{0x087347448020, 0x087357648020}))
	g.Expect(got.Singles + got.Multiples + got.PSDEvents).To(BeZero())
	var curves [][]uint64
	for _, c := range got.cycles {
		for _, curve := range c.Curves {
			g.Expect(curve.Correlated).To(BeFalse())
			row := []uint64{uint64(c.OBT), uint64(curve.ID.Label()), uint64(curve.Detector), uint64(curve.Science)}
			for _, sample := range curve.Samples[:8] {
				row = append(row, uint64(sample))
			}
			curves = append(curves, row)
		}
	}
	g.Expect(curves).To(Equal([][]uint64{
		{0x08734B248020, 1004, 4, 0x0005, 85, 31, 16, 25, 40, 57, 58, 61},
		{0x08735B248020, 61, 14, 0xC225, 106, 47, 37, 35, 38, 52, 70, 94},
	}))
}
