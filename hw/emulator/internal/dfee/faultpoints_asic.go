package dfee

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

type (
	// ASIC is the signal processing, from the start of a run to its end.
	ASIC = asic
	// Object is a primary object: a chain of tags, each within the window of the one before.
	Object = object
	// Element is one tag of an object.
	Element = element
)

// TagLatency is a tag's delay at a setting of 0.
const TagLatency = tagLatency

// The start of a run.

// OnRegistersLoaded alters what the ASIC's registers hold, which the software can see.
func (b *build) OnRegistersLoaded(alter func(*lsl.Config)) { b.registersLoaded.add(alter) }

// OnRegistersDecoded alters what the ASIC's logic makes of its registers, which no read-back shows.
func (b *build) OnRegistersDecoded(alter func(*lsl.Config)) { b.registersDecoded.add(alter) }

// OnASICStarted acts when every stage has taken its settings, before the first pulse.
func (b *build) OnASICStarted(alter func(*ASIC)) { b.asicStarted.add(alter) }

// Config is the configuration as the ASIC's logic sees it.
func (a *asic) Config() *lsl.Config { return &a.config }

// The front end and the veto gate.

// Deglitch is how long a level must hold to pass the glitch filters.
func (b *build) Deglitch() *lsl.Clocks { return &b.deglitch }

// ThresholdOffset is added to XtndThresh.
func (b *build) ThresholdOffset() *lsl.Clocks { return &b.thresholdOffset }

// BelowOffset is added to the extension that XtndGateBelow sets.
func (b *build) BelowOffset() *lsl.Clocks { return &b.belowOffset }

// AboveOffset is added to the extension that XtndGateAbove sets.
func (b *build) AboveOffset() *lsl.Clocks { return &b.aboveOffset }

// FilterWidth is how long a level must hold to pass one line's glitch filter.
func (a *asic) FilterWidth(line stimulus.Line) *lsl.Clocks {
	if line == stimulus.ACS {
		return &a.front.veto.deglitch
	}
	return &a.front.lines[line].deglitch
}

// Delay is one line's whole delay, with its fixed part.
func (a *asic) Delay(line stimulus.Line) *lsl.Clocks {
	if line == stimulus.ACS {
		return &a.front.veto.delay
	}
	return &a.front.lines[line].delay
}

// BelowExtension is how far the gate outlasts a nominal ACS pulse.
func (a *asic) BelowExtension() lsl.Clocks { return a.front.veto.below.extension }

// The counters.

// Counters are the counts so far in this second, without the dead times.
func (a *asic) Counters() *lsl.Counters { return &a.counts.Counters }

// ClearCounters clears the counts and the dead times.
func (a *asic) ClearCounters() { a.counts = frameCounts{} }

// The association.

// WindowOffset is added to the window that AssoMultWinSize sets.
func (b *build) WindowOffset() *lsl.Clocks { return &b.windowOffset }

// MaxElements is how many tags an object keeps.
func (b *build) MaxElements() *int { return &b.maxElements }

// QueueDepth is how many closed objects can wait.
func (b *build) QueueDepth() *int { return &b.queueDepth }

// Window is the association window of this run.
func (a *asic) Window() *lsl.Clocks { return &a.window }

// Boundary is the last frame boundary.
func (a *asic) Boundary() lsl.Clocks { return a.boundary }

// ObjectsTaken counts the objects that have left the queue in this run.
func (a *asic) ObjectsTaken() uint { return a.queue.taken }

// Vetoes tells whether AcMode lets a tag inside the gate, or one outside it, veto its object.
func (a *asic) Vetoes(inGate bool) bool {
	if inGate {
		return a.vetoWhen[1]
	}
	return a.vetoWhen[0]
}

// The receivers and the acquisition.

// ReceiverDepth is how many words can wait on one line.
func (b *build) ReceiverDepth() *int { return &b.receiverDepth }

// OneWordReceivers is whether a receiver that holds a word ignores its line.
func (b *build) OneWordReceivers() *bool { return &b.oneWordReceivers }

// AcquisitionFree is when the acquisition can take its next element.
func (a *asic) AcquisitionFree() *lsl.Clocks { return &a.free }

// TmissOffset is added to the time that a tag waits for its word.
func (b *build) TmissOffset() *lsl.Clocks { return &b.tmissOffset }

// ElementTime is how long it takes to store one element.
func (b *build) ElementTime() *lsl.Clocks { return &b.elementTime }

// DropAfter is how long an unclaimed word waits.
func (a *asic) DropAfter() *lsl.Clocks { return &a.words.dropAfter }

// Objects that have their words.

// OnObject alters each object before it is stored.
func (b *build) OnObject(alter func(*ASIC, *Object)) {
	b.objectCollected.add(func(a *asic) { alter(a, a.queue.slot(a.queue.taken)) })
}

// OnElements alters each element before its object is stored.
func (b *build) OnElements(alter func(*Element)) {
	b.OnObject(func(_ *asic, o *object) {
		for i := range o.count {
			alter(&o.elements[i])
		}
	})
}

// Count is how many elements the object has.
func (o *object) Count() int { return o.count }

// Elements are the object's tags, in order of time.
func (o *object) Elements() []Element { return o.elements[:o.count] }

// Element is one of the object's places. From Count on, a place holds stale values that are never stored.
func (o *object) Element(i int) *Element { return &o.elements[i] }

// Time is the time that the event will carry.
func (o *object) Time() *hsl.Time { return &o.time }

// Closed is when the object's last window ended.
func (o *object) Closed() lsl.Clocks { return o.closed }

// Vetoed tells whether the object is vetoed.
func (o *object) Vetoed() bool { return o.vetoed }

// SetVetoed sets or clears the object's veto flag.
func (o *object) SetVetoed(vetoed bool) { o.vetoed = vetoed }

// Lose empties the object, so that nothing of it is stored.
func (o *object) Lose() { o.count = 0 }

// At is when the tag reached the association.
func (e *element) At() *lsl.Clocks { return &e.at }

// Word is the tag's energy or PSD id.
func (e *element) Word() *hsl.Word { return &e.word }

// Detector is the tag's channel, or the PSD.
func (e *element) Detector() lsl.Detector { return e.detector }

// Fake tells whether the tag is an edge of the veto gate.
func (e *element) Fake() bool { return e.fake }

// InGate tells whether the veto gate was open at the tag.
func (e *element) InGate() bool { return e.inGate }

// TimedOut tells whether the tag's word failed to come in time.
func (e *element) TimedOut() bool { return e.timedOut }
