package acquire

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
)

func TestAListThatOutlastsTheAcquisitionGetsAWarning(t *testing.T) {
	g := NewWithT(t)
	path := testkit.Write(t, "pulses.csv", "time_ns,source,channel,width_ns,word\n1500000000,afee,3,23000,100\n")
	for seconds, warnings := range map[int]int{1: 1, 2: 0} {
		s, err := OpenStimulus(path, nil, 1, seconds)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(s.Warnings).To(HaveLen(warnings))
		g.Expect(s.Demand.Pulses).To(Equal(1))
		s.Close()
	}
}
