package faults

import (
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// flightFaults need a sequence that only the flight software goes through.
var flightFaults = []Fault{
	perChannel("maintenance-spoils-energy",
		"after a maintenance, a channel's energies lose their lowest bit until the next power-on",
		func(b *dfee.Build, d lsl.Detector) {
			var spoilt *dfee.Software
			b.After(lsl.StopMaintenance, func(t *dfee.Transaction) { spoilt = t.Software() })
			b.WhileRunning(func(in *dfee.FrameInput) {
				for i := range in.Pulses() {
					if p := &in.Pulses()[i]; in.Software() == spoilt && lsl.Detector(p.Line) == d {
						p.Word &^= 1
					}
				}
			})
		}).shownBy("flight"),
	plain("cfg-fades-in-conf", "a bit of Cfg $03 flips after half a minute in CONF with no new packet",
		func(b *dfee.Build) {
			idle := 0
			b.After(lsl.Configure, func(*dfee.Transaction) { idle = 0 })
			b.OnFrameIn(func(in *dfee.FrameInput) {
				if idle++; in.Mode() != lsl.Conf {
					idle = 0
				} else if idle == 30*lsl.FramesPerSecond {
					in.Config().XtndThresh ^= 1
				}
			})
		}).shownBy("flight"),
	plain("second-maintenance-refused", "maintenance is refused once the unit has run after an earlier one",
		func(b *dfee.Build) {
			var maintained, ran bool
			b.After(lsl.StopMaintenance, func(*dfee.Transaction) { maintained = true })
			b.WhileRunning(func(*dfee.FrameInput) { ran = maintained })
			b.OnCommandJudged(func(t *dfee.Transaction) {
				if ran && t.Accepted(lsl.StartMaintenance) {
					t.SetRefusal(lsl.ErrMode)
				}
			})
		}).shownBy("flight"),
	per("label-bit-stuck-under-load",
		"in a frame with many PEs, a bit of their labels is stuck at 0, so that they cannot be correlated",
		"bit", 10, func(b *dfee.Build, bit int) {
			b.WhileRunning(func(in *dfee.FrameInput) {
				for i := range in.Pulses() {
					if p := &in.Pulses()[i]; len(in.Pulses()) > 10_000 && lsl.Detector(p.Line) == hsl.PSD {
						p.Word &^= hsl.ID(false, 1<<bit, 0)
					}
				}
			})
		}).shownBy("flight"),
}
