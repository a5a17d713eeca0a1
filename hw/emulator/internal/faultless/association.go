package faultless

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var associationVariants = []Variant{{
	Name:        "event-time-rounded",
	Description: "An event's time is rounded to the nearest unit, and so reaches 1221",
	Source:      "Object & event timing",
	apply: func(u *unit) {
		u.OnTagTaken(func(a *dfee.ASIC, o *dfee.Object) {
			counter := *o.Element(0).At() - a.Boundary() + 1
			if o.Count() == 1 {
				*o.Time() = hsl.Time((counter + hsl.TimeUnit/2) / hsl.TimeUnit)
			}
		})
	},
}, {
	Name:        "ppa-anywhere-in-object",
	Description: "The P-PA sequence stalls the unit anywhere in an object, and also if its P and A are a clock apart",
	Source:      "Detector activity and problems",
	apply: func(u *unit) {
		u.OnTagTaken(func(a *dfee.ASIC, o *dfee.Object) {
			if endsInPPA(o.Elements()) {
				a.Stall()
			}
		})
	},
}, {
	Name:        "long-cascade-cut-by-pattern",
	Description: "The pattern that would take an event past 31 elements is dropped whole, with all that follows it",
	Source:      "HK #$00 severity",
	apply:       cutByPattern,
}, {
	Name:        "simultaneous-falling-order",
	Description: "Simultaneous elements of a multiple event come in falling detector order, the PSD first",
	Source:      "ME block: Events",
	apply: func(u *unit) {
		u.fallingTies = true
		u.OnObject(func(_ *dfee.ASIC, o *dfee.Object) {
			for rest := o.Elements(); len(rest) > 0; {
				var pattern []dfee.Element
				rest, pattern = lastPattern(rest)
				slices.Reverse(pattern)
			}
		})
	},
}, {
	Name:        "one-clock-pairs-merged",
	Description: "Two lone tags a clock apart are stored as simultaneous, and the next ΔT runs from the earlier one",
	Source:      "Object & event timing",
	Excludes:    []string{"one-clock-follower-stored-late"},
	apply:       func(u *unit) { u.OnMultiple(u.mergePairs) },
}, {
	Name:        "one-clock-follower-stored-late",
	Description: "In a multiple event, a tag that comes a clock after a stored pattern is recorded a clock late",
	Source:      "Object & event timing",
	Excludes:    []string{"one-clock-pairs-merged"},
	apply:       func(u *unit) { u.OnMultiple(storeFollowersLate) },
}, {
	Name:        "lowres-free-running-divider",
	Description: "With LowResMode, distances count the ticks of a free-running divider, so odd ones vary with phase",
	Source:      "TC #E0102 : Algorithm variations & HSL settings",
	apply: func(u *unit) {
		windowFromEndOfTick := func(a *dfee.ASIC, _ *dfee.Object) {
			if a.Config().LowResMode {
				*a.LastTag() |= 1
			}
		}
		u.OnTagTaken(windowFromEndOfTick)
		u.OnTagLeftOut(windowFromEndOfTick)
		u.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			for i := 0; i < o.Count() && a.Config().LowResMode; i++ {
				*o.Element(i).At() &^= 1
			}
		})
	},
}, {
	Name:        "coher-check-on-every-pe-object",
	Description: "WarnCoherPeAddr is judged on every pair of a tag and a PSD tag, even with a timed-out or fake id",
	Source:      "Normal PE format",
	apply: func(u *unit) {
		u.OnObjectStored(func(a *dfee.ASIC, o *dfee.Object) {
			if tag, psd, isPair := pairOf(o); isPair && psd.Word().Detector() != tag.Detector() {
				a.RaiseStatus(lsl.WarnCoherPeAddr)
			}
		})
	},
}, {
	Name:        "timed-out-id-not-counted-dropped",
	Description: "A PSD event whose id times out becomes a single event, but does not count in CntPsdDropped",
	Source:      "HK Parameter description",
	apply: func(u *unit) {
		u.OnObjectStored(func(a *dfee.ASIC, o *dfee.Object) {
			_, psd, isPair := pairOf(o)
			if isPair && psd.TimedOut() && !psd.Word().Processed() && !a.Config().EvtForceProcPE {
				a.Counters().CntPsdDropped--
			}
		})
	},
}, {
	Name:        "fake-psd-tags-bypass-enable",
	Description: "The fake PSD tags of RouteAcLeft and RouteAcBoth are associated even when AssoEnablePSD is 0",
	Source:      "AC detector alignment",
	apply: func(u *unit) {
		u.OnRegistersDecoded(func(c *lsl.Config) { c.AssoEnablePsd = c.AssoEnablePsd || c.RouteMode >= lsl.RouteAcLeft })
	},
}}

