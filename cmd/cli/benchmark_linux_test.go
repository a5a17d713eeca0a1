package cli_test

import (
	"fmt"
	"syscall"
	"testing"
)

func peakMB(r result) float64 {
	usage, _ := r.state.SysUsage().(*syscall.Rusage)
	return float64(usage.Maxrss) / 1024
}

func BenchmarkAcquireFlight(b *testing.B) {
	for _, seconds := range []int{200, 2000} {
		b.Run(fmt.Sprint(seconds, "s"), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(peakMB(egse(b, 0, "acquire", "--stimulus", "flight", "--seconds", fmt.Sprint(seconds))), "peak-MB")
			}
			b.ReportMetric(float64(b.N*seconds)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
