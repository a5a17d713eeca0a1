package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// lastTime is the unit of time in which a frame ends.
const lastTime = hsl.Time(lsl.ClocksPerFrame / hsl.TimeUnit)

// eventsAtEveryTime sends an event of each kind in every unit of a frame, to a unit whose clock has this rate.
func eventsAtEveryTime(dfee *DFEE, rate float64) {
	// So early in its unit, an event has one time whichever way that is rounded. The last must also have its words
	// before the frame ends, which leaves it out if the oscillator is very slow.
	const intoUnit = 15 * us
	latest := lsl.FramePeriod - mostTagLag - 4*us - dfee.Profile().Words.WordTime()
	dfee.Step("sending an SE, an ME and a PE in each of a frame's %d units of time", lastTime+1)
	coverage := evidence.CoverageOfCodes("event times", 0, int(lastTime))
	sent := make([][]sentObject, hsl.SP)
	for unit := range lastTime + 1 {
		at := time.Duration(float64(unit.Duration()+intoUnit) / rate)
		if at > latest {
			break
		}
		coverage.Reach(fmt.Sprint(unit))
		d, w := nth(int(unit)), energy(int(unit))
		for kind := range hsl.SP {
			o := sentObject{at: at, block: blockOfKind[kind]}
			o.add(d, w)
			if kind == hsl.ME {
				o.add(nth(int(unit)+1), w)
			}
			if kind == hsl.PE {
				o.add(hsl.PSD, processedPSD(d).Word)
			}
			sent[kind] = append(sent[kind], o)
		}
	}
	config := configured(wideWindow)
	config.HslXferLength = oneFullBlock
	seen := dfee.Acquire(Run{Config: config, Script: scriptOf(sent), Frames: len(sent)})

	misstoredFrames(sent, seen).Measure("frames with an event missing or wrongly timed").For("TIME-13").To(BeZero())
	campaign.Current().Cover(coverage)
}
