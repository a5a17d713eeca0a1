package emulator

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

const (
	leastWindow, greatestWindow = 3, 30
	eventTimeBits               = 11
	deltaTBits                  = 5
)

var associationFaults = []Fault{
	plain("window-short", "the association window is one clock short", func(b *build) { b.windowOffset = -1 }),
	per("window-tap-long", "one setting of AssoMultWinSize gives a window one clock too long", "setting less 3", greatestWindow-leastWindow+1,
		func(b *build, n int) {
			b.asicStarted.add(func(a *asic) {
				if int(a.config.AssoMultWinSize) == leastWindow+n {
					a.window++
				}
			})
		}),
	plain("low-res-window-narrow", "LowResMode halves ΔT, but does not widen the window", func(b *build) {
		b.asicStarted.add(func(a *asic) { a.window = lsl.Clocks(a.config.AssoMultWinSize) + b.windowOffset })
	}),
	plain("cascade-cut-early", "an object keeps only 30 elements", func(b *build) { b.maxElements = hsl.MaxElements - 1 }),
	plain("queue-shallow", "the object queue is full at half its depth", func(b *build) { b.queueDepth /= 2 }),
	per("queue-cell-bad", "one place in the object queue loses the veto flag", "place", 64, func(b *build, place int) {
		b.onObject(func(a *asic, o *object) { o.vetoed = o.vetoed && a.queue.taken%64 != uint(place) })
	}),
	plain("boundary-loses-object", "an object that is open at a frame boundary is lost", func(b *build) {
		b.onObject(func(a *asic, o *object) {
			if o.elements[0].at < a.boundary && o.closed >= a.boundary {
				o.count = 0
			}
		})
	}),
	per("event-time-bit-stuck", "a bit of the events' time is stuck at 0", "bit", eventTimeBits, func(b *build, bit int) {
		b.onObject(func(_ *asic, o *object) { o.time &^= 1 << bit })
	}),
	plain("event-time-rounded", "an event's time is rounded to the nearest unit, not down", func(b *build) {
		b.onObject(func(a *asic, o *object) {
			if counter := o.elements[0].at - a.boundary + 1; counter > 0 {
				o.time = hsl.Time((counter + hsl.TimeUnit/2) / hsl.TimeUnit)
			}
		})
	}),
	per("delta-bit-stuck", "a bit of the interval between an object's tags is stuck at 0", "bit", deltaTBits, func(b *build, bit int) {
		b.onObject(func(_ *asic, o *object) {
			previous := o.elements[0].at
			for i := 1; i < o.count; i++ {
				e := &o.elements[i]
				e.at, previous = o.elements[i-1].at+(e.at-previous)&^(1<<bit), e.at
			}
		})
	}),
	plain("first-delta-inverted", "two tags one clock apart at the start of an object are given in the wrong order", func(b *build) {
		b.onObject(func(_ *asic, o *object) {
			if first, second := &o.elements[0], &o.elements[1]; o.count > 1 && second.at-first.at == 1 {
				*first, *second = *second, *first
				first.at, second.at = second.at, first.at
			}
		})
	}),
}

// onObject alters each object before it is stored. One that is left with no elements is lost.
func (b *build) onObject(alter func(*asic, *object)) {
	b.objectCollected.add(func(a *asic) { alter(a, a.queue.slot(a.queue.taken)) })
}

func (b *build) onElements(alter func(*element)) {
	b.onObject(func(_ *asic, o *object) {
		for i := range o.count {
			alter(&o.elements[i])
		}
	})
}
