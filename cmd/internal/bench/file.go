// Package bench turns a bench's address or file into one box, with its profile, base configuration and limits.
package bench

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/internal/text/tomlfile"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Emulator is the address of the built-in emulator.
const Emulator = "emulator"

// Description is a bench that has been read and checked, but not opened.
type Description struct {
	Address string
	Station string
	Profile *lsl.Profile
	Config  lsl.Config
	Limits  evidence.Limits
	// These are as in [evidence.Setup].
	Uncertainty  evidence.Uncertainty
	CableDelays  []float64
	StatedLimits []string
	// Boxes is empty for the built-in emulator, which Emulator then describes.
	Boxes    []Box
	Emulator emulator.Options
	// Text is the bench file's.
	Text string
	// ProfileFile and ConfigFile are the paths of the files that it names.
	ProfileFile, ConfigFile string
}

// Box is one box of a bench.
type Box struct {
	Address string `toml:"address"`
	// Functions are those that this box serves. With none, it serves all that it has.
	Functions []string `toml:"functions"`
}

type file struct {
	Version     int                  `toml:"version"`
	Station     string               `toml:"station"`
	Profile     string               `toml:"profile"`
	Config      string               `toml:"config"`
	Limits      evidence.Limits      `toml:"limits"`
	Uncertainty evidence.Uncertainty `toml:"uncertainty"`
	Cables      cablesTable          `toml:"cables"`
	Emulator    emulatorTable        `toml:"emulator"`
	Box         []Box                `toml:"box"`
}

type emulatorTable struct {
	AfeeSkew []float64 `toml:"afee_skew_ns"`
	SatSkew  []float64 `toml:"sat_skew_ns"`
	PSDSkew  float64   `toml:"psd_skew_ns"`
	ACSSkew  float64   `toml:"acs_skew_ns"`
	Drift    float64   `toml:"drift_ppm"`
	Jitter   float64   `toml:"jitter_ns"`
	Reply    float64   `toml:"reply_ms"`

	Variants   []string `toml:"variants"`
	AsHardware bool     `toml:"as_hardware"`
	WidthError float64  `toml:"width_error_ns"`
	EdgeGrid   float64  `toml:"edge_grid_ns"`
	LostPulses int      `toml:"lost_pulses_one_in"`
}

// Describe reads "emulator", a box's address or the path of a bench file.
func Describe(address string) (*Description, error) {
	if address == Emulator {
		return standard(address), nil
	}
	if isBoxAddress(address) {
		d := standard(address)
		d.Boxes = []Box{{Address: address}}
		return d, nil
	}
	// Reading a port as a bench file would wait for ever.
	info, statErr := os.Stat(address)
	isDevice := statErr == nil && info.Mode()&os.ModeCharDevice != 0 && address != os.DevNull
	if isDevice || windowsPort.MatchString(address) {
		return nil, fmt.Errorf("%s is a port, not a bench file; did you mean serial:%[1]s?", address)
	}
	d, err := textfile.Load(address, Read)
	if _, inFile := err.(*textfile.Error); err != nil && !inFile { //nolint:errorlint // Only the outermost error tells whose it is.
		return nil, fmt.Errorf("%w; a bench is emulator, serial:PORT, lsl:PORT, usb:VID:PID[:SERIAL] or a TOML file", err)
	}
	return d, err
}

var windowsPort = regexp.MustCompile(`^(?i)COM\d+$`)

// isBoxAddress tells "scheme:rest" from a path, which on Windows may start with a drive letter.
func isBoxAddress(address string) bool {
	scheme, _, found := strings.Cut(address, ":")
	return found && len(scheme) > 1 && !strings.ContainsAny(scheme, `/\.`)
}

func standard(address string) *Description {
	return &Description{Address: address, Profile: lsl.DefaultProfile(),
		Config: lsl.DefaultConfig(), Limits: evidence.DefaultLimits(),
		Uncertainty: evidence.DefaultUncertainty(),
	}
}

