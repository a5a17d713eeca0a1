package faultless

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var frontEndVariants = []Variant{{
	Name:        "deglitch-wide",
	Description: "A tag must last 4 clocks and an ACS pulse 3, and on every line a gap of under 4 clocks is bridged",
	Source:      "Synchronisation and alignment",
	Excludes:    []string{"deglitch-narrow"},
	apply: func(u *unit) {
		u.changeTagFilters(+1)
		u.OnASICStarted(func(a *dfee.ASIC) { *a.ExtraGap(stimulus.ACS) = 1 })
	},
}, {
	Name:        "deglitch-narrow",
	Description: "A tag, or a gap between tags, need last only 2 clocks",
	Source:      "Synchronisation and alignment",
	Excludes:    []string{"deglitch-wide"},
	apply:       func(u *unit) { u.changeTagFilters(-1) },
}, {
	Name:        "frame-edge-delayed",
	Description: "The 8 Hz edge is delayed by 16 clocks, so a tag just after it can belong to the old frame",
	Source:      "Synchronisation and alignment",
	apply: func(u *unit) {
		const latency = 16
		u.OnEdgeReached(func(a *dfee.ASIC) { a.Advance(a.Now() + latency - dfee.TagLatency) })
	},
}, {
	Name:        "dead-time-sampled-every-other-clock",
	Description: "The dead-time counters sample their signals on every other clock, in place of halving a sum",
	Source:      "Signal dead time",
	apply: func(u *unit) {
		u.OnStep(func(a *dfee.ASIC, from, to lsl.Clocks) { *a.VetoDeadTime() += gateSamplingError(a, from, to) })
		u.OnChannelBusy(func(a *dfee.ASIC, d lsl.Detector, from, to lsl.Clocks) {
			*a.OwnDeadTime(d) += samplingError(from, to)
			if a.Config().EnCntDtVetoGate {
				*a.OwnDeadTime(d) -= gateSamplingError(a, from, to)
			}
		})
	},
}, {
	Name:        "gate-extension-zero-wraps",
	Description: "A gate extension of 0 wraps round, to 255 clocks below the threshold and to 1023 above it",
	Source:      "TC #E0103 : Detector timing and Veto Gate settings",
	apply: func(u *unit) {
		u.OnASICStarted(func(a *dfee.ASIC) {
			below, above := a.Extensions()
			if a.Config().XtndGateBelow == 0 {
				*below = 1<<8 - 1
			}
			if a.Config().XtndGateAbove == 0 {
				*above = 1<<10 - 1
			}
		})
	},
}, {
	Name:        "veto-class-counted-at-pulse-end",
	Description: "The below and above counters step as an ACS pulse ends, unless an extension of its class still runs",
	Source:      "HK Parameter description",
	apply:       func(u *unit) { u.OnASICStarted(countAtPulseEnd) },
}}

func (u *unit) changeTagFilters(by lsl.Clocks) {
	u.OnASICStarted(func(a *dfee.ASIC) {
		for line := range stimulus.ACS {
			*a.FilterWidth(line) += by
		}
	})
}

// samplingError is twice the number of even clocks in [from, to), less the number of all of them.
func samplingError(from, to lsl.Clocks) lsl.Clocks { return to&1 - from&1 }

func gateSamplingError(a *dfee.ASIC, from, to lsl.Clocks) (sum lsl.Clocks) {
	for open, shut := range a.Gates(from, to) {
		sum += samplingError(open, shut)
	}
	return sum
}

func countAtPulseEnd(a *dfee.ASIC) {
	var last dfee.ShieldPulse
	a.OnShieldPulse(func(p dfee.ShieldPulse) {
		counts := *p.Counts
		withdraw := func(at lsl.Clocks) {
			if n := len(counts); n > 0 && counts[n-1] == at {
				counts = counts[:n-1]
			}
		}
		if hasGrown := p.Begins == last.Begins && p.Counts == last.Counts; hasGrown {
			withdraw(last.Ends)
			p.EarlierShut = last.EarlierShut
		}
		withdraw(p.Begins)
		if p.Ends >= p.EarlierShut {
			counts = append(counts, p.Ends)
		}
		*p.Counts, last = counts, p
	})
}
