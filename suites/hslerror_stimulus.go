package suites

import (
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	// hslTrouble is the status that failed transfers may raise.
	hslTrouble = lsl.WarnHslErr | lsl.WarnHslClkOp | lsl.AlrtHslErr
	// machineTrouble is what state machines may show when they are stalled or reset. The manual does not say.
	machineTrouble = lsl.AlrtSmNRun | lsl.AlrtPobjPrtcl | lsl.WarnPobjPrtclWr
	stalling       = hslTrouble | machineTrouble
	resetting      = stalling | lsl.AlrtHslErrAct
)

// withhold gives no HSL clock in some frames, and reads HK $00 after each second.
func withhold(dfee *DFEE, config lsl.Config, seconds int, withheld map[int]int) *Seen {
	return dfee.Acquire(Run{Config: config, Seconds: seconds, Transfers: withheld, SummaryPeriod: 1, Provokes: resetting})
}

// withholding fails the first few transfers of each second. With seven or fewer, the errors
// stay in their second whether or not the status lags a frame.
func withholding(perSecond ...int) map[int]int {
	withheld := map[int]int{}
	for second, count := range perSecond {
		for frame := range count {
			withheld[second*frames+frame] = 0
		}
	}
	return withheld
}

const (
	ppaTries   = 60
	ppaPSDTags = 2 * ppaTries
)

// ppa adds the P-PA event. Its AFEE tag must meet the second PSD tag in one clock, so it is tried many times.
// That PSD tag has no id, which would have to wait for the first one's.
func ppa(script *stimulus.Script, frame int) {
	const period = 200*us + 7*ns // Each try meets the clock at another phase.
	psd := processedPSD(0).Lasting(400 * ns)
	script.Repeat(At(frame, 20*ms), period, ppaTries, psd, psd.After(us).WithoutWord(), tag(0).After(us))
}

const (
	heartbeatChannel = 11
	beatsPerFrame    = 5
	beatsPerSecond   = frames * beatsPerFrame
)

// heartbeat is a few single events in every frame, so that a gap in the data shows. Their energy tells their frame.
func heartbeat(seconds int) *stimulus.Script {
	var script stimulus.Script
	for frame := range seconds * frames {
		script.Repeat(At(frame, 50*ms), 10*ms, beatsPerFrame, stimulus.Tag(heartbeatChannel, energy(frame)))
	}
	return &script
}

// beatsIn counts the heartbeat's events of frames first to end - 1 that came in their own frame's packet.
func beatsIn(seen *Seen, first, end int) (count int) {
	for frame := first; frame < end; frame++ {
		for _, e := range seen.Events(frame, frame+1).Singles {
			if e.Detector == heartbeatChannel && e.Energy == energy(frame) {
				count++
			}
		}
	}
	return count
}

// beatsOf is the heartbeat's events in frames first to end - 1.
func beatsOf(first, end int) (due []Event) {
	for frame := first; frame < end; frame++ {
		for range beatsPerFrame {
			due = append(due, SE(On(heartbeatChannel).Carrying(energy(frame))))
		}
	}
	return due
}
