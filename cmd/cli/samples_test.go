package cli_test

import (
	"os"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
)

// writeSamples makes the inputs that a script cannot hold as text.
func writeSamples(ts *testscript.TestScript, names []string) {
	const packet = len(telemetry.Packet{})
	tm, capture := tmSample(), []byte(ts.ReadFile(testkit.Vector("hsl-512.bin")))
	capture[1], capture[3] = 7, 8 // Two of the three copies of the first marker.
	samples := map[string]string{
		"sound.tm":    tm,
		"cut.tm":      tm[:len(tm)-9],
		"slipped.tm":  tm[:500] + "x" + tm[500:],
		"repeated.tm": tm[:packet] + tm,
		"swapped.tm":  tm[:2*packet] + tm[3*packet:4*packet] + tm[2*packet:3*packet] + tm[4*packet:],
		"damaged.hsl": string(capture) + "xx",
		"idle.hsl":    strings.Repeat("\xFF", 999),
		"bare.hsl":    strings.Repeat("SESESE\x00\x00\x00\x00\x00\x00\x00\x06\x00\x06\x00\x06", 4),
	}
	for _, name := range names {
		content, known := samples[name]
		if !known {
			ts.Fatalf("there is no sample %s", name)
		}
		ts.Check(os.WriteFile(ts.MkAbs(name), []byte(content), 0o600))
	}
}

// tmSample is SPI telemetry with one record of each kind.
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
