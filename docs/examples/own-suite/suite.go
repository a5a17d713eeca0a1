package main

import (
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/fixtures"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

var lab = Suite{
	Name:         "lab",
	Requirements: []fixtures.Requirement{{ID: "LAB-01", Text: "A shower on all 19 detectors gives one multiple event.", Source: "This example"}},
	Specs: func() {
		It("keeps a shower on the whole camera in one event", Verifies("LAB-01"), Needs(Pulsing), With(func(dfee *DFEE) {
			dfee.Step("pulsing every detector at once")
			var script stimulus.Script
			for d := range lsl.Detector(lsl.Detectors) {
				script.Add(time.Millisecond, stimulus.Tag(d, hsl.Energy(1000, false)))
			}
			multiples := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script}).All().Multiples

			Measure("multiple events", len(multiples)).To(Equal(1))
			for _, m := range multiples {
				Measure("elements", len(m.Elements)).To(Equal(lsl.Detectors))
			}
		}))
	},
}
