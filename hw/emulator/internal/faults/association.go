package faults

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

const (
	leastWindow, greatestWindow = 3, 30
	eventTimeBits               = 11
	deltaTBits                  = 5
)

var associationFaults = []Fault{
	plain("window-short", "the association window is one clock short", func(b *dfee.Build) { *b.WindowOffset() = -1 }),
	per("window-tap-long", "one setting of AssoMultWinSize gives a window one clock too long",
		"setting less 3", greatestWindow-leastWindow+1,
		func(b *dfee.Build, n int) {
			b.OnASICStarted(func(a *dfee.ASIC) {
				if int(a.Config().AssoMultWinSize) == leastWindow+n {
					*a.Window()++
				}
			})
		}),
	plain("low-res-window-narrow", "LowResMode halves ΔT, but does not widen the window", func(b *dfee.Build) {
		b.OnASICStarted(func(a *dfee.ASIC) { *a.Window() = lsl.Clocks(a.Config().AssoMultWinSize) + *b.WindowOffset() })
	}),
	plain("cascade-cut-early", "an object keeps only 30 elements",
		func(b *dfee.Build) { *b.MaxElements() = hsl.MaxElements - 1 }),
	plain("queue-shallow", "the object queue is full at half its depth", func(b *dfee.Build) { *b.QueueDepth() /= 2 }),
	per("queue-cell-bad", "one place in the object queue loses the veto flag", "place", 64, func(b *dfee.Build, place int) {
		b.OnObject(func(a *dfee.ASIC, o *dfee.Object) { o.SetVetoed(o.Vetoed() && a.ObjectsTaken()%64 != uint(place)) })
	}),
	plain("boundary-loses-object", "an object that is open at a frame boundary is lost", func(b *dfee.Build) {
		b.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			if *o.Element(0).At() < a.Boundary() && o.Closed() >= a.Boundary() {
				o.Lose()
			}
		})
	}),
	per("event-time-bit-stuck", "a bit of the events' time is stuck at 0",
		"bit", eventTimeBits, func(b *dfee.Build, bit int) {
			b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) { *o.Time() &^= 1 << bit })
		}),
	plain("event-time-rounded", "an event's time is rounded to the nearest unit, not down", func(b *dfee.Build) {
		b.OnObject(func(a *dfee.ASIC, o *dfee.Object) {
			if counter := *o.Element(0).At() - a.Boundary() + 1; counter > 0 {
				*o.Time() = hsl.Time((counter + hsl.TimeUnit/2) / hsl.TimeUnit)
			}
		})
	}),
	per("delta-bit-stuck", "a bit of the interval between an object's tags is stuck at 0",
		"bit", deltaTBits, func(b *dfee.Build, bit int) {
			b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) {
				previous := *o.Element(0).At()
				for i := 1; i < o.Count(); i++ {
					e := o.Element(i)
					interval := *e.At() - previous
					previous = *e.At()
					*e.At() = *o.Element(i - 1).At() + interval&^(1<<bit)
				}
			})
		}),
	plain("label-time-from-last", "an ME's label has the time of its last element", func(b *dfee.Build) {
		b.OnMultiple(func(a *dfee.ASIC, o *dfee.Object, _ []hsl.Element) {
			*o.Time() = hsl.Time(max(*o.Element(o.Count() - 1).At()-a.Boundary()+1, 0) / hsl.TimeUnit)
		})
	}),
	plain("first-delta-inverted", "two tags one clock apart at the start of an object are given in the wrong order",
		func(b *dfee.Build) {
			b.OnObject(func(_ *dfee.ASIC, o *dfee.Object) {
				if first, second := o.Element(0), o.Element(1); o.Count() > 1 && *second.At()-*first.At() == 1 {
					*first, *second = *second, *first
					*first.At(), *second.At() = *second.At(), *first.At()
				}
			})
		}),
}
