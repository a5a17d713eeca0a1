package cli_test

import (
	"fmt"
	"math"
	"os"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/ginkgo/v2/dsl/decorators"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// trialSuites misbehave in the ways that a user's suite might. Each leaves the unit in OPER.
func trialSuites() (all []Suite) {
	for name, body := range map[string]func(*DFEE){
		"x-panic":    func(*DFEE) { panic("oops") },
		"x-hang":     func(*DFEE) { select {} },
		"x-expect":   func(*DFEE) { Expect(1).To(Equal(2)) },
		"x-nothing":  func(*DFEE) {},
		"x-nan":      func(*DFEE) { Measure("mean of nothing", math.NaN()).To(BeWithin(1, 0)) },
		"x-no-limit": func(*DFEE) { Measure("anything", 1).To(Not(BeZero())) },
		"x-assumed":  func(*DFEE) { Measure("guess", 1).Assuming("p-pa").To(BeZero()); Measure("consequence", 1).To(BeZero()) },
	} {
		all = append(all, Suite{Name: name, OnlyWhenNamed: true, Specs: func() {
			It("misbehaves", Verifies("MODE-01"), SpecTimeout(3*time.Second), GracePeriod(time.Millisecond), With(func(dfee *DFEE) {
				dfee.Configure(lsl.DefaultConfig())
				dfee.Enter(lsl.Oper)
				body(dfee)
			}))
		}})
	}
	// The stored samples were made with this suite, so it must never change.
	all = append(all, Suite{Name: "x-sample", OnlyWhenNamed: true, Specs: func() {
		It("reads the mode", Verifies("MODE-01"), With(func(dfee *DFEE) { Measure("mode", dfee.Summary().Mode).To(BeZero()) }))
		It("counts tags", Verifies("HK-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			var script stimulus.Script
			script.Repeat(time.Millisecond, time.Millisecond, 5, stimulus.Tag(3, 0x4123))
			seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Source: script.Play([stimulus.Lines]time.Duration{})})
			Measure("tags", seen.Seconds[0].CntAfeeTT[3]).On(3).In("tags").To(Equal(5))
			Plot(Chart{Kind: Histogram, Title: "Tags", Step: 1, Series: []Series{{Name: "tags", Values: []float64{5}}}})
		}))
	}})
	return append(all, loadSuite("x-load", stimulus.Flight(1)), loadSuite("x-trickle", trickle{}))
}

func loadSuite(name string, source stimulus.Source) Suite {
	return Suite{Name: name, OnlyWhenNamed: true, Specs: func() {
		It("acquires for ten minutes", Verifies("HK-04"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("acquiring")
			dfee.Acquire(Run{Config: lsl.DefaultConfig(), Source: source, Seconds: 600, OnPacket: func(int, *hsl.Packet) {}, OnSecond: func(i int, s lsl.Second) {
				if i == 0 {
					Measure("tags", s.CntAfeeTT[0]).To(BeAtLeast(1))
					fmt.Fprintln(os.Stderr, loaded)
				}
			}})
		}))
	}}
}

// trickle is for a free-running box: under the race detector, a busy host cannot feed it the flight load in time.
type trickle struct{}

func (trickle) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	return append(dst, stimulus.Tag(0, hsl.Energy(1000, false)).After(time.Millisecond)), nil
}

// loaded is what a load suite prints once it is acquiring.
const loaded = "the load is on"
