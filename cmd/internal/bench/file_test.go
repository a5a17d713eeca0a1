package bench

import (
	"strings"
	"testing"

	"example.com/egse/hw/emulator"
)

func FuzzRead(f *testing.F) {
	f.Add("station = 'a'\n[limits]\ngate_lead = 2\n[emulator]\ndrift_ppm = 1e3\npsd_skew_ns = -5")
	f.Add("[emulator]\nvariants = ['queue-deep']\nwidth_error_ns = -20\nedge_grid_ns = 10\nlost_pulses_one_in = 9")
	f.Add("[[box]]\naddress = 'serial:x'\nfunctions = ['lsl']")
	f.Fuzz(func(t *testing.T, text string) {
		if lower := strings.ToLower(text); strings.Contains(lower, "profile") || strings.Contains(lower, "config") || strings.Contains(text, `\`) {
			t.Skip("it could name a file outside the test")
		}
		if d, err := Read("b.toml", strings.NewReader(text)); err == nil {
			if _, err := emulator.New(d.Emulator); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestTheEmulatorTableChecksVariantsAndErrorsOfTheBench(t *testing.T) {
	for line, want := range map[string]string{
		"variants = ['queue-dep']": "did you mean queue-deep?",
		"width_error_ns = -1001":   "it must be -1000 to 1000",
		"edge_grid_ns = -1":        "it must be 0 to 1000",
		"lost_pulses_one_in = -1":  "it must be 0 to",
	} {
		_, err := Read("b.toml", strings.NewReader("[emulator]\n"+line))
		if err == nil || !strings.HasPrefix(err.Error(), "b.toml:2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", line, err)
		}
	}
}

func TestTheRecordKeepsTheVariantsOfFileAndCommand(t *testing.T) {
	d, err := Read("b.toml", strings.NewReader("[emulator]\nvariants = ['queue-deep']"))
	if err != nil {
		t.Fatal(err)
	}
	b, err := d.Open(t.Context(), Options{Variants: []string{"queue-deep", "deglitch-wide"}})
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	if got := strings.Join(b.Setup.Bench.Variants, " "); got != "deglitch-wide queue-deep" || b.Info().Emulated {
		t.Errorf("the record has %q, and the box is %+v", got, b.Info())
	}
}
