package diagnosis_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/nightly/diagnosis"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/suites"
)

func TestSignaturesFitTheCatalogueAndTheSuites(t *testing.T) {
	const stale = "run make signatures"
	g, signatures, catching := NewWithT(t), diagnosis.BuiltIn(), map[string]bool{}
	for _, f := range emulator.Faults() {
		g.Expect(len(signatures[f.Name]) == 0).To(Equal(f.Undetectable != ""), "%s: %s", f.Name, stale)
		for _, symptoms := range signatures[f.Name] {
			for _, symptom := range symptoms {
				spec, _, _ := strings.Cut(symptom, "\t")
				catching[spec] = true
			}
		}
	}
	all := suites.All()
	for i := range all {
		all[i].OnlyWhenNamed = false
	}
	titles, err := campaign.Titles(all)
	g.Expect(err).NotTo(HaveOccurred())
	for _, title := range titles {
		g.Expect(catching).To(HaveKey(title), "every spec must catch a fault; %s", stale)
	}
	g.Expect(catching).To(HaveLen(len(titles)), stale)
}
