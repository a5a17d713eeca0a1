package suites

import (
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// spectraLull opens each second, and outlasts the transfer then under way. The spectra are not double buffered,
	// so that transfer could otherwise carry energies of the new second.
	spectraLull = 30 * ms

	// A burst takes this frame of this second, in each period of so many seconds.
	burstFrame, burstSecond, burstPeriod = 1, 5, 60
	// Its wordless tags overflow the queue, and its single events a table and the packet.
	burstWordless, burstSingles = 600, 4500
)

func hasBurst(second int) bool { return second%burstPeriod == burstSecond }

// account is the tags of one second.
type account struct{ sent, stored ledger }

// soak is the flight load, with one frame a minute given to a burst.
type soak struct {
	stimulus.Seeded
	burst    []stimulus.Pulse
	frame    int
	accounts [4]account // The source runs a second ahead of the unit, and the housekeeping a second behind.
}

func newSoak(seed uint64) *soak {
	var script stimulus.Script
	script.Repeat(ms, 2*us, burstWordless, briefTag(0, 0).Lasting(500*ns).WithoutWord())
	for i := range burstSingles {
		script.Add(10*ms+time.Duration(i)*20*us, briefTag(nth(i), energy(i)))
	}
	burst, _ := script.Play([stimulus.Lines]time.Duration{}).Next(nil) // The script is valid.
	return &soak{Seeded: stimulus.Flight(seed), burst: burst}
}

func (s *soak) Recipe() string { return "soak v2 over " + s.Seeded.Recipe() }

func (s *soak) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	second, frame := s.frame/frames, s.frame%frames
	s.frame++
	all, err := s.Seeded.Next(dst)
	pulses := slices.DeleteFunc(all[len(dst):], nearFrameEdge)
	switch {
	case frame == burstFrame && hasBurst(second):
		pulses = append(pulses[:0], s.burst...)
	case frame == 0:
		pulses = slices.DeleteFunc(pulses, inSpectraLull)
	}
	s.accountOf(second).sent.addAll(pulses)
	return append(all[:len(dst)], pulses...), err
}

func inSpectraLull(p stimulus.Pulse) bool { return p.Start.Duration() < spectraLull }

// nearFrameEdge tells whether a pulse could fall in another frame, or hold up the buffer swap.
// The manual settles neither.
func nearFrameEdge(p stimulus.Pulse) bool {
	const opening, closing = 5 * us, 300 * us
	return p.Start.Duration() < opening || p.Start.Duration() > lsl.FramePeriod-closing
}

func (s *soak) accountOf(second int) *account { return &s.accounts[second%len(s.accounts)] }

// noteStored enters the tags of a packet's events and spectra in their second's account.
func (s *soak) noteStored(frame int, p *hsl.Packet) {
	stored := &s.accountOf(frame / frames).stored
	eachTag(p, func(d lsl.Detector, w hsl.Word) { stored.add(stimulus.Afee(d), w) })
	for _, spectrum := range p.Spectra {
		for _, w := range spectrum.Energies {
			stored.add(stimulus.Afee(spectrum.Detector), w)
		}
	}
}
