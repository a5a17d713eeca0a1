package campaign_test

import (
	"testing"

	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/campaigntest"
	"example.com/egse/internal/evidence"
	. "example.com/egse/procedures"
)

func idle(name string, onlyWhenNamed bool, specs ...string) Suite {
	return Suite{Name: name, OnlyWhenNamed: onlyWhenNamed, Specs: func() {
		for _, spec := range specs {
			ginkgo.It(spec, Verifies("MODE-01"), func() {})
		}
	}}
}

var catalogue = []Suite{idle("zulu", false, "walks", "runs"), idle("alpha", false, "swims"), idle("extra", true, "flies")}

func TestSuitesAreSelectedInTheCampaignsOrder(t *testing.T) {
	g := NewWithT(t)
	g.Expect(campaign.Select(catalogue, nil)).To(HaveExactElements(HaveField("Name", "zulu"), HaveField("Name", "alpha")))
	g.Expect(campaign.Select(catalogue, []string{"extra", "zulu"})).
		To(HaveExactElements(HaveField("Name", "zulu"), HaveField("Name", "extra")))
	g.Expect(campaign.Select(catalogue, []string{"alpah"})).Error().To(MatchError(ContainSubstring("did you mean alpha?")))
	g.Expect(campaign.Titles(catalogue)).To(Equal([]string{"zulu: walks", "zulu: runs", "alpha: swims"}))
}

func TestWhatARunLeavesOutIsListed(t *testing.T) {
	g := NewWithT(t)
	g.Expect(campaign.Omitted(catalogue, catalogue[:2], "")).To(BeEmpty())
	g.Expect(campaign.Omitted(catalogue, catalogue[:1], "RUNS")).To(Equal([]evidence.Omission{
		{Spec: "zulu: walks", Requirements: []string{"MODE-01"}}, {Spec: "alpha: swims", Requirements: []string{"MODE-01"}},
	}))
	g.Expect(campaign.Omitted(catalogue, catalogue, "(")).Error().To(MatchError(ContainSubstring("--focus")))
	g.Expect(campaign.Omitted(catalogue, catalogue, "crawls")).Error().To(MatchError(ContainSubstring("no spec matches")))
}

func TestThePlanHoldsEachSpecsDeclarations(t *testing.T) {
	g := NewWithT(t)
	c := campaigntest.New(emulated(t, emulator.Options{}), Suite{Name: "own", Specs: func() {
		ginkgo.Describe("when warm", Needs(hw.HSL), func() {
			ginkgo.It("works", Verifies("HK-04", "HK-05"), Assumes("p-pa"), func() {})
		})
	}})
	g.Expect(c.Prepare()).To(Succeed())
	g.Expect(c.Record.Verdict).To(Equal(evidence.Incomplete))
	g.Expect(c.Record.Specs).To(HaveExactElements(And(
		HaveField("Title()", "own: when warm works"), HaveField("Outcome", evidence.NotRun), HaveField("Needs", hw.LSL|hw.HSL),
		HaveField("Requirements", []string{"HK-04", "HK-05"}), HaveField("Assumes", []string{"p-pa"}))))
}

func TestBadDeclarationsAreRefusedWithTheirPlace(t *testing.T) {
	for cause, specs := range map[string]func(){
		"verifies no requirement":      func() { ginkgo.It("works", func() {}) },
		`unknown requirement "ZZZ-01"`: func() { ginkgo.It("works", Verifies("ZZZ-01"), func() {}) },
		`unknown assumption "luck"`:    func() { ginkgo.It("works", Verifies("HK-04"), Assumes("luck"), func() {}) },
		"two specs are called":         idle("own", false, "works", "works").Specs,
	} {
		c := campaigntest.New(emulated(t, emulator.Options{}), Suite{Name: "own", Specs: specs})
		NewWithT(t).Expect(c.Prepare()).To(MatchError(And(ContainSubstring(cause), ContainSubstring("plan_test.go:"))))
	}
}
