package procedures

import (
	"errors"
	"slices"

	"github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

type rule int

const (
	damagedPackets rule = iota
	outvotedMarkers
	misshapenPackets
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
		name: "HSL packets that do not decode", requirement: "HSL-01", assumes: []string{"hsl"},
	},
	outvotedMarkers: {
		name: "HSL packets with an outvoted marker or a parity flag", requirement: "HSL-01",
	},
	misshapenPackets: {
		name: "HSL packets with a block missing or out of turn, or with stray fill", requirement: "HSL-01",
		assumes: []string{"hsl", "block-room", "empty-spectra"},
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
		name: "seconds with a wrong NSecFromStart", requirement: "HK-02", assumes: []string{"mode"},
	},
}

// watch applies the rules to a spec's acquisitions. A breach is recorded at once, so that it comes before
// its consequences. Rules that held throughout are recorded once, when the spec ends.
type watch struct {
	used     bool
	breaches [ruleCount]Tally
	reported [ruleCount]bool
}

func (w *watch) measurement(r rule) Measurement {
	return w.breaches[r].Measure(rules[r].name).For(rules[r].requirement).Assuming(rules[r].assumes...)
}

func (w *watch) reportFailures() {
	for r := range ruleCount {
		if w.breaches[r].count > 0 && !w.reported[r] {
			w.reported[r] = true
			w.measurement(r).To(gomega.BeZero())
		}
	}
}

func (w *watch) conclude() {
	for r := range ruleCount {
		if w.used && !w.reported[r] {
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
		provoked := w.run.Provokes&lsl.WarnHslErr != 0
		w.breaches[damagedPackets].Unless(provoked, "frame %d, %v", t.BoxFrame, t.Damage)
		return
	}
	p := t.Packet
	w.breaches[outvotedMarkers].Add(corruption(p), "frame %d", t.BoxFrame)
	if fault := w.shape(p, len(t.Bytes)/2); fault != "" {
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
func (w *runWatch) shape(p *hsl.Packet, length int) (fault string) {
	const eotWords = hsl.MinLength - hsl.BlockOverhead
	room := length - p.Used - eotWords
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
	if len(p.Spectra) < lsl.Detectors && room >= hsl.BlockOverhead {
		fault = "the packet ends early"
	}
	if p.StrayFill > 0 {
		fault = "the fill is not the profile's"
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