func isPSD(e dfee.Element) bool  { return e.Detector() == hsl.PSD }
func isAFEE(e dfee.Element) bool { return !isPSD(e) }

// pairOf takes apart an object that has one AFEE tag, one PSD tag and no more.
func pairOf(o *dfee.Object) (tag, psd *dfee.Element, isPair bool) {
	tag, psd = o.Element(0), o.Element(1)
	if isPSD(*tag) {
		tag, psd = psd, tag
	}
	return tag, psd, o.Count() == 2 && isAFEE(*tag) && isPSD(*psd)
}

// lastPattern splits off the elements of the latest clock.
func lastPattern(elements []dfee.Element) (before, pattern []dfee.Element) {
	i := len(elements)
	for i > 0 && *elements[i-1].At() == *elements[len(elements)-1].At() {
		i--
	}
	return elements[:i], elements[i:]
}

func endsInPPA(elements []dfee.Element) bool {
	followsLonePSD := func(before []dfee.Element) bool {
		_, first := lastPattern(before)
		second := elements[len(before):]
		return len(first) == 1 && isPSD(first[0]) &&
			slices.ContainsFunc(second, isPSD) && slices.ContainsFunc(second, isAFEE)
	}
	before, last := lastPattern(elements)
	earlier, previous := lastPattern(before)
	oneClockApart := len(previous) > 0 && *last[0].At()-*previous[0].At() == 1
	return followsLonePSD(before) || oneClockApart && followsLonePSD(earlier)
}

func cutByPattern(u *unit) {
	var cutObject lsl.Clocks // The time of its first tag.
	var kept int
	u.OnTagLeftOut(func(a *dfee.ASIC, o *dfee.Object) {
		if before, last := lastPattern(o.Elements()); len(before) > 0 && *last[0].At() == *a.LastTag() {
			cutObject, kept = *o.Element(0).At(), len(before)
			o.Keep(kept)
		}
	})
	u.OnTagTaken(func(_ *dfee.ASIC, o *dfee.Object) {
		if *o.Element(0).At() == cutObject {
			o.Keep(kept)
		}
	})
}

func (u *unit) mergePairs(a *dfee.ASIC, o *dfee.Object, out []hsl.Element) {
	if a.Config().LowResMode {
		return // A single clock is then below the resolution.
	}
	at := func(i int) lsl.Clocks { return *o.Element(i).At() }
	lone := func(i int) bool { return (i == 0 || at(i-1) != at(i)) && (i == len(out)-1 || at(i+1) != at(i)) }
	for i := 0; i+1 < len(out); i++ {
		if !lone(i) || !lone(i+1) || at(i+1)-at(i) != 1 {
			continue
		}
		first, second, dt := &out[i], &out[i+1], out[i].DT
		if falls := first.Detector > second.Detector; falls != u.fallingTies {
			*first, *second = *second, *first
		}
		first.DT, second.DT = dt, 0
		if i++; i+1 < len(out) {
			out[i+1].DT++
		}
	}
}

func storeFollowersLate(a *dfee.ASIC, o *dfee.Object, out []hsl.Element) {
	if a.Config().LowResMode {
		return // A single clock is then below the resolution.
	}
	stored := *o.Element(0).At()
	for i := 1; i < len(out); i++ {
		distance := max(*o.Element(i).At()-stored, 0)
		if distance == 1 {
			distance = 2
		}
		out[i].DT, stored = uint8(distance), stored+distance
	}
}
