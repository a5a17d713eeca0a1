package faults

import (
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

var clockFaults = []Fault{
	per("oscillator-off", "the oscillator is 600 ppm from 20 MHz", "direction [0 slow, 1 fast]", 2,
		func(b *dfee.Build, n int) { b.DriftPPM = []float64{-600, 600}[n] }),
	plain("oscillator-hops", "the oscillator runs 2000 ppm slow for a frame, about once in 10 s", func(b *dfee.Build) {
		now := b.OneIn(10*lsl.FramesPerSecond, "hop")
		b.OnFrameIn(func(in *dfee.FrameInput) {
			drift := b.DriftPPM
			if now() {
				drift = -2000
			}
			in.TuneOscillator(drift)
		})
	}),
	plain("edge-sometimes-missed", "the unit misses an 8 Hz edge about once in 20 s", func(b *dfee.Build) {
		now := b.OneIn(20*lsl.FramesPerSecond, "missed edge")
		b.OnFrameIn(func(in *dfee.FrameInput) {
			if now() {
				in.MissEdge()
			}
		})
	}),
	per("clock-monitor-unread", "one TimeClkMonTF is never read from the ASIC, and stays 0",
		"frame less 1", lsl.FramesPerSecond,
		func(b *dfee.Build, frame int) { b.OnSecond(func(s *lsl.Second) { s.TimeClkMonTF[frame] = 0 }) }),
	plain("clock-monitor-loses-clock", "the clock monitor loses a clock at each frame boundary", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) {
			for i, clocks := range s.TimeClkMonTF {
				s.TimeClkMonTF[i] = max(clocks, 1) - 1
			}
		})
	}),
	plain("seconds-from-zero", "NSecFromStart numbers a run's first second 0", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) { s.NSecFromStart-- })
	}),
	plain("seconds-wrap-early", "NSecFromStart does not carry into its high byte", func(b *dfee.Build) {
		b.OnSecond(func(s *lsl.Second) { s.NSecFromStart &= 0xFF })
	}).shownBy("soak"),
}
