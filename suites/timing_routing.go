package suites

import (
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// checkRoutedTags tries which settings act on the tags that RouteMode brings in. The manual says nothing of this.
func checkRoutedTags(dfee *DFEE) {
	const leftOut = 3
	gateEdge := []Event{ME(On(hsl.PSD).Carrying(hsl.GateID))}
	for _, c := range []struct {
		name, assumption string
		change           func(*lsl.Config)
		due              func(d lsl.Detector) []Event
	}{
		{"RouteAcLeft and no AssoEnablePsd", "fake-tag-flags", func(c *lsl.Config) { c.AssoEnablePsd = false }, nil},
		{"RouteAcLeft and AcForced", "fake-tag-veto", func(c *lsl.Config) { c.AcMode = lsl.AcForced }, nil},
		{
			"RouteAcLeft and RstFrontPsd", "fake-tag-flags", func(c *lsl.Config) { c.RstFrontPsd = true },
			func(lsl.Detector) []Event { return gateEdge },
		},
		{
			"RouteSat and one AssoEnableAfee clear", "routing",
			func(c *lsl.Config) { c.RouteMode, c.AssoEnableAfee[leftOut] = lsl.RouteSat, false },
			func(d lsl.Detector) []Event {
				if d == leftOut {
					return nil
				}
				return []Event{SE(On(d).Carrying(hsl.TimedOut))}
			},
		},
	} {
		dfee.Step("sending ACS pulses and saturating tags, with %s", c.name)
		config := configured(func(c *lsl.Config) { c.RouteMode, c.AcMode, c.EvtKeepPP = lsl.RouteAcLeft, lsl.AcOff, true })
		c.change(&config)
		trials, _ := dfee.BriefTrials(config, patterns(lsl.Detectors, func(i int) []stimulus.Pulse {
			return pattern(stimulus.Shield(500*ns), stimulus.Saturation(nth(i)).After(50*us))
		}))
		var wrong Tally
		for i, t := range trials {
			var due []Event
			if c.due != nil {
				due = c.due(nth(i))
			}
			wrong.Add(t.Compare(due...), "trial %d", i)
		}
		wrong.Measure("trials with wrong events").Assuming(c.assumption).To(BeZero())
	}
}
