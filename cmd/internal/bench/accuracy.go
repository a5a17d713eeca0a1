package bench

import (
	"example.com/egse/internal/text/tomlfile"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// cablesTable is each line's delay from the box to the unit's connector, as the user measured it.
type cablesTable struct {
	Afee []float64 `toml:"afee_ns"`
	Sat  []float64 `toml:"sat_ns"`
	PSD  float64   `toml:"psd_ns"`
	ACS  float64   `toml:"acs_ns"`
}

// assumedLimits are the keys whose defaults are guesses, with the assumption that each settles when it is stated.
var assumedLimits = []struct{ key, assumption string }{
	{"limits.reply_ms", "reply-time"},
	{"limits.self_test_s", "self-test-limit"},
	{"limits.clock_spread", "clock-spread"},
}

// readAccuracy takes what the file says of the bench's own errors and cables, and of the limits that it vouches for.
func (d *Description) readAccuracy(source *tomlfile.File, f file) error {
	const longestCable = 100_000 // In ns.
	u := f.Uncertainty
	if !source.Has("uncertainty.width_ns") {
		u.WidthNanos = 2 * u.EdgeNanos
	}
	if err := checkBounds(source, []bounded{
		{"uncertainty.edge_ns", []float64{u.EdgeNanos}, 1, 0, 500},
		{"uncertainty.width_ns", []float64{u.WidthNanos}, 1, 0, 1000},
		{"uncertainty.clock_ppm", []float64{u.ClockPPM}, 1, 0, 10_000},
		{"limits.skew_ns", []float64{f.Limits.SkewNanos}, 1, 0, longestCable},
		{"cables.afee_ns", f.Cables.Afee, lsl.Detectors, -longestCable, longestCable},
		{"cables.sat_ns", f.Cables.Sat, lsl.Detectors, -longestCable, longestCable},
		{"cables.psd_ns", []float64{f.Cables.PSD}, 1, -longestCable, longestCable},
		{"cables.acs_ns", []float64{f.Cables.ACS}, 1, -longestCable, longestCable},
	}); err != nil {
		return err
	}
	d.Uncertainty = u
	for _, limit := range assumedLimits {
		if source.Has(limit.key) {
			d.StatedLimits = append(d.StatedLimits, limit.assumption)
		}
	}
	if source.Has("cables") {
		d.CableDelays = make([]float64, stimulus.Lines)
		copy(d.CableDelays[stimulus.Afee(0):], f.Cables.Afee)
		copy(d.CableDelays[stimulus.Sat(0):], f.Cables.Sat)
		d.CableDelays[stimulus.PSD], d.CableDelays[stimulus.ACS] = f.Cables.PSD, f.Cables.ACS
	}
	return nil
}
