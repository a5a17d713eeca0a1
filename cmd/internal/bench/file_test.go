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
