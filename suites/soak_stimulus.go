package suites

import (
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// The lull around each second's start keeps cable skews from moving a pulse into another second.
	lull = 300 * us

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

func (s *soak) Recipe() string { return "soak v1 over " + s.Seeded.Recipe() }

func (s *soak) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	second, frame := s.frame/frames, s.frame%frames
	s.frame++
	all, err := s.Seeded.Next(dst)
	pulses := all[len(dst):]
	switch {
	case frame == burstFrame && hasBurst(second):
		pulses = append(pulses[:0], s.burst...)
	case frame == 0:
		pulses = slices.DeleteFunc(pulses, inOpeningLull)
	case frame == frames-1:
		pulses = slices.DeleteFunc(pulses, inClosingLull)
	}
	s.accountOf(second).sent.addAll(pulses)
	return append(all[:len(dst)], pulses...), err
}

func inOpeningLull(p stimulus.Pulse) bool { return p.Start.Duration() < lull }
func inClosingLull(p stimulus.Pulse) bool { return p.Start.Duration() > lsl.FramePeriod-lull }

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
