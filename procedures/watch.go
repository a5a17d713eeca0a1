package procedures

import (
	"errors"
	"slices"
	"time"

	"github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

type rule int

const (
	damagedPackets rule = iota
	outvotedMarkers
	misshapenPackets
	shortPackets
	strayFill
	unhealthyBlocks
	unprovokedErrors
	changedConfiguration
	wrongSeconds
	ruleCount
)

// rules are what every acquisition must satisfy.
var rules = [ruleCount]struct {
	name, requirement string
	assumes           []string
}{
	damagedPackets: {
		name: "HSL packets that do not decode", requirement: "HSL-01",
	},
	outvotedMarkers: {
		name: "HSL packets with an outvoted marker or a parity flag", requirement: "HSL-01",
	},
	misshapenPackets: {
		name: "HSL packets with a block missing, out of turn or needlessly cut", requirement: "HSL-01",
	},
	shortPackets: {
		name: "HSL packets that end with room for another block", requirement: "HSL-01",
		assumes: []string{"block-room", "empty-spectra"},
	},
	strayFill: {
		name: "HSL packets with stray fill", requirement: "HSL-01", assumes: []string{"hsl-fill"},
	},
	unhealthyBlocks: {
		name: "breaches of the health rules", requirement: "STAT-01",
	},
	unprovokedErrors: {
		name: "seconds with an HSL error that was not provoked", requirement: "ERR-01",
	},
	changedConfiguration: {
		name: "read-backs in operation that differ from the configuration", requirement: "CFG-01",
	},
	wrongSeconds: {
		name: "seconds with a wrong NSecFromStart", requirement: "HK-02",
	},
}

// watch applies the rules to a spec's acquisitions. A breach is recorded at once, so that it comes before
// its consequences. Rules that held throughout are recorded once, when the spec ends.
type watch struct {
	used     bool
	breaches [ruleCount]Tally
	reports  [ruleCount]int
}

func (w *watch) measurement(r rule) Measurement {
	return w.breaches[r].Measure(rules[r].name).For(rules[r].requirement).Assuming(rules[r].assumes...)
}

// reportFailures ends an acquisition. Each has its own report, since each may rest on other assumptions.
func (w *watch) reportFailures() {
	const mostReports = 8
	for r := range ruleCount {
		if w.breaches[r].count > 0 && w.reports[r] < mostReports {
			w.reports[r]++
			w.measurement(r).To(gomega.BeZero())
		}
		w.breaches[r] = Tally{}
	}
}

func (w *watch) conclude() {
	for r := range ruleCount {
		if w.used && w.reports[r] == 0 {
			w.measurement(r).Overall().To(gomega.BeZero())
		}
	}
}

// runWatch is the state of the rules within one acquisition.
type runWatch struct {
	*watch
	run      Run
	health   lsl.Health
	spectrum int // The SP block that is due next, or -1 if that is not known.
	frame    int

	crowdedWords, nearBoundary, transferFailed bool
}

// boundaryReach is how long before a frame's end a tag may still hold up the buffer swap: the longest Tmiss, with room to spare.
const boundaryReach = 250 * time.Microsecond

func (w *runWatch) played(p egse.Played) {
	if _, drawn := w.run.Source.(stimulus.Seeded); p.Crowded > 0 && !drawn {
		w.crowdedWords = true
	}
	for i := len(p.Pulses) - 1; i >= 0 && p.Pulses[i].Start.Duration() > lsl.FramePeriod-boundaryReach; i-- {
		w.nearBoundary = w.nearBoundary || p.Pulses[i].Line != stimulus.ACS
	}
}

// assumptions are those that the acquisition turned out to rest on. The buffer swap waits for an object on the frame
// boundary, and the manual does not say what becomes of a transfer that has started by then.
func (w *runWatch) assumptions() (ids []string) {
	if w.crowdedWords {
		ids = append(ids, "words")
	}
	if w.nearBoundary && w.transferFailed {
		ids = append(ids, "late-swap")
	}
	return ids
}

func (w *watch) begin(run Run, limits Limits) *runWatch {
	w.used = true
	if run.Provokes&lsl.WarnHslErr != 0 {
		// The manual gives these two states for normal conditions only.
		run.Provokes |= lsl.WarnStsSerHsl | lsl.WarnSpvWound
	}
	return &runWatch{watch: w, run: run, health: lsl.Health{ClockTolerance: limits.ClockPPM}, spectrum: -1}
}

func (w *runWatch) transfer(t egse.Transfer) {
	if t.Frame != w.frame+1 || t.Damage != nil || w.run.Provokes&lsl.AlrtHslErrAct != 0 {
		w.spectrum = -1
	}
	w.frame = t.Frame
	if t.Damage != nil {
		w.transferFailed = true
		provoked := w.run.Provokes&lsl.WarnHslErr != 0
		w.breaches[damagedPackets].Unless(provoked, "frame %d, %v", t.BoxFrame, t.Damage)
		return
	}
	p := t.Packet
	w.breaches[outvotedMarkers].Add(corruption(p), "frame %d", t.BoxFrame)
	const eotWords = hsl.MinLength - hsl.BlockOverhead
	room := len(t.Bytes)/2 - p.Used - eotWords
	if len(p.Spectra) < lsl.Detectors && room >= hsl.BlockOverhead {
		w.breaches[shortPackets].Unless(false, "frame %d has %d words to spare after %s", t.BoxFrame, room, blockList(p.Blocks))
	}
	if p.StrayFill > 0 {
		w.breaches[strayFill].Unless(false, "frame %d has %s that the profile does not give", t.BoxFrame, counted(p.StrayFill, "word"))
	}
	if fault := w.shape(p, room); fault != "" {
		w.breaches[misshapenPackets].Unless(false, "frame %d: %s; it holds %s", t.BoxFrame, fault, blockList(p.Blocks))
	}
}

// corruption says what was altered in a packet that still decoded, if anything was.
func corruption(p *hsl.Packet) error {
	var signs []string
	if p.Corrected > 0 {
		signs = append(signs, "a copy was outvoted in "+counted(p.Corrected, "marker"))
	}
	if i := slices.IndexFunc(p.Blocks, func(b hsl.Block) bool { return b.ParityError }); i >= 0 {
		signs = append(signs, "the "+p.Blocks[i].String()+" block has its parity flag set")
	}
	if len(signs) == 0 {
		return nil
	}
	return errors.New(list(signs, "and"))
}

func blockList(blocks []hsl.Block) string {
	if len(blocks) == 0 {
		return "no block"
	}
	var names []string
	for _, b := range blocks {
		names = append(names, b.String())
	}
	return list(names, "and")
}

// shape says what is wrong with the sequence of a packet's blocks, if anything is.
func (w *runWatch) shape(p *hsl.Packet, room int) (fault string) {
	for i, b := range p.Blocks {
		if b.Kind != hsl.Kind(min(i, int(hsl.SP))) {
			fault = "a block is missing"
		}
		if b.Partial && (room > 0 || i < len(p.Blocks)-1) {
			fault = "a block is partial though there was room"
		}
		if b.Kind == hsl.SP {
			if w.spectrum >= 0 && int(b.Detector) != w.spectrum {
				fault = "the SP loop did not go on from where it stopped"
			}
			if w.spectrum = int(b.Detector); !b.Partial {
				w.spectrum = (w.spectrum + 1) % lsl.Detectors
			}
		}
	}
	return fault
}

func (w *runWatch) second(s egse.Second) {
	if s.Complete() {
		number := uint16(s.Index + lsl.SettlingSeconds + 1)
		w.breaches[wrongSeconds].Unless(s.NSecFromStart == number,
			"second %d is numbered %d", number, s.NSecFromStart)
	}
	for _, b := range s.Blocks {
		w.check(b, s.Index >= 0)
	}
	w.transferFailed = w.transferFailed || s.Index >= 0 && s.Status&(lsl.WarnHslErr|lsl.Note8HzProgr) != 0
	const linkErrors = lsl.WarnHslErr | lsl.WarnHslClkOp
	if raised := s.Status & linkErrors &^ w.run.Provokes; raised != 0 && s.Index >= 0 {
		w.breaches[unprovokedErrors].Unless(false, "second %d: %v", s.NSecFromStart, raised)
	}
}

func (w *runWatch) check(b lsl.Block, settled bool) {
	// With no time frames there is no clock to monitor.
	if w.run.Config.RstFrontTFrame && b.ID() == lsl.ClockBlock {
		return
	}
	for _, f := range w.health.Check(b) {
		if settled && f.Fails && f.Bit&w.run.Provokes == 0 {
			w.breaches[unhealthyBlocks].Unless(false, "HK %v: %v", b.ID(), f)
		}
	}
}

func (w *runWatch) block(frame int, b lsl.Block) {
	if b.ID() == lsl.SummaryBlock {
		w.check(b, frame > lsl.FramesPerSecond)
	}
	if !slices.Contains(lsl.ConfigBlocks(), b.ID()) {
		return
	}
	w.check(b, true)
	h := lsl.Housekeeping{Config: w.run.Config}
	h.Read(b)
	if h.Config != w.run.Config {
		difference := parameterDifferences(w.run.Config, h.Config).first
		w.breaches[changedConfiguration].Unless(false, "HK %v: %s", b.ID(), difference)
	}
}
