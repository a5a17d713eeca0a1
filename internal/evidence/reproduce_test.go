package evidence_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func TestAMismatchsPulseListPlaysItsPulsesInEveryFrame(t *testing.T) {
	g := NewWithT(t)
	m := evidence.Mismatch{Advance: make([]int, stimulus.Lines), Pulses: []evidence.Pulse{
		{Line: stimulus.Afee(18), Start: 0, Width: 23000, Word: new(uint16(0xFFFF)), WordDelay: 4000},
		{Line: stimulus.Sat(0), Start: 100, Width: 900},
		{Line: stimulus.PSD, Start: 200, Width: 500, Word: new(uint16(0))},
		{Line: stimulus.ACS, Start: 300, Width: 700},
	}}
	m.Advance[stimulus.ACS] = 450

	var text strings.Builder
	g.Expect(m.WritePulseList(&text)).To(Succeed())
	list, err := stimulus.ReadList("mismatch-1.csv", strings.NewReader(text.String()))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(list.Pulses).To(Equal(lsl.FramesPerSecond * len(m.Pulses)))
	g.Expect(list.Next(nil)).To(Equal([]stimulus.Pulse{
		{Line: stimulus.ACS, Start: 999_850, Width: 700},
		{Line: stimulus.Afee(18), Start: 1_000_000, Width: 23000, Word: 0xFFFF, HasWord: true, WordDelay: 4000},
		{Line: stimulus.Sat(0), Start: 1_000_100, Width: 900},
		{Line: stimulus.PSD, Start: 1_000_200, Width: 500, HasWord: true},
	}))
}

func TestAMismatchsConfigurationIsTheDefaultWithItsChanges(t *testing.T) {
	want := lsl.DefaultConfig()
	want.AssoMultWinSize = 3
	got := evidence.Mismatch{Changes: evidence.Settings{"AssoMultWinSize": 3}}.Config()
	NewWithT(t).Expect(got).To(Equal(want))
}
