package suites

import (
	. "github.com/onsi/ginkgo/v2/dsl/core"

	. "example.com/egse/procedures"
)

// denseEventSpecs need more pulses with words in a frame than the load in orbit has.
func denseEventSpecs() {
	It("sends three full event tables in one packet", Verifies("HSL-03"), Needs(Pulsing), With(func(dfee *DFEE) {
		overflowTables(dfee, "all three tables", burst{se: tooManySEs, me: tooManyMEs, pe: tooManyPEs})
	}))

	It("holds CntPsdDropped at 65535", Verifies("HK-13"), Needs(Pulsing), With(func(dfee *DFEE) {
		const pastFullScale = 66_000
		busy := unprocessedPE()[0].Width.Duration() + dfee.Profile().Words.WordTime()
		if busy > frames*spreadSpan/pastFullScale {
			dfee.CannotJudge("the profile's bit rate is too low for %d PEs in a second", pastFullScale)
		}
		demote(dfee, pastFullScale)
	}))
}
