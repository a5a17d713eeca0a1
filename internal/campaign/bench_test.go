package campaign_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/campaigntest"
)

func emulated(t *testing.T, options emulator.Options) hw.Box {
	t.Helper()
	options.Powered = true
	box, err := emulator.New(options)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return box
}

// disguised is a box that describes itself as another.
type disguised struct {
	hw.Box
	info hw.Info
}

func (d disguised) Info() hw.Info { return d.info }

func withFunctions(box hw.Box, functions hw.Functions) hw.Box {
	info := box.Info()
	info.Functions = functions
	return disguised{box, info}
}

// onHardware is a campaign with consent, on a box that says it is real. No assumption is then confirmed.
func onHardware(box hw.Box, suites ...campaign.Suite) *campaign.Campaign {
	info := box.Info()
	info.Emulated = false
	c := campaigntest.New(disguised{box, info}, suites...)
	c.Record.Consent = true
	return c
}
