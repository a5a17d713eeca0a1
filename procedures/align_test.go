package procedures

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const gateLead = 3

func TestSolvedDelaysBringEveryLineToOneTime(t *testing.T) {
	g, random := gomega.NewWithT(t), rand.New(rand.NewPCG(1, 1))
	for range 50 {
		var skew [stimulus.Lines]float64
		for d := range lsl.Detector(lsl.Detectors) {
			skew[stimulus.Afee(d)], skew[stimulus.Sat(d)] = 5+15*random.Float64(), 5+15*random.Float64()
		}
		skew[stimulus.ACS] = -50 * random.Float64()
		a := solve(skew, lsl.DefaultConfig(), gateLead)
		g.Expect(a.Beyond).To(gomega.BeEmpty())
		g.Expect(a.Config.Validate()).To(gomega.Succeed())

		c, least := a.Config, uint8(math.MaxUint8)
		withThePSD := BeWithin(0.5, c.DelayPsd)
		for d := range lsl.Detector(lsl.Detectors) {
			g.Expect(skew[stimulus.Afee(d)] + float64(c.DelayAfeeTT[d])).To(withThePSD)
			g.Expect(skew[stimulus.Sat(d)] + float64(c.DelayAfeeSat[d])).To(withThePSD)
			least = min(least, c.DelayAfeeTT[d], c.DelayAfeeSat[d])
		}
		gateOpens := skew[stimulus.ACS] + float64(c.DelayVetoFrst+c.DelayVetoScnd) - GateHeadStart
		g.Expect(gateOpens + gateLead).To(withThePSD)
		g.Expect(least).To(gomega.BeZero(), "the delays are the smallest that serve")
	}
}

func TestOnlyTheLinesAtFaultAreNamed(t *testing.T) {
	g := gomega.NewWithT(t)
	var skew [stimulus.Lines]float64
	skew[stimulus.Afee(3)], skew[stimulus.Afee(4)], skew[stimulus.Sat(5)] = 100, -100, math.NaN()
	a := solve(skew, lsl.DefaultConfig(), gateLead)
	g.Expect(a.Missing).To(gomega.ConsistOf("sat 5"))
	g.Expect(a.Beyond).To(gomega.ConsistOf(gomega.MatchRegexp("afee 3 .* too late"), gomega.MatchRegexp("afee 4 .* too early")))
}

func TestTheFirstVetoDelayStaysNearTheBases(t *testing.T) {
	base := lsl.DefaultConfig()
	base.DelayVetoFrst = 5
	for sum, want := range map[int][2]uint8{2: {2, 0}, 30: {5, 25}, 75: {12, 63}} {
		var skew [stimulus.Lines]float64
		skew[stimulus.ACS] = float64(GateHeadStart - gateLead - sum)
		c := solve(skew, base, gateLead).Config
		gomega.NewWithT(t).Expect([2]uint8{c.DelayVetoFrst, c.DelayVetoScnd}).To(gomega.Equal(want))
	}
}

func TestALateLineIsPulsedEarlyAndAMissingOneOnTime(t *testing.T) {
	var s survey
	for line := range s.skew {
		s.skew[line] = 4
	}
	s.skew[stimulus.Afee(2)], s.skew[stimulus.Afee(6)], s.skew[stimulus.PSD] = 6.5, math.NaN(), 0
	var want [stimulus.Lines]time.Duration
	want[stimulus.Afee(2)], want[stimulus.PSD] = 125*time.Nanosecond, -200*time.Nanosecond
	gomega.NewWithT(t).Expect(s.advance()).To(gomega.Equal(want))
}
