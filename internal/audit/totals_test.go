package audit

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestAccountNamesOnlyTheFatesThatTagsHad(t *testing.T) {
	g := NewWithT(t)
	g.Expect(Totals{}.Account()).To(Equal("0 tags sent"))
	damaged := Totals{Injected: 100, Found: 5, Vetoed: 92, Lost: 3, First: "the HSL packet of frame 7 was damaged"}
	g.Expect(damaged.Account()).
		To(Equal("100 tags sent, 5 on the ground, 92 vetoed, 3 lost; first: the HSL packet of frame 7 was damaged"))
}
