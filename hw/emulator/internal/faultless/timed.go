package faultless

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

const (
	clocksPerWord lsl.Clocks = 64
	usualStart    lsl.Clocks = 20_000 // 1 ms.
)

// timedTransfer is a transfer that starts at a fixed time. The base model's waits for the buffer swap.
type timedTransfer struct {
	start lsl.Clocks // After the 8 Hz edge.
	// live makes each SP block take what has been stored by the time that it starts.
	live bool
	// beforeSwap is what a transfer does that starts before the swap, which is then an HSL error. With nil it waits.
	beforeSwap func(*dfee.ASIC)

	began           lsl.Clocks
	events          dfee.EventBuffer
	sending, failed bool
}

// timesTransfers gives the unit's transfer, which is made at the first call.
func (u *unit) timesTransfers() *timedTransfer {
	if u.timed == nil {
		t := &timedTransfer{start: usualStart}
		u.timed = t
		u.OnSwap(func(a *dfee.ASIC) {
			if !a.Swapped() {
				t.events = a.CopyEvents()
			}
		})
		u.OnBoundaryCrossed(t.run)
		u.OnSpectrumDue(func(a *dfee.ASIC, offset int) {
			if t.live && t.sending {
				a.Advance(t.began + clocksPerWord*lsl.Clocks(offset))
			}
		})
		u.OnTransferJudged(func(s *dfee.Software) {
			*s.TransferFailed(), t.failed = *s.TransferFailed() || t.failed, false
		})
	}
	return u.timed
}

func (t *timedTransfer) run(a *dfee.ASIC) {
	if !*a.Requested() || a.Swapped() {
		return
	}
	t.began = a.Boundary() - dfee.TagLatency + t.start
	*a.Requested() = !t.live
	a.Advance(t.began)
	switch {
	case a.Swapped() && t.live:
		t.send(a, t.events)
	case a.Swapped():
	case t.beforeSwap != nil && a.Working():
		*a.Requested(), t.failed = false, true
		t.beforeSwap(a)
	default:
		*a.Requested() = true
	}
}

func (t *timedTransfer) send(a *dfee.ASIC, events dfee.EventBuffer) {
	t.sending = true
	a.Send(events)
	t.sending = false
}
