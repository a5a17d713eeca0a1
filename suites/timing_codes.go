package suites

import (
	"fmt"
	"math"
	"strconv"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// widestFilter is in clocks. A filter is part of a tag's fixed delay of 5 clocks, so it is no wider.
	widestFilter  = 5
	assumedFilter = 3
	// narrowestShield is the narrowest ACS pulse that is sure to pass the filter, in clocks.
	narrowestShield = widestFilter + clearOfThreshold
	// lowThresholds is how many codes of XtndThresh leave no room for a pulse that is sure to be nominal.
	lowThresholds = narrowestShield + clearOfThreshold - 1
	// extensionCodes leaves out 0, for which the manual's formulas give -1.
	extensionCodes = 255

	firstVetoDelays, secondVetoDelays = 16, 64
)

// gateTiming is what the manual makes of the gate's settings, in clocks. The gate opens so long after a tag
// that is pulsed with its ACS pulse.
type gateTiming struct{ opens, threshold, below, above int }

func gateTimingOf(c lsl.Config) gateTiming {
	return gateTiming{
		opens:     int(c.DelayVetoFrst) + int(c.DelayVetoScnd) - GateHeadStart,
		threshold: int(c.XtndThresh) + 2,
		below:     int(c.XtndGateBelow) - 1,
		above:     4*int(c.XtndGateAbove) - 1,
	}
}

// gateSettings gives one step of the walk. The extensions are always far enough apart for a tag to tell a pulse's
// class, and each DelayVetoFrst meets each low four bits of DelayVetoScnd, which tries every carry of their sum.
func gateSettings(c *lsl.Config, step int) {
	const aboveLead, thresholdStride = 51, 37 // So that no setting shadows the bits of another.
	c.DelayVetoFrst, c.DelayVetoScnd = uint8(step/firstVetoDelays%firstVetoDelays), uint8(step%secondVetoDelays)
	c.XtndGateBelow, c.XtndGateAbove = uint8(1+step%extensionCodes), uint8(1+(step+aboveLead)%extensionCodes)
	c.XtndThresh = uint8(lowThresholds + step*thresholdStride%(256-lowThresholds))
	// These are the gate's neighbours in its register, and must not act on it.
	const psdDelays, psdStride = 32, 3
	c.DelayAfeeSat, c.DelayPsd = staggeredDelays(idleDelayOrder, step+step/tagDelaySettings), uint8(step/psdStride%psdDelays)
	if step >= extensionCodes {
		c.XtndThresh = uint8(step - extensionCodes)
	}
}

func shieldOf(dfee *DFEE, clocks float64) stimulus.Pulse {
	const narrowestPulse = 30 * ns // That a box must be able to play.
	return stimulus.Shield(max(dfee.Duration(clocks), narrowestPulse))
}

// vetoEdge is where a tag, on any line, meets an edge of the gate that some ACS pulses make.
func vetoEdge(dfee *DFEE, name string, due, eventsBefore int, shields ...stimulus.Pulse) edge {
	return edge{
		name: name, due: due, reach: edgeReach, probes: edgeProbes, lines: tagLines,
		before: eventsBefore, beyond: 1 - eventsBefore,
		probe: func(subject lsl.Detector, clocks float64) []stimulus.Pulse {
			return append(pattern(probeTag(subject).After(dfee.Duration(clocks))), shields...)
		},
	}
}

func leadingEdge(dfee *DFEE, due int, shields ...stimulus.Pulse) edge {
	return vetoEdge(dfee, "the gate's leading edge", due, 1, shields...)
}

func trailingEdge(dfee *DFEE, due int, shields ...stimulus.Pulse) edge {
	return vetoEdge(dfee, "the gate's trailing edge", due, 0, shields...)
}

// thresholdEdge sweeps an ACS pulse's width, with a tag that only the longer extension reaches.
func thresholdEdge(dfee *DFEE, g gateTiming) edge {
	e := edge{
		name: "the threshold", due: max(g.threshold, assumedFilter), reach: edgeReach, probes: edgeProbes,
		lines: lsl.Detectors, before: 1, beyond: 0,
		probe: func(subject lsl.Detector, width float64) []stimulus.Pulse {
			betweenEnds := float64(g.opens) + width + float64(g.below+g.above)/2
			return pattern(shieldOf(dfee, width), probeTag(subject).After(dfee.Duration(betweenEnds)))
		},
	}
	if g.below > g.above {
		e.before, e.beyond = e.beyond, e.before
	}
	return e
}

// gateWalk gathers the gate's edges over the steps of the walk.
type gateWalk struct {
	leading, below, above, threshold edgeSeries
	// filtered is for the thresholds that may be narrower than the filter.
	filtered edgeSeries
	coverage codeCoverage
}

// edges are the leading edge, the threshold, and the trailing edges of a saturating pulse and of a nominal one.
// The last is left out if no pulse is sure to be nominal.
func (*gateWalk) edges(dfee *DFEE, c lsl.Config, step int) []edge {
	g := gateTimingOf(c)
	wide := max(g.threshold+clearOfThreshold, narrowestShield)
	either := [...]int{narrowestShield, wide}[step%2]
	edges := []edge{
		leadingEdge(dfee, g.opens, shieldOf(dfee, float64(either))),
		thresholdEdge(dfee, g),
		trailingEdge(dfee, g.opens+wide+g.above, shieldOf(dfee, float64(wide))),
	}
	if c.XtndThresh >= lowThresholds {
		narrow := [...]int{narrowestShield, g.threshold - 1 - clearOfThreshold}[step%2]
		edges = append(edges, trailingEdge(dfee, g.opens+narrow+g.below, shieldOf(dfee, float64(narrow))))
	}
	return edges
}

