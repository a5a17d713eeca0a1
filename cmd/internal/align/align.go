// Package align measures the skews of a unit's signal paths, and words the configuration that cancels them.
package align

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/onsi/ginkgo/v2"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/procedures"
)

// Procedure is the alignment as a suite of one spec. Its zero value is ready to use.
type Procedure struct {
	found atomic.Pointer[procedures.Alignment]
}

// Suites gives the suite, so that it can be rehearsed.
func (p *Procedure) Suites() []campaign.Suite {
	spec := func(dfee *procedures.DFEE) {
		dfee.Step("working out the delays")
		p.found.Store(new(dfee.Alignment()))
		dfee.CheckAlignment(*p.found.Load())
	}
	return []campaign.Suite{{Name: "align", Specs: func() {
		ginkgo.It("aligns the paths",
			procedures.Verifies("TIME-11"), procedures.Needs(procedures.Pulsing), procedures.With(spec))
	}}}
}

// Result is how an alignment ended.
type Result struct {
	// Alignment is nil if the run did not find the delays, or was stopped.
	Alignment *procedures.Alignment
	Verdict   evidence.Outcome
	// Reason explains a verdict other than a pass.
	Reason string
	Safe   bool
}

// Run measures the skews, and checks the delays that cancel them.
func (p *Procedure) Run(ctx context.Context, b *bench.Bench) (Result, error) {
	const mostMeasurementsShown = 10
	p.found.Store(nil) // A rehearsal may have set it.
	record := &evidence.Record{Setup: b.Setup}
	c := campaign.Campaign{Box: b, Record: record, Suites: p.Suites()}
	if err := c.Run(ctx); err != nil {
		return Result{}, err
	}
	result := Result{Verdict: record.Verdict, Safe: record.Safe}
	if record.Reason == "" {
		result.Alignment = p.found.Load()
	}
	if result.Alignment != nil && len(result.Alignment.Beyond) > 0 {
		result.Verdict = evidence.Failed
	}
	if result.Verdict != evidence.Passed {
		result.Reason = cmp.Or(record.Reason, record.Specs[0].Explain(mostMeasurementsShown))
	}
	return result, nil
}
