package nightly

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// Unit is a sound unit on a sound bench, both as imperfect as they may be.
type Unit struct {
	skew                   [stimulus.Lines]float64 // In ns.
	drift, jitter, replyMs float64
	// The box's errors, in ns.
	widthError, edgeGrid float64
	design
}

// design is what a unit shares with its twin.
type design struct {
	profile  string
	variants []string
}

// DrawTwins draws two units of one design, each on cables of its own.
func DrawTwins(seed uint64) (unit, twin Unit) {
	r := rand.New(rand.NewPCG(seed, 0x5EED))
	d := design{profile: drawProfile(r), variants: drawVariants(r)}
	return drawUnit(r, d), drawUnit(r, d)
}

// drawVariants gives few readings as often as many, since one variant can hide another. One design in ten has none.
func drawVariants(r *rand.Rand) (names []string) {
	counts, all := []int{0, 1, 2, 3, 4, 6, 8, 12, 16, 24}, emulator.Variants()
	var excluded []string
	for _, i := range r.Perm(len(all))[:counts[r.IntN(len(counts))]] {
		v := all[i]
		clashes := slices.ContainsFunc(v.Excludes, func(name string) bool { return slices.Contains(names, name) })
		if !clashes && !slices.Contains(excluded, v.Name) {
			names, excluded = append(names, v.Name), append(excluded, v.Excludes...)
		}
	}
	slices.Sort(names)
	return names
}

// drawUnit draws a unit and a bench whose errors are within the default uncertainty.
// Half have skews of whole clocks that use the delay lines' full reach, and half have any skews just within it.
func drawUnit(r *rand.Rand, d design) Unit {
	allowed := evidence.DefaultUncertainty()
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	u := Unit{
		drift:      math.Round(between(-300, 300) + between(-allowed.ClockPPM, allowed.ClockPPM)),
		jitter:     math.Round(min(between(0, 75), 50)),
		replyMs:    math.Round(between(2, 48)),
		widthError: math.Round(between(-allowed.WidthNanos, allowed.WidthNanos)),
		design:     d,
	}
	if r.IntN(2) == 0 { // A box that ticks spends part of its allowance on that.
		u.edgeGrid, u.widthError = allowed.EdgeNanos, math.Round(u.widthError/2)
	}
	whole, common := r.IntN(2) == 0, math.Round(between(4000, 5000))
	for line := range stimulus.Lines {
		// Each skew is drawn as the delay that will cancel it.
		low, high := 0.0, 15.0
		if line == stimulus.PSD {
			high = 31
		}
		if line == stimulus.ACS {
			low, high = 1, 79
		}
		delay := between(low+0.7, high-0.7)
		if whole {
			delay = math.Floor(between(low, high+1))
		}
		u.skew[line] = common - math.Round(delay*float64(lsl.ClockPeriod))
	}
	return u
}

func drawProfile(r *rand.Rand) string {
	var codes []int
	for _, code := range r.Perm(256) {
		if code != 'C' && code != 'K' && code != int(lsl.DefaultProfile().Reply.Acknowledge) {
			codes = append(codes, code)
		}
	}
	blocks, modes, order := r.Perm(2000), r.Perm(256), []string{"big", "little"}[r.IntN(2)]
	letters := ""
	if r.IntN(4) == 0 {
		letters = `mode_commands = { standby = "'Y' sum", conf = "'X' sum", oper = "'S' sum", diag = "'D' sum" }` + "\n"
	}
	return letters + fmt.Sprintf(`version = 1
words.bit_rate = %d
checksum.command = %q
refusal = { checksum = %d, length = %d, unknown = %d, mode = %d }
mode = { code = %d, standby = %d, conf = %d, oper = %d, diag = %d, start_frames = %d }
restart.code = %d
maintenance.code = %d
load = { code = %d, scratch_address = %d }
dump.code = %d
hsl = { se = %d, me = %d, pe = %d, sp = %d, fill = %d, byte_order = %q }
`, 1_000_000*(2+r.IntN(9)), []string{"xor", "sum"}[r.IntN(2)], codes[0], codes[1], codes[2], codes[3], codes[4],
		modes[0], modes[1], modes[2], modes[3], 1+r.IntN(2),
		codes[5], codes[6], codes[7], r.IntN(1<<16-lsl.ScratchSize), codes[8],
		32*blocks[0]+r.IntN(32), 32*blocks[1]+r.IntN(32), 32*blocks[2]+r.IntN(32),
		32*blocks[3]+r.IntN(13), r.IntN(1<<16), order)
}

// Write leaves the unit's bench file in a folder, and gives its path. The file names a profile in that folder.
func (u Unit) Write(dir, name, profile string) (string, error) {
	list := func(first stimulus.Line) string {
		return strings.ReplaceAll(fmt.Sprint(u.skew[first:][:lsl.Detectors]), " ", ", ")
	}
	var quoted []string
	for _, variant := range u.variants {
		quoted = append(quoted, strconv.Quote(variant))
	}
	bench := fmt.Sprintf(`version = 1
profile = %q

[emulator]
as_hardware = true
variants = [%s]
afee_skew_ns = %s
sat_skew_ns = %s
psd_skew_ns = %g
acs_skew_ns = %g
drift_ppm = %g
jitter_ns = %g
reply_ms = %g
width_error_ns = %g
edge_grid_ns = %g
`,
		profile, strings.Join(quoted, ", "),
		list(stimulus.Afee(0)), list(stimulus.Sat(0)), u.skew[stimulus.PSD],
		u.skew[stimulus.ACS], u.drift, u.jitter, u.replyMs, u.widthError, u.edgeGrid)
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, []byte(bench), 0o666)
}

// mostResidue is half a clock of rounding against the PSD, and the noise of the measurement.
const mostResidue = 0.7 * float64(lsl.ClockPeriod)

// CheckAligned holds an aligned configuration against the true skews.
func (u Unit) CheckAligned(c lsl.Config) error {
	// Each path's delay in clocks, as a tag's delay line would count it.
	vetoDelay := int(c.DelayVetoFrst) + int(c.DelayVetoScnd)
	gateLead := evidence.DefaultLimits().GateLead - procedures.GateHeadStart
	delays := map[stimulus.Line]int{stimulus.ACS: vetoDelay + gateLead}
	for d := range lsl.Detector(lsl.Detectors) {
		delays[stimulus.Afee(d)], delays[stimulus.Sat(d)] = int(c.DelayAfeeTT[d]), int(c.DelayAfeeSat[d])
	}
	for line := range stimulus.Lines {
		residue := u.skew[line] - u.skew[stimulus.PSD] + float64(delays[line]-int(c.DelayPsd))*float64(lsl.ClockPeriod)
		if line != stimulus.PSD && math.Abs(residue) > mostResidue {
			return fmt.Errorf("egse align left %v %.0f ns from its place", line, residue)
		}
	}
	return nil
}
