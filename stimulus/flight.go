package stimulus

import (
	"fmt"
	"math"
	"math/bits"
	"sync"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Particles a second, by what they hit. With the widths below, they are tuned so that
// the default configuration gives the housekeeping seen in orbit.
const (
	shieldOnlyRate = 79_500
	showerRate     = 18_700 // The shield and the camera.
	photonRate     = 1_235  // The camera alone.
	particleRate   = shieldOnlyRate + showerRate + photonRate

	shieldWidth     Nanos = 350
	saturatingWidth Nanos = 1500
	recovery        Nanos = 500 // Between two pulses on one line, so that the DFEE sees both.
)

// Chances, out of 65536.
const (
	certain          = 1 << 16
	shieldSaturates  = certain * 74 / 1000
	showerSaturates  = certain * 178 / 1000 // Each detector that a shower hits.
	showerSpreads    = certain * 33 / 100   // To a neighbour, and again from there.
	photonScatters   = certain * 128 / 1000
	psdOnSingle      = certain * 43 / 100
	psdOnMultiple    = certain * 20 / 100
	psdProcesses     = certain * 45 / 100
	psdMisreads      = certain * 16 / 10000 // Raises WarnCoherPeAddr in a quarter of all seconds.
	energyGoesAstray = 5                    // Raises NoteTimeOut in about 8 % of them.
)

// gaps is the distribution of the time between particles.
var gaps = sync.OnceValue(func() (table *[1 << 11]uint32) {
	table = new([1 << 11]uint32)
	for i := range table {
		table[i] = uint32(-math.Log((float64(i)+0.5)/float64(len(table)))*1e9/particleRate + 0.5)
	}
	return table
})

type flight struct {
	seed, state        uint64
	now                Nanos
	busy               [PSD + 1]Nanos // When each detector and the PSD can fire again.
	label              uint16
	photons, continuum *spectrum
}

// Flight draws the load in orbit with all 19 detectors alive: shield hits, showers that hit the shield and
// the camera, and photons with background lines, scatters on neighbouring detectors and PSD tags.
// That is about 127,000 pulses a second. The same seed gives the same pulses.
func Flight(seed uint64) Seeded {
	return &flight{seed: seed, state: seed * 0x9E3779B97F4A7C15, photons: photonSpectrum(), continuum: continuumSpectrum()}
}

func (f *flight) Recipe() string { return fmt.Sprint("flight v1 seed ", f.seed) }

// step is the wyrand generator. It is here because it inlines, and the shield takes 100,000 draws a second.
func step(state uint64) (next, random uint64) {
	next = state + 0xA0761D6478BD642F
	high, low := bits.Mul64(next, next^0xE7037ED1A0B428DB)
	return next, high ^ low
}

func (f *flight) random() (r uint64) {
	f.state, r = step(f.state)
	return r
}

func (f *flight) chance(in65536 uint64) bool { return f.random()%certain < in65536 }

// pick takes 16 random bits.
func pick(random uint64, n int) int { return int(random % certain * uint64(n) / certain) }

func (f *flight) Next(dst []Pulse) ([]Pulse, error) {
	const frame = Nanos(lsl.FramePeriod)
	gap := gaps()
	for f.now < frame {
		r := f.random()
		kind := r >> 32
		if kind < 1<<32*photonRate/particleRate {
			dst = f.photon(dst)
		} else {
			width := shieldWidth
			if r>>16%certain < shieldSaturates {
				width = saturatingWidth
			}
			dst = append(dst, Pulse{})
			p := &dst[len(dst)-1] // Filled in place: building it elsewhere and copying it stalls the processor.
			p.Start, p.Width, p.Line = f.now, width, ACS
			if kind < 1<<32*(photonRate+showerRate)/particleRate {
				dst = f.shower(dst)
			}
		}
		f.now += Nanos(gap[r%uint64(len(gap))])
	}
	f.now -= frame
	for i := range f.busy {
		f.busy[i] = max(f.busy[i]-frame, 0)
	}
	return dst, nil
}

// fire adds the pulse now, unless its detector is still busy.
func (f *flight) fire(dst []Pulse, d lsl.Detector, p Pulse) []Pulse {
	if f.now < f.busy[d] {
		return dst
	}
	p.Start, f.busy[d] = f.now, f.now+p.Width+recovery
	return append(dst, p)
}

func (f *flight) shower(dst []Pulse) []Pulse {
	r := f.random()
	d := lsl.Detector(pick(r, lsl.Detectors))
	for {
		if f.now >= f.busy[d] {
			dst = append(dst, Pulse{})
			p := &dst[len(dst)-1]
			if p.Start = f.now; r>>16%certain < showerSaturates {
				p.Line, p.Width = Sat(d), Nanos(SaturationWidth)
			} else {
				p.Line, p.Width, p.Word, p.HasWord = Afee(d), Nanos(TagWidth), f.continuum.draw(r>>44), true
			}
			f.busy[d] = f.now + p.Width + recovery
		}
		if r>>32%(1<<12) >= showerSpreads>>4 {
			return dst
		}
		r = f.random()
		d = f.spread(d, r)
	}
}

// spread steps to a neighbour. Each detector is then as likely as before, though those at the rim
// have fewer neighbours: a step out of the camera goes to a detector drawn afresh.
func (f *flight) spread(d lsl.Detector, r uint64) lsl.Detector {
	if i := pick(r, 6); i < len(neighbours[d]) {
		return neighbours[d][i]
	}
	return rim[pick(f.random(), len(rim))]
}

// rim has each detector once for each of its sides that faces outwards.
var rim = func() (detectors []lsl.Detector) {
	for d, around := range neighbours {
		for range 6 - len(around) {
			detectors = append(detectors, lsl.Detector(d))
		}
	}
	return detectors
}()

func (f *flight) photon(dst []Pulse) []Pulse {
	d := lsl.Detector(pick(f.random(), lsl.Detectors))
	energies, psd := f.photons, uint64(psdOnSingle)
	if f.chance(photonScatters) {
		energies, psd = f.continuum, psdOnMultiple
		for at, again := d, true; again; again = f.chance(photonScatters) {
			at = neighbours[at][pick(f.random(), len(neighbours[at]))]
			dst = f.fire(dst, at, Tag(at, energies.draw(f.random())))
		}
	}
	tag := Tag(d, energies.draw(f.random()))
	if f.chance(energyGoesAstray) {
		tag = tag.WithoutWord()
	}
	before := len(dst)
	if dst = f.fire(dst, d, tag); len(dst) == before || !f.chance(psd) {
		return dst
	}
	if f.chance(psdMisreads) {
		d = neighbours[d][0]
	}
	f.label++
	return f.fire(dst, hsl.PSD, PSDTag(hsl.ID(f.chance(psdProcesses), f.label%1023+1, d)))
}