// Read reads a bench file. The files that it names are found from the folder of name.
func Read(name string, r io.Reader) (*Description, error) {
	source, err := tomlfile.Read(name, r)
	if err != nil {
		return nil, err
	}
	d := standard(name)
	f := file{Limits: d.Limits, Uncertainty: d.Uncertainty}
	if err := source.CheckVersion(1); err != nil {
		return nil, err
	}
	if err := source.Decode(&f); err != nil {
		return nil, err
	}
	d.Station, d.Limits, d.Boxes, d.Text = f.Station, f.Limits, f.Box, source.Text()
	if err := cmp.Or(checkRanges(source, f), checkBoxes(source, f.Box), d.readAccuracy(source, f)); err != nil {
		return nil, err
	}
	d.Emulator = f.Emulator.options()
	if _, err := emulator.New(emulator.Options{Variants: f.Emulator.Variants}); err != nil {
		return nil, source.Errorf("emulator.variants", "%w", err)
	}
	beside := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(filepath.Dir(name), path)
	}
	if f.Profile != "" {
		d.ProfileFile = beside(f.Profile)
		if d.Profile, err = textfile.Load(d.ProfileFile, lsl.ReadProfile); err != nil {
			return nil, source.Errorf("profile", "%w", err)
		}
	}
	if f.Config != "" {
		d.ConfigFile = beside(f.Config)
		d.Config, err = textfile.Load(d.ConfigFile, lsl.ReadConfig)
		if err := cmp.Or(err, d.Config.Operable()); err != nil {
			return nil, source.Errorf("config", "%w", err)
		}
	}
	return d, nil
}

func checkRanges(source *tomlfile.File, f file) error {
	e, skew, width := f.Emulator, float64(emulator.MaxSkew), float64(emulator.MaxWidthError)
	return checkBounds(source, []bounded{
		{"emulator.afee_skew_ns", e.AfeeSkew, lsl.Detectors, -skew, skew},
		{"emulator.sat_skew_ns", e.SatSkew, lsl.Detectors, -skew, skew},
		{"emulator.psd_skew_ns", []float64{e.PSDSkew}, 1, -skew, skew},
		{"emulator.acs_skew_ns", []float64{e.ACSSkew}, 1, -skew, skew},
		{"emulator.drift_ppm", []float64{e.Drift}, 1, -emulator.MaxDriftPPM, emulator.MaxDriftPPM},
		{"emulator.jitter_ns", []float64{e.Jitter}, 1, 0, float64(emulator.MaxJitter)},
		{"emulator.reply_ms", []float64{e.Reply}, 1, 0, 1000},
		{"emulator.width_error_ns", []float64{e.WidthError}, 1, -width, width},
		{"emulator.edge_grid_ns", []float64{e.EdgeGrid}, 1, 0, float64(emulator.MaxEdgeGrid)},
		{"emulator.lost_pulses_one_in", []float64{float64(e.LostPulses)}, 1, 0, 1e9},
		{"limits.clock_ppm", []float64{f.Limits.ClockPPM}, 1, 1, 10_000},
		{"limits.clock_spread", []float64{f.Limits.ClockSpread}, 1, 0, 100_000},
		{"limits.reply_ms", []float64{f.Limits.ReplyMillis}, 1, 0, 250},
		{"limits.self_test_s", []float64{f.Limits.SelfTestSeconds}, 1, 0, 30},
		{"limits.gate_lead", []float64{float64(f.Limits.GateLead)}, 1, 0, 15},
	})
}

// bounded is a key of the bench file, with the number of values that it needs and their range.
type bounded struct {
	key         string
	values      []float64
	count       int
	least, most float64
}

func checkBounds(source *tomlfile.File, keys []bounded) error {
	for _, r := range keys {
		if source.Has(r.key) && len(r.values) != r.count {
			return source.Errorf(r.key, "%s has %d values; it needs one for each of the %d channels",
				r.key, len(r.values), r.count)
		}
		for _, v := range r.values {
			if math.IsNaN(v) || v < r.least || v > r.most {
				return source.Errorf(r.key, "%s is %g; it must be %.0f to %.0f", r.key, v, r.least, r.most)
			}
		}
	}
	return nil
}

func (e emulatorTable) options() emulator.Options {
	nanos := func(v float64) time.Duration { return time.Duration(math.Round(v)) }
	o := emulator.Options{
		Jitter: nanos(e.Jitter), DriftPPM: e.Drift, ReplyTime: nanos(e.Reply * 1e6),
		Variants: e.Variants, AsHardware: e.AsHardware,
		WidthError: nanos(e.WidthError), EdgeGrid: nanos(e.EdgeGrid), LostPulses: e.LostPulses,
	}
	o.Skew[stimulus.PSD], o.Skew[stimulus.ACS] = nanos(e.PSDSkew), nanos(e.ACSSkew)
	for d, skew := range e.AfeeSkew {
		o.Skew[stimulus.Afee(lsl.Detector(d))] = nanos(skew)
	}
	for d, skew := range e.SatSkew {
		o.Skew[stimulus.Sat(lsl.Detector(d))] = nanos(skew)
	}
	return o
}
