package emulator

import (
	"math/bits"

	"example.com/egse/lsl"
)

var recoveryFaults = []Fault{
	plain("hsl-alert-late", "AlrtHslErr needs one error more than its threshold", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) { v.alert = v.errors > v.config.NHslErrThrshold })
	}),
	plain("reset-early", "the automatic reset comes one error short of its threshold", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) {
			v.reset = v.reset || v.config.EnHslErrAct && v.errors > 0 && v.errors+1 == v.config.NHslErrActThrshold
		})
	}),
	plain("reset-enable-ignored", "the automatic reset acts when EnHslErrAct is clear", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) { v.reset = v.errors >= v.config.NHslErrActThrshold })
	}),
	plain("reset-wrong-threshold", "the automatic reset obeys the alert's threshold", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) { v.reset = v.config.EnHslErrAct && v.errors >= v.config.NHslErrThrshold })
	}),
	plain("reset-ineffective", "the automatic reset is reported, but does not reach the ASIC", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) {
			if v.reset {
				v.run.status |= lsl.AlrtHslErrAct
				v.reset = false
			}
		})
	}),
	plain("reset-clears-counters", "the automatic reset also clears the counters", func(b *build) {
		b.errorsJudged.add(func(v *errorVerdict) {
			if v.reset {
				v.run.asic.counts = frameCounts{}
			}
		})
	}),
	plain("error-count-runs-on", "the count of HSL errors is cleared only by a second that has none", func(b *build) {
		var total uint8
		b.asicStarted.add(func(*asic) { total = 0 })
		b.errorsJudged.add(func(v *errorVerdict) {
			const greatestThreshold = 15
			if total = min(total+v.errors, greatestThreshold); v.errors == 0 {
				total = 0
			}
			v.decide(total)
		})
	}),
	plain("error-bits-reversed", "the WarnHslErr bits run from TF8 to TF1", func(b *build) {
		b.onSecond(func(s *lsl.Second) {
			s.Status = s.Status&^lsl.WarnHslErr | lsl.Status(bits.Reverse8(s.Status.HslErrors()))*lsl.WarnHslErrTF1
		})
	}),
}
