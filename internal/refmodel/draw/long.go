package draw

import (
	"math/rand/v2"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// LongOvertime is what the scenes of [Long] need as the bench's Overtime. Each then fits a frame.
const LongOvertime = 115 * time.Millisecond

// Long gives a configuration and seven scenes in which words wait, and lines stay high, for up to 2^21 clocks.
func Long(seed uint64) (lsl.Config, [][]stimulus.Pulse) {
	const (
		leastBits, mostBits = 15, 21
		longest             = clock << mostBits
		// over is half the threshold, so that a width counter that has wrapped gives the wrong class.
		over, step, pause = 6 * us, us / 2, 200 * us
		// strayAfter is when every tag of an object has surely timed out.
		strayAfter = 2 * time.Millisecond
	)
	c := lsl.DefaultConfig()
	c.AssoMultWinSize, c.ToutValMissNrj, c.ToutScaleDropNrj, c.XtndThresh = 30, 3, 13, 255
	c.EnCntDtAfee, c.EnCntDtAfeeSat, c.EnCntDtVetoGate, c.SpeStorageMode = true, true, true, lsl.SpeAll

	r := rand.New(rand.NewPCG(seed, Runs+1))
	var strays, inverted, tags, saturating, ladder []stimulus.Pulse
	for i, line := range r.Perm(int(hsl.PSD) + 1) {
		word := hsl.Word(r.Uint32())
		tag := stimulus.Pulse{Line: stimulus.Line(line), HasWord: true}.Lasting(us).After(time.Duration(i) * step)
		taker := tag.WithoutWord().After(strayAfter + longest + pause)
		tag.Word = word
		strays = append(strays, tag.WordAt(strayAfter), taker)
		tag.Word = ^word
		inverted = append(inverted, tag.WordAt(strayAfter), taker)
		tags = append(tags, tag.WithoutWord().Lasting(longest+over))
		if d := lsl.Detector(line); d != hsl.PSD {
			saturating = append(saturating, stimulus.Saturation(d).Lasting(longest+over))
		}
	}
	var at time.Duration
	for bits := leastBits; bits < mostBits; bits++ {
		ladder = append(ladder, stimulus.Shield(clock<<bits+over).After(at))
		at += clock<<bits + pause
	}
	// The first tag is vetoed at the very end of the longest gate, and the second comes after it.
	probe := func(at time.Duration) stimulus.Pulse {
		return stimulus.Tag(lsl.Detector(r.IntN(lsl.Detectors)), hsl.Word(r.Uint32())).Lasting(us).After(at)
	}
	gate := []stimulus.Pulse{stimulus.Shield(longest + over), probe(longest - pause), probe(longest + 2*pause)}
	quiet := []stimulus.Pulse{probe(0), probe(longest)}
	return c, [][]stimulus.Pulse{strays, inverted, tags, saturating, ladder, gate, quiet}
}
