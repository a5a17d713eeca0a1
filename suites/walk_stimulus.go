package suites

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// sampler is a few events of each kind, with a tag on every line. Its energies and its PSD id tell its number,
// so that what is left of one cannot pass for another.
type sampler int

const (
	samplerPairLow, samplerPairHigh = 3, 4
	samplerVetoed                   = 7
	// samplerShield is above an XtndThresh of up to 20, and below one of 40 or more.
	samplerShield = 1500 * ns
)

func (s sampler) energy(d lsl.Detector) hsl.Word { return energy(1000 + 32*int(s) + int(d)) }
func (s sampler) id() hsl.Word                   { return hsl.ID(true, uint16(100+s), 0) }

// add plays the sampler from 1 ms to 6 ms into a frame. Its PE is on a detector that the PSD id names only if it is 0.
func (s sampler) add(script *stimulus.Script, frame int, withPSD lsl.Detector) {
	const apart = 200 * us
	at := At(frame, ms)
	next := func(pulses ...stimulus.Pulse) {
		script.Add(at, pulses...)
		at += apart
	}
	tagged := func(d lsl.Detector) stimulus.Pulse { return stimulus.Tag(d, s.energy(d)) }
	for d := range detectors {
		next(tagged(d))
	}
	next(tagged(samplerPairLow), tagged(samplerPairHigh).After(200*ns))
	next(tagged(withPSD), stimulus.PSDTag(s.id()))
	next(tagged(samplerVetoed), stimulus.Shield(samplerShield).After(-500*ns))
	next(stimulus.Saturation(samplerVetoed))
}

// tags is how many nominal tags a sampler has on a detector.
func (sampler) tags(d lsl.Detector) uint32 {
	if d == 0 || d == samplerPairLow || d == samplerPairHigh || d == samplerVetoed {
		return 2
	}
	return 1
}

// samplerEvents are those that are due from some samplers, with their words or with any.
func samplerEvents(withWords bool, samplers ...sampler) (due []Event) {
	for _, s := range samplers {
		on, ids := On, []hsl.Word(nil)
		if withWords {
			on, ids = func(d lsl.Detector) Element { return On(d).Carrying(s.energy(d)) }, []hsl.Word{s.id()}
		}
		for d := range detectors {
			due = append(due, SE(on(d)))
		}
		due = append(due, ME(on(samplerPairLow), on(samplerPairHigh)), PE(on(0), ids...))
	}
	return due
}

// clutterNotes are what the clutter is meant to raise.
const clutterNotes = lsl.NoteTimeOut | lsl.NoteItemOvf | lsl.NotePobjOvf | lsl.WarnCoherPeAddr

// addClutter fills, in one frame, all that could outlast a run. It needs [clutterConfig].
// The SP loop comes to rest on the crowded detector.
func addClutter(script *stimulus.Script, frame int, crowded lsl.Detector) {
	const (
		clutter                = sampler(400)
		overlongCascade, burst = 2 * lsl.Detectors, 120
		crowd                  = 220 // More energies than a packet has room for.
	)
	clutter.add(script, frame, 1)

	// The rest is vetoed, so that the events leave room for some SP blocks.
	script.Add(At(frame, 6500*us), stimulus.Shield(13*ms))
	for i := range overlongCascade {
		script.Add(At(frame, 7*ms+time.Duration(i)*300*ns), briefTag(nth(i), 0).WithoutWord())
	}
	for i := range burst {
		script.Add(At(frame, 8*ms+time.Duration(i)*3*us), briefTag(nth(i), 0).WithoutWord())
	}
	script.Repeat(At(frame, 13*ms), 20*us, crowd, briefTag(crowded, clutter.energy(crowded)))

	// Each of these words comes after its tag has timed out, and stays waiting on its line.
	const late = 3 * ms
	for d := range detectors {
		script.Add(At(frame, 18*ms+time.Duration(d)*10*us), briefTag(d, clutter.energy(d)).WordAt(late))
	}
	script.Add(At(frame, 18500*us), stimulus.PSDTag(clutter.id()).WordAt(late))
}

// addOverhang keeps the gate open, every channel busy and an object waiting as a frame ends.
func addOverhang(script *stimulus.Script) {
	script.Add(lsl.FramePeriod-100*us, stimulus.Shield(300*us))
	for d := range detectors {
		script.Add(lsl.FramePeriod-80*us, stimulus.Saturation(d))
	}
	script.Add(lsl.FramePeriod-30*us, briefTag(samplerVetoed, 0).WithoutWord())
}

// clutterConfig keeps words for ever and every energy in the spectra, and lets the P-PA event stall the unit.
// Its packet holds a sampler and all 19 SP blocks, but not much more.
func clutterConfig() lsl.Config {
	const neverDrop = 15
	return configured(func(c *lsl.Config) {
		c.EnHslErrAct, c.NHslErrThrshold = false, 1
		c.AssoMultWinSize, c.ToutScaleDropNrj, c.SpeStorageMode, c.HslXferLength = widestWindow, neverDrop, lsl.SpeAll, 240
	})
}
