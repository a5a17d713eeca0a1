package dfee_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

type result struct {
	hsl.Packet
	seconds []lsl.Second
}

func acquire(tb testing.TB, config lsl.Config, source stimulus.Source, seconds int) (r result) {
	tb.Helper()
	box, _ := emulator.New(emulator.Options{Powered: true})
	dpe := egse.New(box, lsl.DefaultProfile())
	NewWithT(tb).Expect(dpe.Start(tb.Context(), false)).To(Succeed())
	NewWithT(tb).Expect(dpe.Acquire(tb.Context(), egse.Plan{
		Config: config, Stimulus: source, Seconds: seconds,
		OnTransfer: func(t egse.Transfer) error {
			if t.Damage == nil {
				p := t.Packet.Clone()
				r.Singles, r.Multiples, r.PSDEvents = append(r.Singles, p.Singles...), append(r.Multiples, p.Multiples...), append(r.PSDEvents, p.PSDEvents...)
			}
			return t.Damage
		},
		OnSecond: func(s egse.Second) error {
			if s.Index >= 0 && s.Index < seconds {
				r.seconds = append(r.seconds, s.Second)
			}
			return nil
		},
	})).To(Succeed())
	return r
}

func play(tb testing.TB, config lsl.Config, at time.Duration, pulses ...stimulus.Pulse) result {
	tb.Helper()
	var script stimulus.Script
	script.Add(at, pulses...)
	return acquire(tb, config, script.Play([stimulus.Lines]time.Duration{}), 2)
}

const clock = lsl.ClockPeriod

// The suites allow a clock for a real unit; the model itself must be exact.
func TestEdgesAreExactToTheClock(t *testing.T) {
	g, config, tag := NewWithT(t), lsl.DefaultConfig(), stimulus.Tag(1, 0x4001)
	for distance, multiples := range map[time.Duration]int{7: 1, 8: 0} {
		g.Expect(play(t, config, time.Millisecond, tag, stimulus.Tag(2, 1).After(distance*clock)).Multiples).To(HaveLen(multiples))
	}
	// A 10-clock ACS pulse gives a gate from 3 to 22 clocks, and a tag takes 5.
	for offset, kept := range map[time.Duration]int{-3: 1, -2: 0, 16: 0, 17: 1} {
		g.Expect(play(t, config, time.Millisecond, stimulus.Shield(10*clock), tag.After(offset*clock)).Singles).To(HaveLen(kept), "offset %d", offset)
	}
	for width, dead := range map[time.Duration]uint32{2: 0, 3: (3 + 9) / 2, 21: (21 + 9) / 2, 22: (22 + 79) / 2} {
		g.Expect(play(t, config, time.Millisecond, stimulus.Shield(width*clock)).seconds[0].CntVetoGateDTime).To(Equal(dead))
	}
	for arrival, word := range map[time.Duration]hsl.Word{5 + 922: tag.Word, 5 + 923: hsl.TimedOut} {
		g.Expect(play(t, config, time.Millisecond, tag.WordAt(arrival*clock)).Singles).To(ConsistOf(HaveField("Energy", word)))
	}
}

func TestAGateAcrossTheEndOfASecondIsSplit(t *testing.T) {
	r := play(t, lsl.DefaultConfig(), time.Second-98*clock, stimulus.Shield(221*clock))
	g := NewWithT(t)
	g.Expect([]uint32{r.seconds[0].CntVetoGateDTime, r.seconds[1].CntVetoGateDTime, r.seconds[1].CntAfeeDTime[9]}).To(Equal([]uint32{50, 100, 100}))
	g.Expect([]uint32{r.seconds[0].CntVetoGateAbove, r.seconds[1].CntVetoGateAbove}).To(Equal([]uint32{1, 0}))
}

// The figures are those seen in orbit.
func TestFlightStimulusGivesTheLoadInOrbit(t *testing.T) {
	testkit.Long(t)
	const seconds = 60
	r := acquire(t, lsl.DefaultConfig(), stimulus.Flight(1), seconds)
	near := func(name string, want float64, of func(lsl.Second) float64) {
		t.Helper()
		var sum float64
		for _, s := range r.seconds {
			sum += of(s)
		}
		NewWithT(t).Expect(sum/seconds).To(BeNumerically("~", want, want/10), name)
	}
	for d := range lsl.Detectors {
		near("tags", 1200, func(s lsl.Second) float64 { return float64(s.CntAfeeTT[d]) })
		near("saturating tags", 246, func(s lsl.Second) float64 { return float64(s.CntAfeeTTSat[d]) })
		near("non-vetoed tags", 63, func(s lsl.Second) float64 { return float64(s.CntAfeeNVeto[d]) })
		near("channel dead time", 0.150, func(s lsl.Second) float64 { return s.Fraction(s.CntAfeeDTime[d]) })
	}
	near("gates", 84_900, func(s lsl.Second) float64 { return float64(s.CntVetoGate) })
	near("gates below", 85_900, func(s lsl.Second) float64 { return float64(s.CntVetoGateBelow) })
	near("gates above", 7_000, func(s lsl.Second) float64 { return float64(s.CntVetoGateAbove) })
	near("veto dead time", 0.103, func(s lsl.Second) float64 { return s.Fraction(s.CntVetoGateDTime) })
	near("PSD tags", 470, func(s lsl.Second) float64 { return float64(s.CntPsdTT) })
	events := float64(len(r.Singles) + len(r.Multiples) + len(r.PSDEvents))
	near("SE share", 0.71, func(lsl.Second) float64 { return float64(len(r.Singles)) / events })
	near("PE share", 0.17, func(lsl.Second) float64 { return float64(len(r.PSDEvents)) / events })
	near("ME share", 0.12, func(lsl.Second) float64 { return float64(len(r.Multiples)) / events })

	energies := make([]hsl.Word, 0, len(r.Singles)+len(r.PSDEvents))
	for _, e := range r.Singles {
		energies = append(energies, e.Energy)
	}
	for _, e := range r.PSDEvents {
		energies = append(energies, e.Energy)
	}
	for keV, rate := range map[float64]float64{198.4: 44, 139.9: 27, 66.1: 42} {
		var net float64
		for _, w := range energies {
			if distance := math.Abs(stimulus.KeV(w) - keV); distance < 2.5 {
				net++
			} else if distance < 5 {
				net--
			}
		}
		near(fmt.Sprint(keV, " keV line"), rate, func(lsl.Second) float64 { return net / seconds })
	}
}
