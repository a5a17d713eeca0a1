package suites

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// These walks fill the unit with clutter, cut its run short, take it through a transition, and look for what is left
// in the next run. The manual says little of what a transition clears, so most of that is assumed.
func runWalkSpecs() {
	It("starts each run afresh, after CONF, each Cfg packet and STDBY", Verifies("WALK-02", "WALK-01"), Needs(Running),
		With(func(dfee *DFEE) {
			w := newRunWalker(dfee)
			transitions := []transition{
				{"CONF", "stop-clears-spectra", func() { w.stop(lsl.Conf) }},
				{"STDBY", "standby-clears-spectra", func() {
					w.stop(lsl.Standby)
					w.configure(w.config, lsl.ConfigBlocks()...)
				}},
			}
			for _, id := range lsl.ConfigBlocks() {
				transitions = append(transitions, transition{fmt.Sprint("Cfg ", id), "stop-clears-spectra", func() {
					w.stop(lsl.Conf)
					w.change(id)
				}})
			}
			w.tour(transitions...)
		}))

	It("starts each run afresh after maintenance", Verifies("WALK-02", "WALK-01"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump")
		w, scratch := newRunWalker(dfee), *dfee.Profile().Load.ScratchAddress
		w.once = true
		w.tour(transition{"maintenance", "stop-clears-spectra", func() {
			w.stop(lsl.Conf)
			w.send(startMaintenance)
			saved := dumped(dfee, scratch, lsl.MaxMemory)
			w.send(loadMemory(scratch, saved), stopMaintenance)
		}})
	}))

	It("starts each run afresh after a restart", Verifies("WALK-02", "WALK-01"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		w := newRunWalker(dfee)
		w.tour(transition{"a restart", "standby-clears-spectra", func() {
			w.restart()
			w.expectBlankAfterBoot()
		}})
	}))

	It("starts each run afresh after power-on", Verifies("WALK-02", "WALK-01"), Needs(Running|hw.PowerSwitch),
		With(func(dfee *DFEE) {
			w := newRunWalker(dfee)
			w.once = true
			w.tour(transition{"a power cycle", "standby-clears-spectra", func() {
				w.live.Stop() // A unit with no supply must not be driven.
				w.cyclePower()
				w.expectBlankAfterBoot()
			}})
		}))
}

// transition leads from a run to CONF, ready for the next.
type transition struct {
	name          string
	clearsSpectra string // The assumption that it does.
	walk          func()
}

// The frames of a walk's run. Its first second has no pulses, the next two have a sampler each, and then comes clutter.
const (
	firstSampler, secondSampler = frames + 2, 2*frames + 2
	clutterBegins               = 3 * frames
	stallFrame                  = clutterBegins + 4
	cutFrame                    = 4*frames + 4 // By then a cluttered second has been published, and another begun.
)

// pollOf is the frame in which a second of the run is read. Seconds count from 1, as NSecFromStart does.
func pollOf(second int) int { return second*frames + 1 }

type runWalker struct {
	*walker
	live   *Live
	config lsl.Config
	pulses bool // The bench can play them.
	once   bool // Each transition is made only once, with the HSL failing, to save time.
	runs   int
	filled *evidence.Coverage
}

func newRunWalker(dfee *DFEE) *runWalker {
	return &runWalker{
		walker: newWalker(dfee), live: dfee.Live(), config: clutterConfig(), pulses: dfee.Box().Functions.Has(Pulsing),
		filled: evidence.NewCoverage("state that the unit showed before a transition",
			"waiting spectra", "the SP loop away from 0", "counts", "HSL errors",
			"NoteTimeOut", "NoteItemOvf", "NotePobjOvf", "WarnCoherPeAddr"),
	}
}

// passage is one transition, with the state that it starts from.
type passage struct {
	transition
	from    lsl.Mode
	failing bool // The HSL is stalled, or on a bench with no pulses has no clock.
}

