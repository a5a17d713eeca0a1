//go:build unix

package rice_test

import (
	"encoding/binary"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/ccsds/rice"
)

// BenchmarkBesideAec codes 32 MiB of spectra each way, and reports user CPU time. A ratio above 1 is in our favour.
func BenchmarkBesideAec(b *testing.B) {
	for _, c := range []struct {
		name     string
		exposure float64
	}{{"sparse", shortExposure / 10.0}, {"short", shortExposure}, {"long", longExposure}} {
		b.Run(c.name, func(b *testing.B) {
			random := seeded(4)
			var samples []uint16
			for range 512 {
				samples = append(samples, spectrum(random, 4096, c.exposure)...)
			}
			samples = slices.Repeat(samples, 8)
			// Little-endian is aec's default, and spares it swapping bytes on most machines.
			plain, err := binary.Append(nil, binary.LittleEndian, samples)
			NewWithT(b).Expect(err).NotTo(HaveOccurred())
			code, _ := rice.Encode(nil, samples)

			b.Run("encode", func(b *testing.B) {
				compare(b, len(samples), func() { rice.Encode(code[:0], samples) }, plain)
			})
			b.Run("decode", func(b *testing.B) {
				compare(b, len(samples), func() {
					if _, err := rice.Decode(samples, code); err != nil {
						b.Fatal(err)
					}
				}, code, "-d")
			})
		})
	}
}

// compare takes turns with aec, so that both meet the same load.
func compare(b *testing.B, samples int, run func(), input []byte, flags ...string) {
	b.Helper()
	var ours, theirs time.Duration
	for b.Loop() {
		runtime.GC() // Or clearing up after aec would count as our time.
		start := userTime(b)
		run()
		ours += userTime(b) - start
		_, spent := aec(b, input, flags...)
		theirs += spent
	}
	total := float64(b.N) * float64(samples)
	b.ReportMetric(0, "ns/op") // Wall time would mix the two.
	b.ReportMetric(float64(ours)/total, "ns/sample")
	b.ReportMetric(float64(theirs)/total, "aec-ns/sample")
	b.ReportMetric(float64(theirs)/float64(ours), "aec/ours")
}

func userTime(b *testing.B) time.Duration {
	b.Helper()
	var usage syscall.Rusage
	NewWithT(b).Expect(syscall.Getrusage(syscall.RUSAGE_SELF, &usage)).To(Succeed())
	return time.Duration(usage.Utime.Nano())
}
