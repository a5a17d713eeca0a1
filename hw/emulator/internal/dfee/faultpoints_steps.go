package dfee

import (
	"iter"
	"sort"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// The ASIC's progress through a frame.

// OnEdgeReached acts when the 8 Hz edge has passed its delay, before the old frame ends.
func (b *build) OnEdgeReached(alter func(*ASIC)) { b.edgeReached.add(alter) }

// OnBoundaryCrossed acts when a new frame has begun.
func (b *build) OnBoundaryCrossed(alter func(*ASIC)) { b.boundaryCrossed.add(alter) }

// OnStep acts before the ASIC processes the clocks in [from, to).
func (b *build) OnStep(alter func(a *ASIC, from, to lsl.Clocks)) {
	b.advancing.add(func(a *asic) { alter(a, a.now, a.until) })
}

// Now is the first clock that has not been processed.
func (a *asic) Now() lsl.Clocks { return a.now }

// Advance processes all before a clock of this frame. It is for OnEdgeReached and OnBoundaryCrossed.
func (a *asic) Advance(to lsl.Clocks) { a.advance(min(max(to, a.now), a.horizon)) }

// Working tells whether objects are being built and stored.
func (a *asic) Working() bool { return a.working() }

// Stalled tells whether a P-PA event holds the ASIC.
func (a *asic) Stalled() bool { return a.stalled }

// Held tells whether the automatic reset has acted in this frame.
func (a *asic) Held() bool { return a.held }

// RaiseStatus sets bits in this frame's status.
func (a *asic) RaiseStatus(bits lsl.Status) { a.status |= bits }

// The veto gate and the dead times.

// ExtraGap is how much longer than its filter's width a gap on one line must be.
func (a *asic) ExtraGap(line stimulus.Line) *lsl.Clocks {
	if line == stimulus.ACS {
		return &a.front.veto.extraGap
	}
	return &a.front.lines[line].extraGap
}

// Extensions are how far the gate outlasts a nominal and a saturating ACS pulse.
func (a *asic) Extensions() (below, above *lsl.Clocks) {
	return &a.front.veto.below.extension, &a.front.veto.above.extension
}

// ShieldPulse is a delayed ACS pulse that has been given its class. One that grows across frames comes twice.
type ShieldPulse struct {
	Begins, Ends lsl.Clocks
	// EarlierShut is when the gate of the class's pulse before it ends.
	EarlierShut lsl.Clocks
	// Counts are the clocks on which the class's counter has still to step, in order.
	Counts *[]lsl.Clocks
}

// OnShieldPulse acts on each ACS pulse of this run.
func (a *asic) OnShieldPulse(alter func(ShieldPulse)) {
	a.front.veto.classified = func(kind *gateKind, open, end lsl.Clocks) {
		alter(ShieldPulse{Begins: open, Ends: end, EarlierShut: kind.shut, Counts: &kind.openings})
	}
}

// Gates gives the parts of [from, to) in which the veto gate is open. That must lie in the step under way.
func (a *asic) Gates(from, to lsl.Clocks) iter.Seq2[lsl.Clocks, lsl.Clocks] {
	return func(yield func(open, shut lsl.Clocks) bool) {
		gates := a.front.veto.gates
		first := sort.Search(len(gates), func(i int) bool { return gates[i].shut > from })
		for _, g := range gates[first:] {
			if g.open >= to || !yield(max(g.open, from), min(g.shut, to)) {
				return
			}
		}
	}
}

// OnChannelBusy acts when a channel's dead time has been given the clocks in [from, to).
func (b *build) OnChannelBusy(alter func(a *ASIC, d lsl.Detector, from, to lsl.Clocks)) {
	b.deadTimeAdded = alter
}

// OwnDeadTime is a channel's dead time so far, less what the veto gate covers when that is counted too.
func (a *asic) OwnDeadTime(d lsl.Detector) *lsl.Clocks { return &a.counts.ownDead[d] }

// VetoDeadTime is the veto gate's dead time so far.
func (a *asic) VetoDeadTime() *lsl.Clocks { return &a.counts.vetoDead }

// The open object.

// OnTagTaken acts when a tag has joined the open object.
func (b *build) OnTagTaken(alter func(*ASIC, *Object)) {
	b.tagTaken.add(withOpenObject(alter))
}

// OnTagLeftOut acts when a tag has found the open object full.
func (b *build) OnTagLeftOut(alter func(*ASIC, *Object)) {
	b.tagLeftOut.add(withOpenObject(alter))
}

func withOpenObject(alter func(*asic, *object)) func(*asic) {
	return func(a *asic) {
		if a.open != nil {
			alter(a, a.open)
		}
	}
}

// LastTag is the clock from which the open object's window runs.
func (a *asic) LastTag() *lsl.Clocks { return &a.lastTag }

// Stall acts as a P-PA event does, on the clock of the last tag.
func (a *asic) Stall() {
	a.collect(a.lastTag)
	a.stalled, a.associating, a.open = true, false, nil
}

// Keep drops all but the object's first elements.
func (o *object) Keep(count int) { o.count = count }

// The queue, the receivers and the tables.

// BoundaryQueues is whether a frame boundary needs room in the queue.
func (b *build) BoundaryQueues() *bool { return &b.boundaryQueues }

// LimitQueue gives the queue a capacity, and each object a size. A frame boundary is an object with no elements.
func (b *build) LimitQueue(capacity int, size func(*Object) int) {
	boundary := size(&object{})
	b.hasRoom = func(a *asic, closed *object) bool {
		a.collect(closed.closed)
		q := &a.queue
		used := size(closed) + len(q.lone)*boundary
		for n := q.taken; n < q.entered; n++ {
			used += size(q.slot(n))
		}
		return used <= capacity
	}
}

// DropOnTicks drops unclaimed words only on the multiples of a period, which is a power of two.
func (a *asic) DropOnTicks(period lsl.Clocks) { a.words.tickMask = period - 1 }

// OnMultiple alters the elements of each multiple event as it is stored.
func (b *build) OnMultiple(alter func(*ASIC, *Object, []hsl.Element)) {
	b.multipleBuilt.add(func(a *asic) { alter(a, a.queue.slot(a.queue.taken), a.multiple) })
}

// OnObjectStored acts when an object has gone to its table and to the spectra.
func (b *build) OnObjectStored(alter func(*ASIC, *Object)) {
	b.objectStored.add(func(a *asic) { alter(a, a.queue.slot(a.queue.taken)) })
}
