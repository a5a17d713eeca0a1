package cli_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestAGeneratedHESSIDownlinkDecodesToItsTruth(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	file, page := filepath.Join(dir, "pass.bin"), filepath.Join(dir, "pass.html")
	truth := egse(t, 0, "tm", "generate", "--format", "hessi", "--frames", "60", "--bit-errors", "5e-4", "--nrzm", "--out", file, "--truth", "-").stdout
	decoded := egse(t, 0, "tm", "decode", "--format", "hessi", "--nrzm", "--raw", "--html", page, file).stdout
	g.Expect(strings.Join(regexp.MustCompile(`(?m)^\{"kind": "(event|fast|monitor)".*\n`).FindAllString(decoded, -1), "") == truth).To(BeTrue())
	for line := range strings.Lines(decoded) {
		var record struct {
			Kind, Data string
			Time       float64
		}
		g.Expect(json.Unmarshal([]byte(line), &record)).To(Succeed())
		if ticks := record.Time * (1 << 20); math.Abs(ticks-math.Round(ticks)) > 0.2 || record.Kind == "frame" && len(record.Data) != 2*1115 {
			t.Fatal(line)
		}
	}
	g.Expect(testkit.Read(t, page)).To(MatchRegexp(`(?s)Front segments.*<svg.*Photon events`))
	g.Expect(egse(t, 0, "tm", "decode", "--format", "hessi", "--nrzm", "--csv", "event", file).stdout).To(HavePrefix("time,type,detector,segment,energy,live\n5242"))
	g.Expect(egse(t, 1, "tm", "decode", "--format", "hessi", file).stderr).To(ContainSubstring("NRZ-M"))

	egse(t, 0, "tm", "generate", "--format", "hessi", "--frames", "60", "--slips", "0.2", "--out", file)
	g.Expect(egse(t, 1, "tm", "decode", "--format", "hessi", "--summary", file).stdout).To(MatchRegexp(`[1-9]\d*  frames that could not be corrected`))
	egse(t, 2, "tm", "decode", "--format", "hessi", testkit.Write(t, "empty", ""))
}
