package cli

import (
	"cmp"
	"context"
	"os"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/procedures"
)

// TestingT is the part of a *testing.T that [Test] uses.
type TestingT interface {
	Fail()
	Fatal(args ...any)
}

// Test runs suites under go test or the ginkgo command, with Ginkgo's own flags and output. It leaves no evidence.
// The bench is the emulator, unless EGSE_BENCH names another; EGSE_FAULT gives the emulator a fault.
// Suites that run only when named are left out. The ginkgo command passes its flags on only if a test file imports Ginkgo.
func Test(t TestingT, suites ...procedures.Suite) {
	f := benchFlags{address: cmp.Or(os.Getenv("EGSE_BENCH"), bench.Emulator), seed: 1}
	if fault := os.Getenv("EGSE_FAULT"); fault != "" {
		f.faults = []string{fault}
	}
	ctx := interruptible(context.Background())
	d, err := bench.Describe(f.address)
	if err != nil {
		t.Fatal(err)
	}
	b, err := d.Open(ctx, newApp(Extensions{}).benchOptions(f))
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	c := campaign.Campaign{Box: b, Record: &evidence.Record{Setup: b.Setup}, Test: t}
	c.Suites, _ = campaign.Select(suites, nil) // With no names there is no error.
	if err := c.Run(ctx); err != nil {
		t.Fatal(err)
	}
	// Ginkgo has reported each spec. In a parallel run, this process's record lacks those of the others.
	if c.Record.Reason != "" {
		t.Fatal(c.Record.Verdict, ": ", c.Record.Reason)
	}
}
