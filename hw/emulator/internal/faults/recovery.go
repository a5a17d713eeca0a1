package faults

import (
	"math/bits"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var recoveryFaults = []Fault{
	plain("hsl-alert-late", "AlrtHslErr needs one error more than its threshold", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) { *v.Alert() = v.Errors() > v.Config().NHslErrThrshold })
	}),
	plain("reset-early", "the automatic reset comes one error short of its threshold", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			oneShort := v.Errors() > 0 && v.Errors()+1 == v.Config().NHslErrActThrshold
			*v.Reset() = *v.Reset() || v.Config().EnHslErrAct && oneShort
		})
	}),
	plain("reset-enable-ignored", "the automatic reset acts when EnHslErrAct is clear", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) { *v.Reset() = v.Errors() >= v.Config().NHslErrActThrshold })
	}),
	plain("reset-wrong-threshold", "the automatic reset obeys the alert's threshold", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			*v.Reset() = v.Config().EnHslErrAct && v.Errors() >= v.Config().NHslErrThrshold
		})
	}),
	plain("reset-ineffective", "the automatic reset is reported, but does not reach the ASIC", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			if *v.Reset() {
				v.RaiseStatus(lsl.AlrtHslErrAct)
				*v.Reset() = false
			}
		})
	}),
	plain("reset-clears-counters", "the automatic reset also clears the counters", func(b *dfee.Build) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			if *v.Reset() {
				v.ASIC().ClearCounters()
			}
		})
	}),
	plain("error-count-runs-on", "the count of HSL errors is cleared only by a second that has none", func(b *dfee.Build) {
		var total uint8
		b.OnASICStarted(func(*dfee.ASIC) { total = 0 })
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			const greatestThreshold = 15
			if total = min(total+v.Errors(), greatestThreshold); v.Errors() == 0 {
				total = 0
			}
			v.Decide(total)
		})
	}),
	plain("error-bits-reversed", "the WarnHslErr bits run from TF8 to TF1", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) {
			s.Status = s.Status&^lsl.WarnHslErr | lsl.Status(bits.Reverse8(s.Status.HslErrors()))*lsl.WarnHslErrTF1
		})
	}),
	plain("errors-must-be-consecutive", "a sound transfer clears the count of HSL errors", func(b *dfee.Build) {
		var inARow, longest uint8
		b.OnASICStarted(func(*dfee.ASIC) { inARow, longest = 0, 0 })
		b.OnTransferJudged(func(s *dfee.Software) {
			if inARow++; !*s.TransferFailed() {
				inARow = 0
			}
			longest = max(longest, inARow)
		})
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			v.Decide(min(longest, v.Errors()))
			inARow, longest = 0, 0
		})
	}),
	per("error-threshold-wrong", "one code of NHslErrThrshold above 8 acts as 8", "code - 9", 7, func(b *dfee.Build, n int) {
		b.OnErrorsJudged(func(v *dfee.ErrorVerdict) {
			*v.Alert() = *v.Alert() || int(v.Config().NHslErrThrshold) == 9+n && v.Errors() == lsl.FramesPerSecond
		})
	}),
}
