package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func consoleScript(t *testing.T, status int, script string, args ...string) (record *evidence.Record, dir string, r result) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "out")
	c := command(t, append([]string{"console", "--out", dir}, args...)...)
	c.Stdin = strings.NewReader(script)
	r = finish(t, c, status)
	return recordIn(t, dir), dir, r
}

func typedLines(r *evidence.Record) (lines []string) {
	for _, step := range r.Specs[0].Steps {
		lines = append(lines, step.Text)
	}
	return lines
}

func TestAConsoleScriptIsCarriedOutAndRecorded(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	saved := filepath.Join(t.TempDir(), "my #1.toml")
	lines := []string{
		"set e7753 = $B # Wider.", `save "` + saved + `"`, "fire afee 3 word=$4123 afee 4 at=500ns times=2", "load default", "fire afee 3 afee 4 at=500ns",
		`load "` + saved + `"`, "read 2", "mode oper", "wait 4s", "read summary", "raw 4B 04 00 sum", "quit",
	}
	record, dir, r := consoleScript(t, 0, "\uFEFF# A title.\r\n\r\n"+strings.Join(lines, "\r\n")+"\r\nnever reached")
	g.Expect(r.stdout).To(MatchRegexp(`(?s)0 SE, 2 ME.*detector 3 \$4123 dt 0, detector 4 \$1000 dt 10.*CntAfeeTT_3-4 +2\n.*2 SE, 0 ME.*HK \$02.*E7753 +11 +550 ns.*Mode OPER.*Got  80 04`))
	_, status, _ := strings.Cut(r.stdout, "Got  80 04")
	g.Expect(status).NotTo(Or(ContainSubstring("alert"), ContainSubstring("warning")), "the HSL is clocked while the unit runs")
	g.Expect(typedLines(record)).To(Equal(lines))
	g.Expect(record).To(And(HaveField("Verdict", evidence.Incomplete), HaveField("Console", true), HaveField("Safe", true), HaveField("Configurations", HaveLen(2))))
	g.Expect(string(testkit.Read(t, filepath.Join(dir, "report.html")))).To(ContainSubstring("this is no acceptance test"))
	g.Expect(string(testkit.Read(t, filepath.Join(dir, "matrix.csv")))).NotTo(ContainSubstring(",yes,"))
	egse(t, 0, "verify", dir)
	g.Expect(egse(t, 2, "replay", dir).stderr).To(ContainSubstring("no procedure to run again"))
}

func TestAConsoleScriptStopsAtItsFirstError(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]struct {
		status int
		cause  string
	}{
		"set AssoMultWinSise 4": {2, "did you mean AssoMultWinSize?"},
		"load absent.toml":      {2, "absent.toml"},
		"\x00":                  {2, "binary data"},
		"raw 48 00 00 00":       {1, "refused"},
		"mode diag":             {1, "not allowed in this mode"},
	} {
		t.Run(want.cause, func(t *testing.T) {
			t.Parallel()
			record, _, r := consoleScript(t, want.status, "mode oper\n"+line+"\nshow\n")
			g := NewWithT(t)
			g.Expect(r.stderr).To(And(ContainSubstring("standard input:2: "), ContainSubstring(want.cause)))
			g.Expect(typedLines(record)).NotTo(ContainElement("show"))
			g.Expect(record.Safe).To(BeTrue())
		})
	}
}

func TestTheConsoleSaysWhatTheBenchLacks(t *testing.T) {
	t.Parallel()
	bench := testkit.Write(t, "bench.toml", "[[box]]\naddress = \"emulator\"\nfunctions = [\"lsl\"]\n")
	_, _, r := consoleScript(t, 4, "set AcMode acoff\nfire psd\n", "--bench", bench)
	NewWithT(t).Expect(r.stderr).To(ContainSubstring("standard input:2: the bench lacks"))
}
