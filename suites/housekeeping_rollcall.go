package suites

import (
	"cmp"
	"fmt"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// roll is the pulses that each line gets in the specs that switch lines off.
const roll = 10

// rollCall pulses every line, apart from all others.
func rollCall() *stimulus.Script {
	var script stimulus.Script
	for d := range detectors {
		spread(&script, 0, time.Duration(d)*ms, roll, tag(d), stimulus.Saturation(d).After(500*us))
	}
	narrow, wide := stimulus.Shield(400*ns), stimulus.Shield(2*us)
	spread(&script, 0, 20*ms, roll, processedPSD(0), narrow.After(ms), wide.After(2*ms))
	return &script
}

// vetoedRoll pulses one channel, always inside the veto gate.
func vetoedRoll(d lsl.Detector) *stimulus.Script {
	var script stimulus.Script
	spread(&script, 0, 0, roll, tag(d), vetoing())
	return &script
}

// switchingLines runs the roll call with half of the 19 channels and the PSD switched off, in each of several ways.
// A line that is switched off must give no counts and no events, except for those that the flag keeps.
func switchingLines(dfee *DFEE, flag string, keepsCounts, keepsEvents bool, off func(*lsl.Config, lsl.Detector)) {
	const lines = hsl.PSD + 1
	var wrongCounts, wrongEvents [lines]Tally
	for way, isOff := range halves(int(lines)) {
		split := way + 1
		dfee.Step("pulsing every line, with %s switching off half of them (split %d)", flag, split)
		config := configured(func(c *lsl.Config) { c.EvtKeepPP = true })
		for d := range lines {
			if isOff(int(d)) {
				off(&config, d)
			}
		}
		// A front end in reset may count as a state machine that is not running.
		seen := dfee.Acquire(Run{Config: config, Script: rollCall(), Provokes: lsl.AlrtSmNRun})

		events := eventsByLine(seen.All())
		for d := range lines {
			countDue, eventsDue := roll, roll
			if isOff(int(d)) && !keepsCounts {
				countDue = 0
			}
			if isOff(int(d)) && !keepsEvents {
				eventsDue = 0
			}
			fault := miscount(seen.Seconds[0], d, countDue)
			wrongCounts[d].Unless(fault == "", "split %d: %s", split, fault)
			wrongEvents[d].Unless(events[d] == eventsDue, "split %d: %d events, not %d", split, events[d], eventsDue)
		}
	}
	for d := range detectors {
		wrongCounts[d].Measure("runs with wrong counts").On(d).Overall().To(BeZero())
		wrongEvents[d].Measure("runs with a wrong number of events").On(d).Overall().To(BeZero())
	}
	wrongCounts[hsl.PSD].Measure("runs with a wrong CntPsdTT").Overall().To(BeZero())
	wrongEvents[hsl.PSD].Measure("runs with a wrong number of pure PSD events").Overall().To(BeZero())
}

// eventsByLine counts a roll call's events. Those of the PSD alone are stored as multiple events.
func eventsByLine(all hsl.Packet) (events [hsl.PSD + 1]int) {
	for _, e := range all.Singles {
		events[e.Detector]++
	}
	events[hsl.PSD] = len(all.Multiples)
	return events
}

// miscount words the first of a line's tag counters that is not as due. It is empty if all are.
func miscount(s lsl.Second, d lsl.Detector, due int) string {
	differs := func(counter string, count uint32) string {
		if int(count) == due {
			return ""
		}
		return fmt.Sprintf("%s is %d, not %d", counter, count, due)
	}
	if d == hsl.PSD {
		return differs("CntPsdTT", s.CntPsdTT)
	}
	return cmp.Or(
		differs("CntAfeeTT", s.CntAfeeTT[d]),
		differs("CntAfeeTTSat", s.CntAfeeTTSat[d]),
		differs("CntAfeeNVeto", s.CntAfeeNVeto[d]),
	)
}