func (p passage) String() string {
	if p.failing {
		return fmt.Sprintf("%s, from %v with the HSL failing", p.name, p.from)
	}
	return fmt.Sprintf("%s, from %v with the HSL working", p.name, p.from)
}

// plan makes each transition twice in a row: from OPER and from DIAG, and with the HSL working and failing.
// The seed gives the order, and pairs the modes with the states.
func (w *runWalker) plan(transitions []transition) (passages []passage) {
	for _, t := range shuffled(w.dice, transitions) {
		failing := shuffled(w.dice, []bool{false, true})
		for i, mode := range shuffled(w.dice, runningModes) {
			if failing[i] || !w.once {
				passages = append(passages, passage{t, mode, failing[i]})
			}
		}
	}
	return passages
}

func (w *runWalker) tour(transitions ...transition) {
	passages := w.plan(transitions)
	var names []string
	for _, p := range passages {
		names = append(names, p.String())
	}
	made := evidence.NewCoverage("transitions between runs", names...)
	defer campaign.Current().Cover(made)
	defer campaign.Current().Cover(w.filled)

	w.dfee.Step("configuring for the walk")
	w.configure(w.config, lsl.ConfigBlocks()...)
	last := transition{name: "the start of the walk", clearsSpectra: "standby-clears-spectra"}
	for _, p := range passages {
		w.run(p.from, last, p.failing)
		w.fill(p.failing)
		w.dfee.Step("walking: %v", p)
		p.walk()
		if w.live.Stop(); w.astray {
			w.findTheWayBack()
			w.configure(w.config, lsl.ConfigBlocks()...)
		} else {
			made.Reach(p.String())
		}
		last = p.transition
	}
	w.run(w.anyRunningMode(), last, false)
	w.live.Stop()
}

// run starts a run and judges its first three seconds. Clutter follows by itself, with a stall if that is asked for.
func (w *runWalker) run(mode lsl.Mode, after transition, stalls bool) {
	w.dfee.Step("running in %v after %s", mode, after.name)
	samplers := []sampler{sampler(2 * w.runs), sampler(2*w.runs + 1)}
	w.runs++
	wholeSecond := append(lsl.ScienceBlocks(), lsl.SummaryBlock)
	stint := Stint{Mode: mode, Words: int(w.config.HslXferLength), Polls: map[int][]lsl.BlockID{
		pollOf(1): wholeSecond, pollOf(2): wholeSecond, pollOf(3): wholeSecond, pollOf(4): {lsl.StatusBlock},
	}}
	if w.pulses {
		stint.Pulses = w.scripts(samplers, stalls)
	} else {
		samplers = nil
	}
	w.live.Start(stint)
	w.model.Accept(enter(mode))
	w.live.Await(1)
	if early := statusBlock(w.dfee); w.live.Frame() < frames {
		Flag("HK $04 is blank in the run's first second", early == lsl.Second{}).
			Seen("NSecFromStart is %d", early.NSecFromStart).Assuming("run-clears-blocks").To(BeSet())
	}
	w.expectConfig()
	if w.dfee.Profile().Confirmed("refusal") && w.dfee.Profile().Confirmed("cfg-in-run") {
		// A refused packet must leave the counts so far, and the next sampler, as they would have been.
		w.live.Await(firstSampler + 1)
		refused := cfg(w.anyPacket(), w.anyConfig())
		expectModeRefusal(w.dfee, fmt.Sprintf("%v in %v", refused, mode), refused, "cfg-in-run")
	}
	w.live.Await(pollOf(3))

	fresh := freshRun{live: w.live, config: w.config, mode: mode, samplers: samplers}
	fresh.judge(after.clearsSpectra)
}

func (w *runWalker) scripts(samplers []sampler, stalls bool) func(frame int) *stimulus.Script {
	var first, second, clutter, stall stimulus.Script
	samplers[0].add(&first, 0, 0)
	samplers[1].add(&second, 0, 0)
	crowded := 1 + lsl.Detector(w.dice.IntN(lsl.Detectors-1))
	addClutter(&clutter, 0, crowded)
	addOverhang(&clutter)
	addClutter(&stall, 0, crowded)
	ppa(&stall, 0)
	return func(frame int) *stimulus.Script {
		switch {
		case frame == firstSampler:
			return &first
		case frame == secondSampler:
			return &second
		case frame == stallFrame && stalls:
			return &stall
		case frame >= clutterBegins:
			return &clutter
		}
		return nil
	}
}

