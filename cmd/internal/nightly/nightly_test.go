package nightly

import (
	"bytes"
	"io"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func TestShardsHoldEveryJobOnce(t *testing.T) {
	g := NewWithT(t)
	all, err := Plan{Seed: 3, Campaign: true, SoakSeconds: 9, Positions: 2, Healthy: 7}.Jobs()
	g.Expect(err).NotTo(HaveOccurred())
	for _, of := range []int{1, 2, 7, len(all), len(all) + 5} {
		var taken []string
		for i := range of {
			for _, j := range (&Shard{i + 1, of}).Take(all) {
				taken = append(taken, j.String())
			}
		}
		slices.Sort(taken)
		g.Expect(taken).To(HaveLen(len(all)))
		g.Expect(slices.Compact(taken)).To(HaveLen(len(all)))
	}
}

func TestOnlyAFailureCatchesAFault(t *testing.T) {
	for _, verdict := range []evidence.Outcome{evidence.Passed, evidence.Failed, evidence.Incomplete, evidence.Aborted} {
		record, g := &evidence.Record{Verdict: verdict}, NewWithT(t)
		g.Expect(judge(Job{Kind: Fault, Fault: "energy-bit-stuck:3"}, record, nil).Good).To(Equal(verdict == evidence.Failed))
		g.Expect(judge(Job{Kind: Healthy}, record, nil).Good).To(Equal(verdict == evidence.Passed))
		g.Expect(judge(Job{Kind: Healthy}, record, io.EOF).Good).To(BeFalse())
	}
}

func TestResultsOfFormat1StillOpen(t *testing.T) {
	g := NewWithT(t)
	r, err := Read("sample", bytes.NewReader(testkit.Read(t, "testdata/results-v1.json")))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(r.Jobs).To(ConsistOf(And(HaveField("Fault", "time-out-early"), HaveField("Good", true), HaveField("FailedSpecs", Not(BeEmpty())))))
}

func FuzzRead(f *testing.F) {
	f.Add(testkit.Read(f, "testdata/results-v1.json"))
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := Read("fuzz", bytes.NewReader(text))
		if err != nil {
			return
		}
		r.PrintFaults(io.Discard)
		r.PrintSummary(io.Discard)
		NewWithT(t).Expect(r.Merge(r)).NotTo(Succeed())
	})
}
