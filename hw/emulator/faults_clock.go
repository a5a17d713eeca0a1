package emulator

import "example.com/egse/lsl"

var clockFaults = []Fault{
	per("oscillator-off", "the oscillator is 600 ppm from 20 MHz", "direction [0 slow, 1 fast]", 2,
		func(b *build, n int) { b.DriftPPM = []float64{-600, 600}[n] }),
	plain("oscillator-hops", "the oscillator runs 2000 ppm slow for a frame, about once in 10 s", func(b *build) {
		now := b.oneIn(10*lsl.FramesPerSecond, "hop")
		b.frameIn.add(func(in *frameInput) {
			drift := b.DriftPPM
			if now() {
				drift = -2000
			}
			in.inputs.tune(drift)
		})
	}),
	plain("edge-sometimes-missed", "the unit misses an 8 Hz edge about once in 20 s", func(b *build) {
		now := b.oneIn(20*lsl.FramesPerSecond, "missed edge")
		b.frameIn.add(func(in *frameInput) { in.edge = !now() && in.edge })
	}),
	per("clock-monitor-unread", "one TimeClkMonTF is never read from the ASIC, and stays 0", "frame less 1", lsl.FramesPerSecond,
		func(b *build, frame int) { b.onSecond(func(s *lsl.Second) { s.TimeClkMonTF[frame] = 0 }) }),
	plain("clock-monitor-loses-clock", "the clock monitor loses a clock at each frame boundary", func(b *build) {
		b.onSecond(func(s *lsl.Second) {
			for i, clocks := range s.TimeClkMonTF {
				s.TimeClkMonTF[i] = max(clocks, 1) - 1
			}
		})
	}),
	plain("seconds-from-zero", "NSecFromStart numbers a run's first second 0", func(b *build) {
		b.onSecond(func(s *lsl.Second) { s.NSecFromStart-- })
	}),
	plain("seconds-wrap-early", "NSecFromStart does not carry into its high byte", func(b *build) {
		b.onSecond(func(s *lsl.Second) { s.NSecFromStart &= 0xFF })
	}).shownBy("soak"),
}
