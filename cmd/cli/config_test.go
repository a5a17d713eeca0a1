package cli_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestConfigShowGivesEngineeringUnitsAndWarnings(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	g.Expect(egse(t, 0, "config", "show").stdout).To(MatchRegexp(`AssoMultWinSize +E7753 +7 +350 ns`))
	shown := egse(t, 0, "config", "show", testkit.Write(t, "c.toml", `
		LowResMode = true
		DelayAfeeTT_7 = 4
		DelayVetoFrst = 2
		DelayVetoScnd = 10
		XtndGateBelow = 0
		ToutScaleDropNrj = 2
		RstDialSm = true`))
	for _, row := range []string{
		`AssoMultWinSize .* 700 ns`, `DelayAfeeTT_0-6,8-18 .* 250 ns`, `DelayAfeeTT_7 +E7827 +4 +450 ns`, `DelayVetoFrst .* 250 ns`, `DelayVetoScnd .* 750 ns`,
		`XtndGateBelow .* 0 ns`, `XtndGateAbove .* 3.95 µs`, `XtndThresh .* 1.1 µs`, `ToutScaleDropNrj .* 102.4 µs`, `ToutValMissNrj .* 46.1 µs`, `AcMode .* AcOn`,
	} {
		g.Expect(shown.stdout).To(MatchRegexp(row))
	}
	g.Expect(shown.stderr).To(And(ContainSubstring("lower ToutValMissNrj"), ContainSubstring("the HSL will carry nothing")))
}

func TestConfigDiffExitsAsDiffDoes(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	g.Expect(egse(t, 0, "config", "diff", "default", testkit.Write(t, "same.csv", "E7753;7\n")).stdout).To(BeEmpty())
	changed := testkit.Write(t, "c.toml", "DelayAfeeSat = 1\nToutScaleDropNrj = 15\n")
	g.Expect(egse(t, 1, "config", "diff", "default", changed).stdout).To(MatchRegexp(
		`^parameter .*\nToutScaleDropNrj +7 \(3.2768 ms\) +15 \(never\)\nDelayAfeeSat_0-18 +0 \(250 ns\) +1 \(300 ns\)\n$`))
	g.Expect(egse(t, 2, "config", "diff", "default", testkit.Write(t, "bad.toml", "\nE7753 = 31\n")).stderr).To(ContainSubstring("bad.toml:2"))
}