// fill lets the clutter build up, and notes what the links show of it. None of it is judged.
func (w *runWalker) fill(failing bool) {
	if failing && !w.pulses {
		w.live.Await(stallFrame)
		w.live.Clock(0)
	}
	w.live.Await(cutFrame)
	second := w.live.Polled[pollOf(4)].Second
	for _, c := range (second.Status & clutterNotes).Raised() {
		w.filled.Reach(c.Name)
	}
	if second.CntVetoGate > 0 {
		w.filled.Reach("counts")
	}
	if hslErrors(second) > 0 {
		w.filled.Reach("HSL errors")
	}
	for _, t := range w.live.Transfers {
		if t.Frame <= clutterBegins || t.Packet == nil || len(t.Packet.Spectra) == 0 {
			continue
		}
		if end := t.Packet.Blocks[len(t.Packet.Blocks)-1]; end.Partial {
			w.filled.Reach("waiting spectra")
			if end.Detector != 0 {
				w.filled.Reach("the SP loop away from 0")
			}
		}
	}
}

// stop ends the run with a mode command, while the pulses and the HSL clock go on.
func (w *runWalker) stop(mode lsl.Mode) {
	last := w.live.Polled[pollOf(4)].Second
	if w.move(enter(mode)); w.astray {
		return
	}
	// Table 69 says to ignore these outside a run, so that the manual's "HK #$00 update" may not hold for them.
	const notes = clutterNotes &^ lsl.WarnCoherPeAddr
	countConditions("notes of the run that HK $00 has lost", last.Status&notes&^w.gathered).
		Assuming("stop-keeps-summary").To(BeZero())
	countConditions("notes that a read of HK $00 has not cleared", w.dfee.Summary().Status&notes).
		Assuming("stop-keeps-summary").To(BeZero())
	if !w.dfee.Refuses(lsl.StatusBlock) {
		Measure("NSecFromStart after the run", statusBlock(w.dfee).NSecFromStart).
			Assuming("stop-keeps-blocks").To(BeAtLeast(last.NSecFromStart))
	}
}

// change sends one Cfg packet, with a change that the next run shows. A second change of Cfg $01 undoes the first.
func (w *runWalker) change(id lsl.BlockID) {
	const shortest, lengths, thresholdSpan = 240, 30, 60
	c := &w.config
	switch id {
	case 1:
		c.NHslErrThrshold = 1 - c.NHslErrThrshold
	case 2:
		c.HslXferLength = shortest + (c.HslXferLength-shortest+1+uint16(w.dice.IntN(lengths-1)))%lengths
	default:
		c.XtndThresh = thresholdSpan - c.XtndThresh
	}
	w.configure(*c, id)
}

// expectBlankAfterBoot judges what the self-test has left of the last run's housekeeping, and configures again.
func (w *runWalker) expectBlankAfterBoot() {
	countConditions("notes of the last run in HK $00", w.gathered&(clutterNotes|lsl.NoteDialPrtl|lsl.AlrtHslErr)).
		Assuming("boot-clears-summary").To(BeZero())
	if !w.dfee.Refuses(lsl.StatusBlock) {
		second := statusBlock(w.dfee)
		Flag("HK $04 is blank", second == lsl.Second{}).Seen("NSecFromStart is %d", second.NSecFromStart).
			Assuming("boot-clears-blocks").To(BeSet())
	}
	w.configure(w.config, lsl.ConfigBlocks()...)
}

func statusBlock(dfee *DFEE) lsl.Second {
	var h lsl.Housekeeping
	h.Read(dfee.Read(lsl.StatusBlock))
	return h.Second
}
