package suites

import (
	"fmt"
	"math"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// The lull around each second's start keeps cable skews from moving a pulse into another second.
	lull = 300 * us

	burstPeriod, burstSecond, burstFrame = 60, 5, 1
)

// account is one second's books.
type account struct{ sent, stored ledger }

// soak is the flight load, with one frame a minute given to a burst that overflows the queue, a table and the packet.
type soak struct {
	stimulus.Seeded
	burst []stimulus.Pulse
	frame int
	books [4]account // The source runs a second ahead of the unit, and the housekeeping a second behind.
}

func newSoak(seed uint64) *soak {
	var script stimulus.Script
	script.Repeat(ms, 2*us, 600, briefTag(0, 0).Lasting(500*ns).WithoutWord())
	for i := range 4500 {
		script.Add(10*ms+time.Duration(i)*20*us, briefTag(nth(i), energy(i)))
	}
	burst, _ := script.Play([stimulus.Lines]time.Duration{}).Next(nil) // The script is valid.
	return &soak{Seeded: stimulus.Flight(seed), burst: burst}
}

func (s *soak) Recipe() string { return "soak v1 over " + s.Seeded.Recipe() }

func (s *soak) book(second int) *account { return &s.books[second%len(s.books)] }

func bursts(second int) bool { return second%burstPeriod == burstSecond }

func (s *soak) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	second, frame := s.frame/frames, s.frame%frames
	s.frame++
	all, err := s.Seeded.Next(dst)
	pulses := all[len(dst):]
	switch {
	case frame == burstFrame && bursts(second):
		pulses = append(pulses[:0], s.burst...)
	case frame == 0:
		pulses = slices.DeleteFunc(pulses, func(p stimulus.Pulse) bool { return p.Start.Duration() < lull })
	case frame == frames-1:
		pulses = slices.DeleteFunc(pulses, func(p stimulus.Pulse) bool { return p.Start.Duration() > lsl.FramePeriod-lull })
	}
	s.book(second).sent.addAll(pulses)
	return append(all[:len(dst)], pulses...), err
}

// soakAudit reconciles the seconds as they come.
type soakAudit struct {
	miscounted, unreconciled, unflagged Tally
	wraps, wrapped                      int
	previous                            uint16
}

func (a *soakAudit) second(index int, s lsl.Second, books account) {
	if a.previous == math.MaxUint16 {
		if a.wraps++; s.NSecFromStart == 0 {
			a.wrapped++
		}
	}
	a.previous = s.NSecFromStart
	lost := 0
	for d := range detectors {
		sent, stored := books.sent[stimulus.Afee(d)], books.stored[stimulus.Afee(d)]
		if int(s.CntAfeeTT[d]) != sent.tags || int(s.CntAfeeTTSat[d]) != books.sent[stimulus.Sat(d)].tags {
			a.miscounted.Unless(false, "second %d, channel %d: %d tags and %d saturating tags, for %d and %d",
				index+1, d, s.CntAfeeTT[d], s.CntAfeeTTSat[d], sent.tags, books.sent[stimulus.Sat(d)].tags)
		}
		if lost += sent.tags - stored.tags; stored.tags > sent.tags || !bursts(index) && stored != sent {
			a.unreconciled.Unless(false, "second %d, channel %d: %d tags stored of %d, with energies that sum to %d for %d", index+1, d, stored.tags, sent.tags, stored.words, sent.words)
		}
	}
	a.miscounted.Unless(int(s.CntPsdTT) == books.sent[stimulus.PSD].tags, "second %d: CntPsdTT is %d, for %d", index+1, s.CntPsdTT, books.sent[stimulus.PSD].tags)
	const overflow = lsl.NotePobjOvf | lsl.NoteDialPrtl
	if bursts(index) {
		a.unflagged.Unless(s.Status&overflow == overflow && lost > 0 && lost < 600+4500, "second %d lost %d tags, and shows %v", index+1, lost, s.Abnormal())
	}
}

func soakSpecs() {
	It("keeps its books through a long run with bursts", Verifies("EVT-10", "HK-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		const points = 240
		seconds := dfee.SoakSeconds()
		dfee.Step("running %v of the flight stimulus with seed %d, and a burst in each minute", time.Duration(seconds)*time.Second, dfee.Seed())
		source, config, span := newSoak(dfee.Seed()), flightConfig(dfee), (seconds+points-1)/points
		config.HslXferLength = lsl.DefaultConfig().HslXferLength // So that the burst overfills it.
		var a soakAudit
		drift := make([]float64, seconds/span)
		dfee.Acquire(Run{Config: config, Source: source, Seconds: seconds,
			OnPacket: func(frame int, p *hsl.Packet) {
				stored := &source.book(frame / frames).stored
				eachTag(p, func(d lsl.Detector, w hsl.Word) { stored.add(stimulus.Afee(d), w) })
				for _, s := range p.Spectra {
					for _, w := range s.Energies {
						stored.add(stimulus.Afee(s.Detector), w)
					}
				}
			},
			OnSecond: func(index int, s lsl.Second) {
				if index < seconds {
					a.second(index, s, *source.book(index))
					*source.book(index) = account{}
				}
				if index/span < len(drift) {
					drift[index/span] += lsl.DriftPPM(s.Clocks(), frames) / float64(span)
				}
			},
		})
		Measure("last second reconciled", a.previous).To(Equal(uint16(seconds + lsl.SettlingSeconds)))
		a.miscounted.Measure("counters that differ from the pulses sent").To(BeZero())
		a.unreconciled.Measure("seconds of a channel whose events and spectra differ from its tags").Assuming("swap", waitingWords).To(BeZero())
		a.unflagged.Measure("bursts whose losses were not flagged, or were too great").Assuming("queue").To(BeZero())
		if a.wraps > 0 {
			Measure("times that NSecFromStart went from 65535 to 0", a.wrapped).For("HK-03").To(Equal(a.wraps))
		}
		Plot(Chart{Kind: Curve, Title: "Clock drift through the soak", X: "seconds", Y: "ppm", Step: float64(span), Series: []Series{{Name: fmt.Sprint("mean of ", span, " s"), Values: drift}}})
	}))
}
