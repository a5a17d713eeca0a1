package emulator

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// flightFaults need a sequence that only the flight software goes through.
var flightFaults = []Fault{
	perChannel("maintenance-spoils-energy", "after a maintenance, a channel's energies lose their lowest bit until the next power-on", func(b *build, d lsl.Detector) {
		var spoilt *software
		b.after(lsl.StopMaintenance, func(t *transaction) { spoilt = t.software })
		b.whileRunning(func(in *frameInput) {
			for i := range in.pulses {
				if p := &in.pulses[i]; in.software == spoilt && lsl.Detector(p.Line) == d {
					p.Word &^= 1
				}
			}
		})
	}).shownBy("flight"),
	plain("cfg-fades-in-conf", "a bit of Cfg $03 flips after half a minute in CONF with no new packet", func(b *build) {
		idle := 0
		b.after(lsl.Configure, func(*transaction) { idle = 0 })
		b.frameIn.add(func(in *frameInput) {
			if idle++; in.mode != lsl.Conf {
				idle = 0
			} else if idle == 30*lsl.FramesPerSecond {
				in.config.XtndThresh ^= 1
			}
		})
	}).shownBy("flight"),
	plain("second-maintenance-refused", "maintenance is refused once the unit has run after an earlier one", func(b *build) {
		var maintained, ran bool
		b.after(lsl.StopMaintenance, func(*transaction) { maintained = true })
		b.whileRunning(func(*frameInput) { ran = maintained })
		b.commandJudged.add(func(t *transaction) {
			if ran && t.accepted(lsl.StartMaintenance) {
				t.refusal = lsl.ErrMode
			}
		})
	}).shownBy("flight"),
	per("label-bit-stuck-under-load", "in a frame with many PEs, a bit of their labels is stuck at 0, so that they cannot be correlated", "bit", 10, func(b *build, bit int) {
		b.whileRunning(func(in *frameInput) {
			for i := range in.pulses {
				if p := &in.pulses[i]; len(in.pulses) > 10_000 && lsl.Detector(p.Line) == hsl.PSD {
					p.Word &^= hsl.ID(false, 1<<bit, 0)
				}
			}
		})
	}).shownBy("flight"),
}
