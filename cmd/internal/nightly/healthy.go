package nightly

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// Unit is a sound unit on a sound bench, both as imperfect as they may be.
type Unit struct {
	skew                   [stimulus.Lines]float64 // In ns.
	drift, jitter, replyMs float64
	profile                string
}

// DrawUnit draws a unit.
// Half have skews of whole clocks that use the delay lines' full reach, and half have any skews just within it.
func DrawUnit(seed uint64) Unit {
	r := rand.New(rand.NewPCG(seed, 0x5EED))
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	u := Unit{
		drift:   math.Round(between(-300, 300)),
		jitter:  math.Round(min(between(0, 75), 50)),
		replyMs: math.Round(between(2, 48)),
		profile: drawProfile(r),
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
	return fmt.Sprintf(`version = 1
checksum.command = %q
refusal = { checksum = %d, length = %d, unknown = %d, mode = %d }
mode = { code = %d, standby = %d, conf = %d, oper = %d, diag = %d, start_frames = %d }
restart.code = %d
maintenance.code = %d
load = { code = %d, scratch_address = %d }
dump.code = %d
hsl = { se = %d, me = %d, pe = %d, sp = %d, fill = %d, byte_order = %q }
`, []string{"xor", "sum"}[r.IntN(2)], codes[0], codes[1], codes[2], codes[3], codes[4],
		modes[0], modes[1], modes[2], modes[3], 1+r.IntN(2),
		codes[5], codes[6], codes[7], r.IntN(1<<16-lsl.ScratchSize), codes[8],
		32*blocks[0]+r.IntN(32), 32*blocks[1]+r.IntN(32), 32*blocks[2]+r.IntN(32),
		32*blocks[3]+r.IntN(13), r.IntN(1<<16), order)
}

// Write leaves the unit's bench file and profile in a folder, and gives the bench file's path.
func (u Unit) Write(dir string) (string, error) {
	list := func(first stimulus.Line) string {
		return strings.ReplaceAll(fmt.Sprint(u.skew[first:][:lsl.Detectors]), " ", ", ")
	}
	bench := fmt.Sprintf(`version = 1
profile = "profile.toml"

[emulator]
afee_skew_ns = %s
sat_skew_ns = %s
psd_skew_ns = %g
acs_skew_ns = %g
drift_ppm = %g
jitter_ns = %g
reply_ms = %g
`,
		list(stimulus.Afee(0)), list(stimulus.Sat(0)), u.skew[stimulus.PSD],
		u.skew[stimulus.ACS], u.drift, u.jitter, u.replyMs)
	path := filepath.Join(dir, "bench.toml")
	return path, cmp.Or(
		os.MkdirAll(dir, 0o777),
		os.WriteFile(filepath.Join(dir, "profile.toml"), []byte(u.profile), 0o666),
		os.WriteFile(path, []byte(bench), 0o666),
	)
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
