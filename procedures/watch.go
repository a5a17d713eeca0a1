package procedures

import (
	"cmp"
	"errors"
	"fmt"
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
		name: "HSL packets that leave out SP blocks for which there is room", requirement: "HSL-01",
		assumes: []string{"empty-spectra"},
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

	// sendsEmptySpectra is true once an SP block has come with no words. Until then, one that is absent may be empty.
	sendsEmptySpectra bool
	// recovering is true after a transfer that failed or did not take place.
	recovering bool

	crowdedWords, nearBoundary, overflowed, transferFailed bool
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
	// The manual's "Detector activity and problems" lets a full queue cost a frame boundary, and with it a packet.
	if w.transferFailed && (w.nearBoundary || w.overflowed && !w.provokesErrors()) {
		ids = append(ids, "late-swap")
	}
	return ids
}

// begin starts an acquisition. Its clock tolerance, in parts per million, includes the error of the box's clock.
func (w *watch) begin(run Run, clockTolerance float64) *runWatch {
	w.used = true
	if run.Provokes&lsl.WarnHslErr != 0 {
		// The manual does not say how the state machines and the queue report themselves while transfers fail.
		run.Provokes |= lsl.WarnStsSerHsl | lsl.WarnSpvWound | lsl.AlrtSmNRun | lsl.AlrtPobjPrtcl | lsl.WarnPobjPrtclWr
	}
	if run.Provokes&lsl.AlrtHslErrAct != 0 {
		// The automatic reset writes the ASIC's reset register, which is one of those compared with the configuration.
		run.Provokes |= lsl.AlrtCoherCfg
	}
	return &runWatch{watch: w, run: run, health: lsl.Health{ClockTolerance: clockTolerance}, spectrum: -1}
}

func (w *runWatch) provokesErrors() bool { return w.run.Provokes&lsl.WarnHslErr != 0 }

func (w *runWatch) transfer(t egse.Transfer) {
	interrupted := t.Frame != w.frame+1 || w.recovering
	if interrupted || w.run.Provokes&lsl.AlrtHslErrAct != 0 {
		w.spectrum = -1
	}
	_, altered := w.run.Transfers[t.Frame]
	w.frame, w.recovering = t.Frame, t.Damage != nil || altered
	if t.Damage != nil {
		w.transferFailed = true
		w.breaches[damagedPackets].Unless(w.provokesErrors(), "frame %d, %v", t.BoxFrame, t.Damage)
		return
	}
	if w.provokesErrors() && (interrupted || altered) {
		return // The link may be out of step, and the manual gives it no time in which to recover.
	}
	p := t.Packet
	w.breaches[outvotedMarkers].Add(corruption(p), "frame %d", t.BoxFrame)
	if p.StrayFill > 0 {
		w.breaches[strayFill].Unless(false,
			"frame %d has %s that the profile does not give", t.BoxFrame, counted(p.StrayFill, "word"))
	}
	const eotWords = hsl.MinLength - hsl.BlockOverhead
	room := len(t.Bytes)/2 - p.Used - eotWords
	if fault, broken := w.shape(p, room); fault != "" {
		w.breaches[broken].Unless(false, "frame %d: %s; it holds %s", t.BoxFrame, fault, blockList(p.Blocks))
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

// ampleRoom is the words in which any unit would go on with a block or start one. The manual does not define
// "lack of space", so a few words may be left over.
const ampleRoom = 2 * hsl.BlockOverhead

// shape says what is wrong with the sequence of a packet's blocks, if anything is, and which rule that breaks.
func (w *runWatch) shape(p *hsl.Packet, room int) (fault string, broken rule) {
	var absentSpectra string
	if len(p.Spectra) < lsl.Detectors && room >= ampleRoom {
		absentSpectra = fmt.Sprintf("the SP loop ends with %d words to spare", room)
	}
	hasWords := func(b hsl.Block) bool { return b.Words > 0 }
	for i, b := range p.Blocks {
		if b.Kind != hsl.Kind(min(i, int(hsl.SP))) {
			fault = "a block is missing"
		}
		if b.Partial && (room >= ampleRoom || slices.ContainsFunc(p.Blocks[i+1:], hasWords)) {
			fault = "a block is partial though there was room"
		}
		if b.Kind != hsl.SP {
			continue
		}
		w.sendsEmptySpectra = w.sendsEmptySpectra || b.Words == 0 && !b.Partial
		if w.spectrum >= 0 && int(b.Detector) != w.spectrum {
			absentSpectra = "the SP loop did not go on from where it stopped"
		}
		if w.spectrum = int(b.Detector); !b.Partial {
			w.spectrum = (w.spectrum + 1) % lsl.Detectors
		}
	}
	if fault == "" && !w.sendsEmptySpectra {
		return absentSpectra, shortPackets
	}
	return cmp.Or(fault, absentSpectra), misshapenPackets
}

func (w *runWatch) second(s egse.Second) {
	if w.run.Config.RstFrontTFrame {
		return // With no time frames, the manual promises nothing of a second's blocks.
	}
	w.overflowed = w.overflowed || s.Index >= 0 && s.Status&lsl.NotePobjOvf != 0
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
	for _, f := range w.health.Check(b) {
		if settled && f.Fails && f.Bit&w.run.Provokes == 0 {
			w.breaches[unhealthyBlocks].Unless(false, "HK %v: %v", b.ID(), f)
		}
	}
}

func (w *runWatch) block(frame int, b lsl.Block) {
	if b.ID() == lsl.SummaryBlock && !w.run.Config.RstFrontTFrame {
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
