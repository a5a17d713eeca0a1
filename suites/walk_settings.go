package suites

import (
	"slices"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/refmodel/draw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// With a reset in every second, these frames keep their events under any reading of TF(7).
const firstCalmFrame, calmFrames = resetReach, 2

func resetEverySecond(c *lsl.Config) { c.EnHslErrAct, c.NHslErrActThrshold = true, 0 }

// switchesThroughReset take each switch from its default in a run where no other hides it.
// The first few are counted, which takes longer.
var switchesThroughReset = []func(*lsl.Config){
	func(c *lsl.Config) {
		c.EnCntDtAfee, c.EvtKeepPP, c.EvtSetTimeFmtPE, c.SpeStorageMode = false, true, true, lsl.SpeAll
	},
	func(c *lsl.Config) {
		c.EnCntDtAfeeSat, c.RstCountVPsd, c.LowResMode, c.EvtForceProcPE, c.EvtForceNVeto = false, true, true, true, true
	},
	func(c *lsl.Config) {
		c.RstFrontVeto, c.AssoEnablePsd, c.EvtKeepSE, c.SpeStorageMode = true, false, false, lsl.SpeSENonVetoedOnly
	},
	func(c *lsl.Config) {
		c.EnCntDtVetoGate, c.RstFrontPsd, c.EvtKeepME, c.AcMode, c.SpeStorageMode = false, true, false, lsl.AcInverted, lsl.SpeNone
	},
	func(c *lsl.Config) { c.EvtKeepPE, c.AcMode = false, lsl.AcOff },
	func(c *lsl.Config) { c.RouteMode, c.EvtForceNVeto = lsl.RouteSat, true },
	func(c *lsl.Config) { c.RouteMode, c.EvtForceNVeto, c.EvtKeepPP = lsl.RouteAcBoth, true, true },
}

// countedRuns lets each channel have each of its three flags in turn, and then none.
const countedRuns = 4

// checkSettingsAfterReset holds the unit to the predictor once it has been reset. The manual has the reset
// restore the state that Cfg $02 gave, so every setting must act as before.
func checkSettingsAfterReset(dfee *DFEE) {
	bench, board := predictorBench(dfee), new(scoreboard)
	drawn := draw.Configs(dfee.Seed(), bench)
	for run, change := range switchesThroughReset {
		config, counted := &drawn[run], run < countedRuns
		for _, p := range draw.Switches() {
			p.Set(config, p.Default)
		}
		for d := range lsl.Detectors {
			has := func(flag int) bool { return counted && (d+run)%countedRuns == flag }
			config.RstFrontAfee[d], config.RstCountAfee[d], config.AssoEnableAfee[d] = has(0), has(1), !has(2)
		}
		change(config)
		resetEverySecond(config)

		scenes := drawScenes(draw.NewScenes(dfee.Seed(), run, config, bench, dfee.Profile()), config, calmFrames)
		mode := runningModes[(run+int(dfee.Seed()%2))%2]
		dfee.Step("playing mixed pulses in %v after an automatic reset, under configuration %d of %d",
			mode, run+1, len(switchesThroughReset))
		checks := playAfterReset(dfee, config, mode, counted, scenes)

		// So few scenes could confirm an assumption by luck, and the manual does not say which notes a reset raises.
		unconfirmed := func(id string) bool { return !dfee.Profile().Confirmed(id) }
		board.add(dfee, config, scenes, slices.DeleteFunc(checks, func(c refmodel.Check) bool {
			return c.Aspect == refmodel.Status || slices.ContainsFunc(c.Assumes, unconfirmed)
		}))
	}
	board.conclude()
}

func playAfterReset(dfee *DFEE, config *lsl.Config, mode lsl.Mode, counted bool, scenes []scene) []refmodel.Check {
	const firstSlot = firstCalmFrame * scenesPerFrame
	origin := func(i int) time.Duration {
		return time.Duration(i%scenesPerFrame)*sceneSlot + sceneLead + scenes[i].offset
	}
	var script stimulus.Script
	for i, s := range scenes {
		script.Add(At((firstSlot+i)/scenesPerFrame, origin(i)), s.Pulses...)
	}
	run := Run{Config: *config, Script: &script, Diagnostic: mode == lsl.Diag, Provokes: resetting}
	if !counted {
		run.Frames = firstCalmFrame + calmFrames + 1 // The last is for the spectra.
	}
	seen := dfee.Acquire(run)

	played := make([]refmodel.Played, len(scenes))
	for i, s := range scenes {
		played[i] = refmodel.Played{Prediction: s.Prediction, Origin: seen.Clocks(origin(i))}
	}
	sortEvents(seen, firstSlot, firstSlot+len(scenes), played)
	var second *lsl.Second
	if counted {
		second = &seen.Seconds[0]
	}
	return refmodel.Judge(played, seen.All().Spectra, second)
}

// checkMachinesStayInReset tries the three state machines that the automatic reset releases, and the receivers.
func checkMachinesStayInReset(dfee *DFEE) {
	var script stimulus.Script
	sampler(0).add(&script, firstCalmFrame, 0)
	for _, p := range lsl.Parameters() {
		if !slices.Contains([]string{"RstAssoSm", "RstPobjSm", "RstAcqSm", "RstRcveSerial"}, p.Name) {
			continue
		}
		dfee.Step("pulsing every line after an automatic reset, with %v", p)
		config := configured(resetEverySecond)
		p.Set(&config, 1)
		seen := dfee.Acquire(Run{Config: config, Script: &script, Frames: firstCalmFrame + 1, Provokes: resetting})

		came := slices.DeleteFunc(seen.All().Singles, func(e hsl.Single) bool {
			return config.RstRcveSerial && e.Energy == hsl.TimedOut
		})
		countSingles("events that the reset should hold back", came).For("RST-03").To(BeZero())
	}
}

// checkResetAmidWork has the ASIC reset while it is at work on objects, and judges the first events after that.
// Tdrop is short enough to leave no word waiting, whatever the reset does to the receivers.
func checkResetAmidWork(dfee *DFEE) {
	const (
		reset, sampled = frames - 1, frames - 1 + resetReach
		sample         = sampler(1)
		// The reset follows an interrupt, and takes 3.4 ms.
		period, repeats = 200 * us, 40
	)
	dfee.Step("forcing an automatic reset while objects are being built, queued and collected")
	var script stimulus.Script
	work := unfinishedWork()
	for _, frame := range []int{reset - 1, reset} {
		script.Repeat(At(frame, period), period, repeats, work...)
		script.Add(At(frame+1, -period), work...)
	}
	sample.add(&script, sampled, 0)
	config := configured(resetEverySecond)
	config.AssoMultWinSize, config.ToutValMissNrj = widestWindow, 31
	seen := dfee.Acquire(Run{Config: config, Script: &script, Frames: sampled + 1, Provokes: resetting})

	came := EventsOf(seen.Events(sampled, sampled+1))
	AsDue("the events after the reset are those sent", came.Compare(samplerEvents(true, sample)...)).
		For("ERR-05").To(BeSet())
}

// unfinishedWork lasts 180 µs. For most of that time a vetoed object has only some of its words and another waits
// behind it, and towards the end a third is still open.
func unfinishedWork() []stimulus.Pulse {
	const firstChained, link = 5, 1200 * ns
	work := pattern(vetoing(), tag(0), tag(1).After(200*ns), briefTag(2, energy(2)).After(400*ns).WordAt(165*us),
		tag(3).After(20*us), tag(4).After(20*us))
	for d := firstChained; d < lsl.Detectors; d++ {
		work = append(work, briefTag(nth(d), energy(d)).After(140*us+time.Duration(d-firstChained)*link))
	}
	return work
}
