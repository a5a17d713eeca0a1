package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func jsonLines(t *testing.T, text string) (values []map[string]any) {
	t.Helper()
	for line := range strings.Lines(text) {
		var value map[string]any
		NewWithT(t).Expect(json.Unmarshal([]byte(line), &value)).To(Succeed())
		values = append(values, value)
	}
	return values
}

func text(t *testing.T, path string) string { t.Helper(); return string(testkit.Read(t, path)) }

func TestTheAssociationVector(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	events, hk, raw := filepath.Join(dir, "events"), filepath.Join(dir, "hk"), filepath.Join(dir, "hsl")
	egse(t, 0, "acquire", "--config", testkit.Vector("association.toml"), "--stimulus", testkit.Vector("association.csv"), "--seconds", "1",
		"--events", events, "--hk", hk, "--hsl", raw)
	want := jsonLines(t, text(t, testkit.Vector("association.jsonl")))
	g.Expect(jsonLines(t, text(t, events))).To(Equal(want))
	g.Expect(jsonLines(t, egse(t, 0, "hsl", "decode", "--length", "8201", raw).stdout)).To(Equal(want))

	var counters map[string]any
	g.Expect(json.Unmarshal(testkit.Read(t, testkit.Vector("association-counters.json")), &counters)).To(Succeed())
	blocks := jsonLines(t, egse(t, 0, "lsl", "decode", hk).stdout)
	g.Expect(blocks).To(HaveLen(8))
	for name, value := range counters {
		g.Expect(blocks).To(ContainElement(HaveKeyWithValue("fields", HaveKeyWithValue(name, value))))
	}
}

func TestEncodeReadsStandardInput(t *testing.T) {
	c := command(t, "lsl", "encode", "-")
	c.Stdin = strings.NewReader(text(t, testkit.Vector("cfg-scrambled.toml")))
	NewWithT(t).Expect(finish(t, c, 0).stdout).To(Equal(text(t, testkit.Vector("cfg-scrambled.hex"))))
}

func TestTheRealFlightRepliesAreAccepted(t *testing.T) {
	path := testkit.Outside(t, "integral-downlink/dfee-replies.hex")
	NewWithT(t).Expect(jsonLines(t, egse(t, 0, "lsl", "decode", path).stdout)).To(HaveLen(150))
	NewWithT(t).Expect(egse(t, 0, "lsl", "check", path).stdout).To(And(ContainSubstring("NoteDrop"), ContainSubstring("PASSED: 150")))
}

func TestDamagedRepliesAreReportedAndPassedOver(t *testing.T) {
	g := NewWithT(t)
	log := testkit.Write(t, "log", "800040000041\n# A comment.\n80 00 40 10 00 D0\n")
	out := egse(t, 1, "lsl", "decode", log)
	g.Expect(out.stderr).To(ContainSubstring("log:1: HK $00: the checksum is $41"))
	g.Expect(jsonLines(t, out.stdout)).To(ConsistOf(HaveKeyWithValue("fields", HaveKeyWithValue("AlrtCoherCfg", 1.0))))
	g.Expect(egse(t, 1, "lsl", "check", log).stdout).To(MatchRegexp(`FAIL alert AlrtCoherCfg.*log:3`))
}

func TestDecodingGoesOnAfterADamagedPacket(t *testing.T) {
	raw := testkit.Read(t, testkit.Vector("hsl-512.bin"))
	raw[1], raw[3] = 7, 8
	out := egse(t, 1, "hsl", "decode", "--length", "512", testkit.Write(t, "capture", string(raw)+"xx"))
	NewWithT(t).Expect(out.stderr).To(And(ContainSubstring("frame 0, word 0: "), ContainSubstring("frame 2, word 1: the file ends")))
	NewWithT(t).Expect(jsonLines(t, out.stdout)).To(And(HaveLen(24), HaveEach(HaveKeyWithValue("frame", 1.0))))
}

func TestBadInputIsRefusedBeforeAnythingIsDone(t *testing.T) {
	file := func(name, content string) string { return testkit.Write(t, name, content) }
	output := filepath.Join(t.TempDir(), "output")
	acquire := func(args ...string) []string {
		return append([]string{"acquire", "--seconds", "1", "--stimulus", "flight", "--hk", output}, args...)
	}
	runOn := func(bench string) []string { return []string{"run", "--out", output, "--bench", file("b.toml", bench)} }
	for message, args := range map[string][]string{
		"c.toml:2: AssoMultWinSize (E7753) is 31": acquire("--config", file("c.toml", "\nAssoMultWinSize = 31")),
		"moves only 39062 words":                  acquire("--config", file("c.toml", "HslXferLength = 50000")),
		"p.csv:3: channel is 19":                  acquire("--stimulus", file("p.csv", "time_ns,source,channel,width_ns,word\n1,acs,,9,\n9000000000,afee,19,9,")),
		"--seconds is 0":                          acquire("--seconds", "0"),
		"named twice":                             acquire("--events", output),
		"b.toml:2: unknown key":                   runOn("[emulator]\ndrift = 3"),
		"b.toml:2: emulator.sat_skew_ns has 2":    runOn("[emulator]\nsat_skew_ns = [1, 2]"),
		"b.toml:2: emulator.jitter_ns is -1":      runOn("[emulator]\njitter_ns = -1"),
		"b.toml:1: open ":                         runOn("profile = 'absent.toml'"),
		"did you mean timing?":                    {"run", "timeing", "--out", output},
		"did you mean window-short?":              {"run", "--fault", "window-shirt", "--out", output},
		"no spec matches":                         {"run", "--focus", "zzz", "--out", output},
		"did you mean decode?":                    {"lsl", "decod"},
		"log:1: \"zz\" is not hex":                {"lsl", "check", file("log", "zz")},
		"no reply to check":                       {"lsl", "check", file("log", "")},
		"--length is 3":                           {"hsl", "decode", "--length", "3", "x"},
	} {
		NewWithT(t).Expect(egse(t, 2, args...).stderr).To(ContainSubstring(message))
		if _, err := os.Stat(output); err == nil {
			t.Fatalf("%v left output", args)
		}
	}
}
