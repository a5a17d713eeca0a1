package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
)

func tmDecode(args ...string) []string {
	return append([]string{"tm", "decode", "--format", "spi"}, args...)
}

func tmSample() string {
	e, spectra := telemetry.NewEncoder(false), &telemetry.Spectra{Pointing: 7}
	spectra.Add(0, hsl.Energy(2, false), false)
	packets := e.Flush(e.Cycle(nil, &telemetry.Cycle{OBT: 4096,
		Singles:   []hsl.Single{{Time: 1, Detector: 2, Energy: 16400}},
		Multiples: []hsl.Multiple{{Time: 3, Elements: []hsl.Element{{Detector: 4, Word: 16401}, {Detector: 5, DT: 6, Word: 16402}}}},
		PSDEvents: []hsl.PSDEvent{{Time: 7, Detector: 8, Energy: 16403, ID: 9}},
		Curves:    []telemetry.Curve{{ID: hsl.ID(true, 10, 11), Science: 12, Samples: [80]uint16{13, 14}}}}))
	var file strings.Builder
	for _, p := range e.Spectra(packets, 0, spectra) {
		file.Write(p[:])
	}
	return file.String()
}

func TestTMDecodesTheFlightFile(t *testing.T) {
	g := NewWithT(t)
	replies := jsonLines(t, egse(t, 0, "lsl", "decode", testkit.Outside(t, "integral-downlink/dfee-replies.hex")).stdout)
	kinds := map[any]int{}
	for _, line := range jsonLines(t, egse(t, 0, tmDecode(testkit.Outside(t, "integral-downlink/packets-440.bin"))...).stdout) {
		if want := replies[kinds["hk"]%len(replies)]; line["kind"] == "hk" {
			g.Expect(line).To(And(HaveKeyWithValue("id", want["id"]), HaveKeyWithValue("fields", want["fields"])))
		}
		kinds[line["kind"]]++
	}
	g.Expect(kinds).To(Equal(map[any]int{"packet": 54, "hk": 150, "cycle": 86, "curve": 2, "gap": 9}))
}

func TestTMOutputs(t *testing.T) {
	g, file, page := NewWithT(t), testkit.Write(t, "tm", tmSample()), filepath.Join(t.TempDir(), "page.html")
	c := command(t, tmDecode("-")...)
	c.Stdin = strings.NewReader(tmSample())
	out := finish(t, c, 0)
	g.Expect(jsonLines(t, out.stdout)).To(ContainElement(HaveKeyWithValue("pointing", 7.0)))
	g.Expect(out.stdout).To(And(
		ContainSubstring(`{"kind": "SE", "obt": 4096, "time": 1, "detector": 2, "word": 16400}`),
		ContainSubstring(`"label": 10, "science": 12, "samples": [13, 14, 0, `), ContainSubstring(`"low": [0, 0, 1, 0, `)))
	g.Expect(out.stderr).To(And(HavePrefix("standard input: SOUND"), ContainSubstring(" 19  spectra")))

	g.Expect(egse(t, 0, tmDecode("--csv", "PE", file)...).stdout).To(Equal("obt,time,detector,word,psd\n4096,7,8,16403,9\n"))
	g.Expect(egse(t, 0, tmDecode("--csv", "ME", file)...).stdout).To(Equal("obt,time,index,detector,dt,word\n4096,3,0,4,0,16401\n4096,3,1,5,6,16402\n"))
	g.Expect(egse(t, 0, tmDecode("--csv", "curve", file)...).stdout).To(HavePrefix(
		"obt,correlated,time,detector,word,label,science,series,index,value\n4096,false,,11,,10,12,samples,0,13\n"))
	g.Expect(egse(t, 0, tmDecode("--summary", "--html", page, file)...).stdout).To(HavePrefix(file + ": SOUND"))
	g.Expect(strings.Count(text(t, page), "<svg")).To(Equal(8))
}

func TestTMDamageIsStatusOne(t *testing.T) {
	sound := tmSample()
	for message, file := range map[string]string{
		"the file ends inside packet":                            sound[:len(sound)-9],
		"tm: byte 440: packet 0 of APID 1104 has a wrong CRC":    sound[:500] + "x" + sound[500:],
		"tm: byte 440: packet 0 of APID 1088: it repeats":        sound[:440] + sound,
		"packet 1 of APID 1104: it is out of order; count 3 was": sound[:880] + sound[1320:1760] + sound[880:1320] + sound[1760:],
	} {
		out := egse(t, 1, tmDecode("--csv", "SE", testkit.Write(t, "tm", file))...)
		NewWithT(t).Expect(out.stderr).To(And(ContainSubstring(message), ContainSubstring("DAMAGED")))
		NewWithT(t).Expect(out.stdout).To(Equal("obt,time,detector,word\n4096,1,2,16400\n"))
	}
}

func TestTMBadUsageIsStatusTwo(t *testing.T) {
	file := testkit.Write(t, "tm", tmSample())
	for message, args := range map[string][]string{
		"it must be spi":     {"--format", "x", file},
		"a kind of record":   {"--csv", "out.csv", file},
		"give one of them":   {"--csv", "SE", "--summary", file},
		"named twice":        {"--html", file, file},
		"there is no folder": {"--html", "absent/page.html", file},
		"absent.bin":         {"absent.bin"},
		"is empty":           {testkit.Write(t, "tm", "")},
	} {
		NewWithT(t).Expect(egse(t, 2, tmDecode(args...)...).stderr).To(ContainSubstring(message))
	}
}
