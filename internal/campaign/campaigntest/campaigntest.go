// Package campaigntest sets up campaigns for tests that run them in their own process, with no evidence folder.
// A process runs one campaign at a time, so such tests must not be parallel.
package campaigntest

import (
	"testing"

	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// New is a campaign with the default set-up. A test may change its record before it runs.
func New(box hw.Box, suites ...campaign.Suite) *campaign.Campaign {
	setup := evidence.Setup{
		Seed: 1, Bench: evidence.Bench{Combined: box.Info()}, Profile: lsl.DefaultProfile(),
		BaseConfig: evidence.SettingsOf(lsl.DefaultConfig()), Limits: evidence.DefaultLimits(),
		Uncertainty: evidence.DefaultUncertainty(),
	}
	return &campaign.Campaign{Suites: suites, Box: box, Record: &evidence.Record{Setup: setup}}
}

// Run runs a campaign that must be able to start, and returns its record.
func Run(tb testing.TB, c *campaign.Campaign) *evidence.Record {
	tb.Helper()
	if err := c.Run(tb.Context()); err != nil {
		tb.Fatal(err)
	}
	return c.Record
}
