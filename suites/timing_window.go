package suites

import (
	"fmt"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	narrowestWindow = 3
	windowCodes     = widestWindow - narrowestWindow + 1
	windowSteps     = 2 * int(pairings) * windowCodes
)

// pairing is which tags meet at the edge of the window. Each channel in turn is the subject.
type pairing int

const (
	subjectThenAfee pairing = iota
	afeeThenSubject
	subjectThenPSD
	psdThenSubject
	cascadeThenSubject
	pairings
)

func (p pairing) String() string {
	return [...]string{
		"from a tag to another", "to a tag from another", "from a tag to a PSD tag", "from a PSD tag to a tag",
		"within a cascade",
	}[p]
}

// windowSettings gives one step of the walk, which makes a lap of the codes for each pairing and resolution.
func windowSettings(c *lsl.Config, step int) {
	c.AssoMultWinSize = uint8(narrowestWindow + step%windowCodes)
	c.LowResMode = step/windowCodes >= int(pairings)
}

func pairingAt(step int) pairing { return pairing(step/windowCodes) % pairings }

// unitOfDeltaT is in clocks. It is the window's unit too.
func unitOfDeltaT(c lsl.Config) int {
	if c.LowResMode {
		return 2
	}
	return 1
}

func resolution(c lsl.Config) string {
	if c.LowResMode {
		return " with LowResMode"
	}
	return ""
}

func windowName(c lsl.Config) string {
	return fmt.Sprint("AssoMultWinSize ", c.AssoMultWinSize, resolution(c))
}

// windowEdge is where tags stop joining.
func windowEdge(dfee *DFEE, c lsl.Config, step int) edge {
	window, kind := int(c.AssoMultWinSize)*unitOfDeltaT(c), pairingAt(step)
	e := edge{
		name: fmt.Sprint("the window ", kind), due: window + 1, reach: edgeReach, probes: edgeProbes,
		lines: lsl.Detectors, before: 1, beyond: 2,
	}
	if c.LowResMode {
		// The manual does not say how the unit rounds, which can both move the edge and blur it.
		e.reach, e.probes = edgeReach+1, 360
	}
	e.probe = func(subject lsl.Detector, clocks float64) []stimulus.Pulse {
		apart := 1 + step%(lsl.Detectors-2)
		earlier, later := nth(int(subject)+apart), subject
		switch kind {
		case subjectThenAfee:
			earlier, later = later, earlier
		case subjectThenPSD:
			earlier, later = subject, hsl.PSD
		case psdThenSubject:
			earlier = hsl.PSD
		case cascadeThenSubject:
			if step%2 == 1 {
				earlier = hsl.PSD
			}
		default:
		}
		probe := pattern(probeTag(earlier), probeTag(later).After(dfee.Duration(clocks)))
		// A narrow window has no room for a tag that is clear of both its edge and the fuzzy distance of one clock.
		if kind == cascadeThenSubject && window >= 2*clearOfEdge {
			probe = append(probe, probeTag(nth(int(subject)+apart+1)).After(-dfee.Duration(float64(window)/2)))
		}
		return probe
	}
	return e
}

// windowWalk gathers the window's edge over the steps of the walk.
type windowWalk struct {
	fine, coarse [pairings]edgeSeries
	wrongDeltaT  Tally
	coverage     codeCoverage
}

func (w *windowWalk) add(c lsl.Config, step int, late lateness) {
	kind := pairingAt(step)
	series := &w.fine[kind]
	if c.LowResMode {
		series = &w.coarse[kind]
	}
	series.add(late, windowName(c))
	w.coverage.reach("AssoMultWinSize"+resolution(c), narrowestWindow, widestWindow, int(c.AssoMultWinSize))
	if kind == cascadeThenSubject {
		return
	}
	// However the unit rounds, tags one window apart give the setting, and no joined pair may give more.
	var widest int
	for _, t := range late.trials {
		for _, e := range t.PSDEvents {
			widest = max(widest, int(max(e.ID.Timing(), -e.ID.Timing())))
		}
		for _, m := range t.Multiples {
			widest = max(widest, int(m.Elements[len(m.Elements)-1].DT))
		}
	}
	w.wrongDeltaT.Unless(widest == int(c.AssoMultWinSize), "%s gave up to %d, %v", windowName(c), widest, kind)
}

func (w *windowWalk) judge(dfee *DFEE) {
	for kind := range pairings {
		name := fmt.Sprint("the window ", kind)
		common := w.fine[kind].judgeCodes(dfee, name, "ASSO-02")
		judgeDistance(dfee, Measure("error of "+name+" at every setting", common).For("ASSO-02").Overall(), 0)
		w.fine[kind].judgeSubjects(dfee, name, "ASSO-02")

		name = fmt.Sprint("the low-resolution window ", kind)
		common = w.coarse[kind].judgeCodes(dfee, name, "ASSO-05")
		const rounding = 1
		Measure("error of "+name+" at every setting, roughly", common).For("ASSO-05").Overall().In("clocks").
			Allowing(dfee.Uncertainty().Edge).To(BeWithin(rounding+distanceNoise, 0))
		// Another rounding moves the edge by half a clock or more. The bench's errors cancel over the channels.
		Measure("error of "+name+" at every setting", common).For("ASSO-05").Overall().In("clocks").
			Assuming("low-resolution").To(BeWithin(0.25, 0))
	}
	w.wrongDeltaT.Measure("windows whose widest ΔT is not their setting").For("ASSO-02").Overall().To(BeZero())
	w.coverage.record()
}
