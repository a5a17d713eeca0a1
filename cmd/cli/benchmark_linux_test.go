package cli_test

import (
	"flag"
	"fmt"
	"os"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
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

var holdSeconds = flag.Int("hold", 600, "seconds for which BenchmarkFullestHSL holds the link")

// The host is also stopped for half a second, three times.
func BenchmarkFullestHSL(b *testing.B) {
	config := testkit.Write(b, "config.toml", "HslXferLength = 39062")
	for _, seconds := range []int{*holdSeconds / 10, *holdSeconds} {
		b.Run(fmt.Sprint(seconds, "s"), func(b *testing.B) {
			for b.Loop() {
				c := command(b, "acquire", "--bench", serve(b).address, "--config", config, "--stimulus", "flight", "--seconds", fmt.Sprint(seconds))
				out := new(transcript)
				c.Stdout, c.Stderr = out, out
				NewWithT(b).Expect(c.Start()).To(Succeed())
				began := time.Now()
				for range 3 {
					time.Sleep(time.Duration(seconds) * time.Second / 4)
					NewWithT(b).Expect(c.Process.Signal(syscall.SIGSTOP)).To(Succeed())
					time.Sleep(500 * time.Millisecond)
					NewWithT(b).Expect(c.Process.Signal(syscall.SIGCONT)).To(Succeed())
				}
				NewWithT(b).Expect(c.Wait()).To(Succeed(), out.String())
				NewWithT(b).Expect(out.String()).To(ContainSubstring("in %d packets", 8*seconds))
				b.ReportMetric(100*(c.ProcessState.UserTime()+c.ProcessState.SystemTime()).Seconds()/time.Since(began).Seconds(), "%-of-a-core")
				b.ReportMetric(peakMB(result{state: c.ProcessState}), "peak-MB")
			}
		})
	}
}

func BenchmarkBenchFault(b *testing.B) {
	for name, signal := range map[string]syscall.Signal{"unplugged": syscall.SIGKILL, "silent": syscall.SIGSTOP} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s := serve(b)
				r := underLoad(b, s)
				_ = s.Process.Signal(signal)
				began := time.Now()
				r.ends(b, 3)
				b.ReportMetric(time.Since(began).Seconds(), "s-to-exit")
			}
		})
	}
}

func BenchmarkRecordedCampaign(b *testing.B) {
	for b.Loop() {
		record, dir, out := run(b, 0)
		files, _ := os.ReadDir(dir)
		var size int64
		for _, f := range files {
			info, _ := f.Info()
			size += info.Size()
		}
		b.ReportMetric(float64(size)/1e6, "folder-MB")
		b.ReportMetric(peakMB(out), "peak-MB")
		b.ReportMetric(float64(record.Frames)/8/record.Ended.Sub(record.Started).Seconds(), "x-real-time")
	}
}

func BenchmarkRecordedSoak(b *testing.B) {
	for _, duration := range []string{"10m", "100m"} {
		b.Run(duration, func(b *testing.B) {
			for b.Loop() {
				_, _, out := run(b, 0, "soak", "--duration", duration)
				b.ReportMetric(peakMB(out), "peak-MB")
			}
		})
	}
}

// The JSON lines are made, and thrown away.
func BenchmarkDecodeHESSI(b *testing.B) {
	const bitsPerFrame, downlink = 8 * 1279, 4e6
	for _, frames := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(frames, "-frames"), func(b *testing.B) {
			file := b.TempDir() + "/pass.bin"
			egse(b, 0, "tm", "generate", "--format", "hessi", "--frames", fmt.Sprint(frames), "--out", file)
			for b.Loop() {
				c := command(b, "tm", "decode", "--format", "hessi", file)
				NewWithT(b).Expect(c.Run()).To(Succeed())
				b.ReportMetric(peakMB(result{state: c.ProcessState}), "peak-MB")
			}
			b.ReportMetric(float64(b.N*frames)*bitsPerFrame/downlink/b.Elapsed().Seconds(), "x-downlink")
		})
	}
}
