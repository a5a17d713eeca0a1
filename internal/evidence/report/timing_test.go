package report_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/stimulus"
)

func TestAMismatchIsDrawnWithWhatWasDueAndWhatCame(t *testing.T) {
	g, s := NewWithT(t), spec("HK-04", evidence.Failed, evidence.Failed)
	s.Mismatches = []evidence.Mismatch{{
		Difference: "an <SE> is missing", Due: []string{"SE on 3"}, Repeats: 8, Wrong: 7,
		Changes: evidence.Settings{"AssoMultWinSize": 3}, Gates: []evidence.Gate{{Opens: 400, Closes: 1250}},
		Pulses: []evidence.Pulse{
			{Line: stimulus.Afee(3), Width: 23000, Word: new(uint16(0x4123)), WordDelay: 3200},
			{Line: stimulus.ACS, Start: 50, Width: 500},
		},
	}}
	page := pageOf(t, recordOf(s))
	for _, shown := range []string{
		"an &lt;SE&gt; is missing", "SE on 3", "nothing", "7 of 8", "AssoMultWinSize 3", "$4123", "veto gate",
		">0.050<", ">26.200<", "--config mismatch-1.toml --stimulus mismatch-1.csv",
	} {
		g.Expect(page).To(ContainSubstring(shown))
	}
	g.Expect(strings.Count(page, `stroke-dasharray="2 3"`)).To(Equal(7), "a rule for each edge")
}

func TestCoverageNamesWhatWasNotReached(t *testing.T) {
	g, s := NewWithT(t), spec("HK-04", evidence.Passed, evidence.Passed)
	g.Expect(pageOf(t, recordOf(s))).NotTo(ContainSubstring(`id="coverage"`))

	codes := evidence.CoverageOfCodes("codes of a delay", 0, 15)
	codes.Reach("1")
	s.Coverage = []evidence.Coverage{*codes}
	g.Expect(pageOf(t, recordOf(s))).To(And(
		ContainSubstring("1 of the 16 cases"), ContainSubstring("0; 2; 3;"), ContainSubstring("12; and 3 more")))
}
