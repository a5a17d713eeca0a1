package cli_test

import (
	"encoding/csv"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func newKey(t *testing.T) (key, allowedSigners string) {
	t.Helper()
	key = filepath.Join(t.TempDir(), "key")
	tool(t, "", nil, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key)
	return key, testkit.Write(t, "allowed_signers", "bench@example.org "+text(t, key+".pub"))
}

func TestOutsideProgramsCheckTheEvidence(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	const operator, unit = `<img src=x onerror="document.title='owned'"></td>&amp;`, `=HYPERLINK("x","y")`
	g := NewWithT(t)
	key, allowed := newKey(t)
	record, dir, _ := run(t, 1, "--operator", operator, "--unit", unit, "--sign", key, "--fault", "window-short")

	g.Expect(strings.Count(tool(t, dir, nil, "sha256sum", "--strict", "-c", "SHA256SUMS"), ": OK")).To(Equal(6))
	tool(t, dir, testkit.Read(t, filepath.Join(dir, "SHA256SUMS")), "ssh-keygen", "-Y", "verify", "-f", allowed, "-I", "bench@example.org", "-n", "file", "-s", "SHA256SUMS.sig")
	g.Expect(egse(t, 0, "verify", dir, "--allowed-signers", allowed).stdout).To(And(ContainSubstring("signed by bench@example.org"), ContainSubstring("(emulator)")))

	tshark := func(args ...string) string {
		return tool(t, dir, nil, "tshark", append([]string{"-X", "lua_script:links.lua", "-r", "links.pcapng"}, args...)...)
	}
	g.Expect(tshark("-Y", "_ws.malformed || _ws.lua.error || !egse")).To(BeEmpty())
	// Wireshark alone must find a measurement's value in the frames that it points to.
	checked := 0
	for _, s := range record.Specs {
		for _, m := range s.Measurements {
			if m.Name == "CntAfeeTT in second 2" && *m.Channel == 7 {
				checked++
				g.Expect(strings.Fields(tshark("-Y", fmt.Sprintf("egse.frame >= %d && egse.frame <= %d", m.Frames.First, m.Frames.Last), "-T", "fields", "-e", "egse.CntAfeeTT_7"))).
					To(ContainElement(evidence.Number(m.Value)))
			}
		}
	}
	g.Expect(checked).To(Equal(1))
	g.Expect(tshark("-c", "12000", "-V", "-Y", "egse.type == 0x20 && egse.pulses == 600")).To(MatchRegexp(`\d+ ns: afee 0 for 23000 ns, word \$43E8`))

	page := "file://" + filepath.Join(dir, "report.html")
	dom := testkit.Chromium(t, page, "--dump-dom")
	g.Expect(dom).To(And(ContainSubstring("&lt;img src=x"), Not(ContainSubstring("<img")), Not(MatchRegexp(`(src|href)="(https?:)?//`)), ContainSubstring("<title>FAILED")))
	g.Expect(strings.Count(dom, "<svg")).To(Equal(10))
	pdf := filepath.Join(t.TempDir(), "report.pdf")
	testkit.Chromium(t, page, "--print-to-pdf="+pdf)
	printed := tool(t, "", nil, "pdftotext", pdf, "-")
	g.Expect(strings.Count(printed, "EMULATOR")).To(BeNumerically(">=", strings.Count(printed, "\f")), "every page is marked")
	g.Expect(printed).To(ContainSubstring("sending binary-coded"), "folded sections are printed")

	rows, err := csv.NewReader(strings.NewReader(text(t, filepath.Join(dir, "matrix.csv")))).ReadAll()
	g.Expect(err).NotTo(HaveOccurred())
	compliance := map[string]string{}
	for _, row := range rows[1:] {
		compliance[row[0]] = row[6]
		g.Expect(row[8:]).To(Equal([]string{"'" + unit, "emulator", "", ""}))
	}
	g.Expect(compliance).To(And(HaveKeyWithValue("ASSO-02", "no"), HaveKeyWithValue("HK-04", "yes"), HaveKeyWithValue("TIME-05", "not run")))
	g.Expect(junitIn(t, dir).Failures).To(BeNumerically(">", 0))
}
