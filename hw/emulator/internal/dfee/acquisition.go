package dfee

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// collection is the state of the machine that gives each tag its word.
type collection struct {
	tmiss    lsl.Clocks
	free     lsl.Clocks // When it can take the next element.
	next     int        // That element's place in the object at the head of the queue.
	deadline lsl.Clocks // Shared by simultaneous elements.

	multiple []hsl.Element // What the multipleBuilt seam works on.
}

// collect serves the queue as far as it gets before clock to.
func (a *asic) collect(to lsl.Clocks) {
	for q := &a.queue; ; q.taken++ {
		for len(q.boundaries) > 0 && q.boundaries[0] == q.taken {
			q.boundaries = slices.Delete(q.boundaries, 0, 1)
			q.lone = slices.DeleteFunc(q.lone, func(entered uint) bool { return entered == q.taken })
			a.swapBuffers()
		}
		if q.length() == 0 {
			return
		}
		o := q.slot(q.taken)
		for ; a.next < o.count; a.next++ {
			if !a.collectElement(o, to) {
				return
			}
		}
		a.next = 0
		a.objectCollected.pass(a)
		if o.count > 0 {
			a.store(o)
			a.objectStored.pass(a)
		}
	}
}

func (a *asic) swapBuffers() {
	a.beforeSwap.pass(a)
	a.buffersSwapping.pass(a)
	sends := a.output.sends()
	a.status |= a.output.swap()
	if sends {
		a.packetOut.pass(a)
	}
}

// send makes this frame's packet apart from a swap, and leaves the tables that are being filled as they are.
func (a *asic) send(events eventBuffer) {
	o := &a.output
	o.encoder.Begin(o.length)
	o.exchange(&events)
	complete := o.sendEvents()
	o.exchange(&events)
	if !o.sendSpectra() || !complete {
		a.status |= lsl.NoteDialPrtl
	}
	if slices.Contains(events.altered[:], true) {
		a.status |= lsl.WarnDialPrty
	}
	o.packet = o.encoder.Finish()
	a.packetOut.pass(a)
}

// collectElement is false, and can be called again, when the element is not done before clock to.
func (a *asic) collectElement(o *object, to lsl.Clocks) bool {
	e := &o.elements[a.next]
	start := max(o.closed, a.free)
	if start >= to {
		return false
	}
	if a.next == 0 || e.at != o.elements[a.next-1].at {
		a.deadline = max(e.at, a.free) + a.tmiss
	}
	if e.fake {
		e.word, a.free = hsl.GateID, start+a.elementTime
		return true
	}
	if a.oneWordReceivers {
		a.words.ignoreWhileFull(e.detector, start)
	}
	if a.words.drop(e.detector, start) {
		a.status |= lsl.NoteDrop
	}
	r := &a.words.lines[e.detector]
	done := max(start, a.deadline)
	e.timedOut = r.first == len(r.words) || r.words[r.first].arrives > done
	if !e.timedOut {
		done = max(start, r.words[r.first].arrives)
	}
	switch {
	case done >= to:
		return false
	case e.timedOut:
		e.word = hsl.TimedOut
		a.status |= lsl.NoteTimeOut
	default:
		e.word = r.words[r.first].value
		r.first++
	}
	a.free = done + a.elementTime
	return true
}

// store writes a complete object to its table and to the spectra.
func (a *asic) store(o *object) {
	c, elements := &a.config, o.elements[:o.count]
	wanted := !o.vetoed || c.EvtForceNVeto
	var tag, psd *element
	tags := 0
	for i := range elements {
		if elements[i].detector == hsl.PSD {
			psd = &elements[i]
		} else {
			tag = &elements[i]
			tags++
		}
	}

	single := tags == 1 && o.count == 1
	keepSingle := c.EvtKeepSE
	switch isPair := tags == 1 && o.count == 2; {
	case isPair && !psd.word.Processed() && !c.EvtForceProcPE:
		a.counts.CntPsdDropped++
		single, keepSingle = true, c.EvtKeepSE || c.EvtKeepPE
	case isPair:
		a.storePSDEvent(o, tag, psd, wanted && c.EvtKeepPE)
	case !single && wanted && (tags > 0 && c.EvtKeepME || tags == 0 && c.EvtKeepPP):
		a.storeMultiple(o)
	}
	if single && wanted && keepSingle {
		a.output.tables[hsl.SE] = capped(hsl.Single{Time: o.time, Detector: tag.detector, Energy: tag.word}.Append(a.output.tables[hsl.SE]), a.tableSize)
	}

	mode := c.SpeStorageMode
	if mode == lsl.SpeAll || mode == lsl.SpeVetoedOnly && o.vetoed || mode == lsl.SpeSENonVetoedOnly && single && !o.vetoed {
		for i := range elements {
			if e := &elements[i]; e.detector != hsl.PSD && len(a.output.spectra[e.detector]) < a.spectrumSize {
				a.output.spectra[e.detector] = append(a.output.spectra[e.detector], e.word)
			}
		}
	}
}

func capped(table []hsl.Word, size int) []hsl.Word { return table[:min(len(table), size)] }

// deltaT is a distance in the units that events give.
func (a *asic) deltaT(distance lsl.Clocks) uint8 {
	if a.config.LowResMode {
		distance /= 2
	}
	return uint8(distance)
}

func (a *asic) storePSDEvent(o *object, tag, psd *element, keep bool) {
	if !psd.fake && !psd.timedOut && psd.word.Detector() != tag.detector {
		a.status |= lsl.WarnCoherPeAddr
	}
	if !keep {
		return
	}
	e := hsl.PSDEvent{Time: o.time, Detector: tag.detector, Energy: tag.word, ID: psd.word}
	if a.config.EvtSetTimeFmtPE {
		e.ID = e.ID.WithTiming(a.deltaT(o.elements[1].at-o.elements[0].at), psd.at <= tag.at)
	}
	a.output.tables[hsl.PE] = capped(e.Append(a.output.tables[hsl.PE]), a.tableSize)
}

func (a *asic) storeMultiple(o *object) {
	var buffer [hsl.MaxElements]hsl.Element
	out := buffer[:o.count]
	for i := range out {
		e := &o.elements[i]
		out[i] = hsl.Element{Detector: e.detector, Word: e.word, DT: a.deltaT(e.at - o.elements[max(i-1, 0)].at)}
	}
	if len(out) > 1 && out[1].DT == 1 {
		out[0].DT = hsl.LowestFirst
		if out[0].Detector > out[1].Detector {
			out[0], out[1] = out[1], out[0]
			out[0].DT, out[1].DT = hsl.HighestFirst, 1
		}
	}
	if len(a.multipleBuilt) > 0 {
		a.multiple = append(a.multiple[:0], out...)
		a.multipleBuilt.pass(a)
		copy(out, a.multiple)
	}
	a.output.tables[hsl.ME] = capped(hsl.Multiple{Time: o.time, Elements: out}.Append(a.output.tables[hsl.ME]), a.tableSize)
}
