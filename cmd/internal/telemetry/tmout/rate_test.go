package tmout_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/telemetry/tmout"
)

func TestARateStaysSmallAndIgnoresLosses(t *testing.T) {
	var r tmout.Rate
	for second := int64(100_000); second > 0; second -= 3 {
		r.Add(second, 5, 0.125)
	}
	NewWithT(t).Expect(r.Charts("")[0].Series[0].Values).To(And(HaveLen(196), HaveEach(40.0)))
}
