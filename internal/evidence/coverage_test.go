package evidence_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
)

func TestCoverageCountsEachCaseOnce(t *testing.T) {
	c := evidence.CoverageOfCodes("AcMode", 0, 3)
	for _, code := range []string{"1", "1", "3", "9"} {
		c.Reach(code)
	}
	NewWithT(t).Expect(*c).To(Equal(evidence.Coverage{Name: "AcMode", Reached: 2, Missed: []string{"0", "2"}}))
	NewWithT(t).Expect(c.Cases()).To(Equal(4))
}