func (w *gateWalk) add(c lsl.Config, found []lateness) {
	leading, threshold, trailing := found[0], found[1], found[2:]
	for i := range trailing {
		trailing[i].clocks -= math.Round(leading.clocks) // A wrong delay is not the extension's fault.
	}
	first, second := int(c.DelayVetoFrst), int(c.DelayVetoScnd)
	w.leading.add(leading, fmt.Sprintf("DelayVetoFrst %d and DelayVetoScnd %d", first, second))
	w.coverage.reach("DelayVetoFrst", 0, firstVetoDelays-1, first)
	w.coverage.reach("DelayVetoScnd", 0, secondVetoDelays-1, second)
	w.coverage.reach("the sum of the veto delays", 0, firstVetoDelays+secondVetoDelays-2, first+second)

	series := &w.threshold
	if gateTimingOf(c).threshold < widestFilter {
		series = &w.filtered
	}
	series.add(threshold, fmt.Sprint("XtndThresh ", c.XtndThresh))
	w.coverage.reach("XtndThresh", 0, 255, int(c.XtndThresh))

	w.above.add(trailing[0], fmt.Sprint("XtndGateAbove ", c.XtndGateAbove))
	w.coverage.reach("XtndGateAbove", 1, extensionCodes, int(c.XtndGateAbove))
	if len(trailing) > 1 {
		w.below.add(trailing[1], fmt.Sprint("XtndGateBelow ", c.XtndGateBelow))
		w.coverage.reach("XtndGateBelow", 1, extensionCodes, int(c.XtndGateBelow))
	}
}

func (w *gateWalk) judge(dfee *DFEE) {
	opens := w.leading.judgeCodes(dfee, "the gate's delay", "TIME-04")
	// The survey found this edge in the same way with both delays 0.
	judgeDistance(dfee, Measure("error that the gate's delays share", opens).For("TIME-04").Overall(), 0)
	w.leading.judgeSubjects(dfee, "the gate's leading edge", "TIME-08")

	for _, class := range []struct {
		name   string
		series *edgeSeries
	}{{"the nominal extension", &w.below}, {"the saturating extension", &w.above}} {
		extension := class.series.judgeCodes(dfee, class.name, "TIME-06") - opens
		judgeWidth(dfee, Measure("error of "+class.name+" at every setting", extension).For("TIME-06").Overall(), 0)
		class.series.judgeSubjects(dfee, "the end of "+class.name, "TIME-08")
	}

	threshold := w.threshold.judgeCodes(dfee, "the threshold", "TIME-07")
	judgeWidth(dfee, Measure("error of the threshold at every setting", threshold).For("TIME-07").Overall(), 0)
	for i, clocks := range w.filtered.clocks {
		name := "error of the narrowest saturating pulse, with " + w.filtered.settings[i]
		judgeDifference(dfee, Measure(name, clocks-threshold).For("TIME-07").Overall().Assuming("deglitch"))
	}
	w.coverage.record()
}

// codeCoverage is the coverage of the codes of several settings.
type codeCoverage []*evidence.Coverage

func (groups *codeCoverage) reach(setting string, least, most, code int) {
	name := "values of " + setting
	for _, group := range *groups {
		if group.Name == name {
			group.Reach(strconv.Itoa(code))
			return
		}
	}
	group := evidence.CoverageOfCodes(name, least, most)
	group.Reach(strconv.Itoa(code))
	*groups = append(*groups, group)
}

func (groups *codeCoverage) record() {
	for _, group := range *groups {
		campaign.Current().Cover(group)
	}
}

func codeSpecs() {
	// Each setting costs a run, so the gate and the window share theirs.
	It("delays, classes and extends the gate, and joins tags in the window, at every setting",
		Verifies("TIME-04", "TIME-06", "TIME-07", "TIME-08", "ASSO-02", "ASSO-05"), Needs(Pulsing),
		With(func(dfee *DFEE) {
			needSharpEdges(dfee)
			needSharpWidths(dfee)
			finder := edgeFinder{prober: newProber(dfee)}
			var gate gateWalk
			var window windowWalk
			for step := range max(extensionCodes+lowThresholds, windowSteps) {
				c := lsl.DefaultConfig()
				gateSettings(&c, step)
				windowSettings(&c, step)
				dfee.Step("probing the edges, with veto delays %d + %d, XtndThresh %d, XtndGateBelow %d, "+
					"XtndGateAbove %d and %s", c.DelayVetoFrst, c.DelayVetoScnd, c.XtndThresh, c.XtndGateBelow,
					c.XtndGateAbove, windowName(c))
				found := finder.find(c, append(gate.edges(dfee, c, step), windowEdge(dfee, c, step))...)

				last := len(found) - 1
				gate.add(c, found[:last])
				window.add(c, step, found[last])
			}
			finder.wrong.Measure("probes with wrong events").For("ASSO-02").Overall().To(BeZero())
			gate.judge(dfee)
			window.judge(dfee)
		}))
}
