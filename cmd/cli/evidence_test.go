package cli_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

// tool runs an outside program in a folder.
func tool(t *testing.T, dir string, stdin []byte, name string, args ...string) string {
	t.Helper()
	c := exec.CommandContext(t.Context(), testkit.Tool(t, name), args...)
	var stderr bytes.Buffer
	c.Dir, c.Stdin, c.Stderr = dir, bytes.NewReader(stdin), &stderr
	out, err := c.Output()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), "%s%s", out, &stderr)
	return string(out)
}

func newKey(t *testing.T) (key, allowedSigners string) {
	t.Helper()
	key = filepath.Join(t.TempDir(), "key")
	tool(t, "", nil, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key)
	return key, testkit.Write(t, "allowed_signers", "bench@example.org "+text(t, key+".pub"))
}

func rewrite(t *testing.T, path string, data []byte) {
	t.Helper()
	NewWithT(t).Expect(os.WriteFile(path, data, 0o600)).To(Succeed())
}

func TestOutsideProgramsCheckTheEvidence(t *testing.T) {
	testkit.Long(t)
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
	g.Expect(printed).To(ContainSubstring("walking a 1 through"), "folded sections are printed")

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

func TestAPartialRunIsMarkedAndClosesNothingThatItLeftOut(t *testing.T) {
	t.Parallel()
	record, dir, out := run(t, 0, "configuration", "--focus", `Cfg \$01`)
	g := NewWithT(t)
	g.Expect(record.Partial).To(BeTrue())
	g.Expect(text(t, filepath.Join(dir, "matrix.csv"))).To(MatchRegexp(`(?m)^CFG-01,.*,partial,`))
	for _, view := range []string{out.stdout, text(t, filepath.Join(dir, "junit.xml")), text(t, filepath.Join(dir, "report.html"))} {
		g.Expect(strings.ToLower(view)).To(And(ContainSubstring("partial"), ContainSubstring("emulator")))
	}
}

func TestEvidenceIsNeverOverwritten(t *testing.T) {
	t.Parallel()
	g, home := NewWithT(t), t.TempDir()
	for range 2 {
		c := command(t, "run", "autotest")
		c.Dir = home
		g.Expect(finish(t, c, 0).stdout).To(MatchRegexp(`Evidence: evidence-\d{8}T\d{6}Z`))
	}
	folders, _ := filepath.Glob(filepath.Join(home, "*"))
	g.Expect(folders).To(HaveLen(2))
	g.Expect(egse(t, 2, "run", "autotest", "--out", folders[0]).stderr).To(ContainSubstring("never overwritten"))
	g.Expect(egse(t, 0, "verify", folders[0]).stdout).To(ContainSubstring("only accidental damage"))
}

func TestEveryChangeToAFolderIsNamed(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g, random := NewWithT(t), rand.New(rand.NewPCG(1, 1))
	key, allowed := newKey(t)
	_, stranger := newKey(t)
	_, dir, _ := run(t, 0, "autotest", "--sign", key)
	g.Expect(egse(t, 1, "verify", dir, "--allowed-signers", stranger).stdout).To(ContainSubstring("not among the allowed signers"))
	files, _ := os.ReadDir(dir)
	g.Expect(files).To(HaveLen(8))
	for _, f := range files {
		path := filepath.Join(dir, f.Name())
		sound := testkit.Read(t, path)
		for _, at := range []int{0, len(sound) - 1, random.IntN(len(sound)), random.IntN(len(sound)), 43} {
			flipped := bytes.Clone(sound)
			flipped[at] ^= 1 << random.IntN(8)
			rewrite(t, path, flipped)
			g.Expect(egse(t, 1, "verify", dir).stdout).To(ContainSubstring(f.Name()))
		}
		g.Expect(os.Remove(path)).To(Succeed())
		g.Expect(egse(t, 1, "verify", dir, "--allowed-signers", allowed).stdout).To(ContainSubstring("missing: " + f.Name()))
		rewrite(t, path, sound)
	}
	rewrite(t, filepath.Join(dir, ".extra"), nil)
	g.Expect(egse(t, 1, "verify", dir).stdout).To(ContainSubstring("added: .extra"))
	g.Expect(egse(t, 2, "run", "--sign", filepath.Join(dir, "absent")).stderr).To(ContainSubstring("cannot sign"))
}

func TestReplayConfirmsTheRecordAndCatchesForgery(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g := NewWithT(t)
	_, dir, _ := run(t, 1, "events", "--focus", "keeps only|load in orbit", "--fault", "keep-se-ignored", "--seed", "9")
	g.Expect(egse(t, 0, "replay", dir).stdout).To(ContainSubstring("CONFIRMED"))
	path := filepath.Join(dir, "record.json")
	sound := testkit.Read(t, path)
	for named, forge := range map[string]func(*evidence.Record){
		"measurement 3 differs":     func(r *evidence.Record) { *r.Specs[1].Measurements[2].Value++ },
		"the record says passed":    func(r *evidence.Record) { r.Specs[0].Outcome = evidence.Passed },
		"verdict is passed":         func(r *evidence.Record) { r.Verdict = evidence.Passed },
		"the record has 1 specs":    func(r *evidence.Record) { r.Specs = r.Specs[1:] },
		`"flight v1 seed 9"`:        func(r *evidence.Record) { r.Seed = 8 },
		"after its run had stopped": func(r *evidence.Record) { r.Reason, r.Specs[0].Outcome = "x", evidence.Aborted },
		"safe, emulated or frames":  func(r *evidence.Record) { r.Emulated = false },
	} {
		record := recordIn(t, dir)
		forge(record)
		forged, _ := json.Marshal(record)
		rewrite(t, path, forged)
		g.Expect(egse(t, 1, "replay", dir).stdout).To(ContainSubstring(named))
		rewrite(t, path, sound)
	}
	// The first energy of the first single event, as the HSL carried it.
	links := filepath.Join(dir, "links.pcapng")
	traffic := testkit.Read(t, links)
	rewrite(t, links, bytes.ReplaceAll(traffic, []byte{0xA0, 0x01, 0x40, 0x65}, []byte{0xA0, 0x01, 0x40, 0x64}))
	g.Expect(egse(t, 1, "replay", dir).stdout).To(MatchRegexp(`in spec 1, .* measurement \d+ differs`))
	rewrite(t, links, traffic[:len(traffic)-3000])
	g.Expect(egse(t, 1, "replay", dir).stdout).To(MatchRegexp(`the recording (ends|is damaged)|differs`))
}

func TestCompareShowsRegressionsAndDrift(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g := NewWithT(t)
	specs := []string{"housekeeping", "--focus", "oscillator|each channel's tags"}
	_, sound, _ := run(t, 0, specs...)
	_, warm, _ := run(t, 0, append(specs, "--bench", testkit.Write(t, "bench.toml", "[emulator]\ndrift_ppm = 200"))...)
	_, broken, _ := run(t, 1, append(specs, "--fault", "tag-counter-stuck:7")...)
	_, less, _ := run(t, 0, "housekeeping", "--focus", "oscillator")
	g.Expect(egse(t, 0, "compare", sound, sound).stdout).To(ContainSubstring("0 regressions, 0 improvements, 0 drifted"))
	g.Expect(egse(t, 0, "compare", sound, warm).stdout).To(ContainSubstring("oscillator drift: 0 -> 200 "))
	g.Expect(egse(t, 1, "compare", sound, broken).stdout).To(And(ContainSubstring("passed -> failed"), ContainSubstring("channel 7: 2985 -> 2984")))
	g.Expect(jsonLines(t, egse(t, 0, "compare", broken, sound, "--json").stdout)).To(HaveEach(HaveKeyWithValue("kind", "improved")))
	egse(t, 4, "compare", sound, less)
}

// Each folder in testdata is a stored format that must open for ever.
func TestEarlierFormatsStillOpen(t *testing.T) {
	t.Parallel()
	g, samples := NewWithT(t), testkit.Root("cmd", "cli", "testdata")
	sealed := filepath.Join(samples, "evidence-v1")
	g.Expect(egse(t, 0, "verify", sealed).stdout).To(ContainSubstring(`PASSED, unit "SAMPLE"`))
	egse(t, 0, "compare", sealed, sealed)
	again, _ := json.Marshal(recordIn(t, sealed))
	g.Expect(again).To(MatchJSON(testkit.Read(t, filepath.Join(sealed, "record.json"))))
	g.Expect(egse(t, 0, "replay", sealed).stdout).To(ContainSubstring("CONFIRMED"))

	cut := filepath.Join(t.TempDir(), "cut")
	g.Expect(os.CopyFS(cut, os.DirFS(filepath.Join(samples, "journal-v1")))).To(Succeed())
	egse(t, 4, "recover", cut)
	g.Expect(recordIn(t, cut).Specs).To(HaveExactElements(HaveField("Outcome", evidence.Passed), HaveField("Outcome", evidence.Aborted)))
	run(t, 0, "autotest", "--bench", filepath.Join(samples, "bench-v1", "bench.toml"))
}
