package iasw_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	. "example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

func pointing(exposure uint32, onTarget bool) Broadcast {
	return Broadcast{Pointing: 5<<16 | exposure, Duration: time.Duration(min(exposure, 1)) * time.Hour, Inertial: true, OnTarget: onTarget, Share: 190}
}

func TestSpectraFollowThePointings(t *testing.T) {
	r := flying(t, Options{}, func(p *Parameters) { p.Accumulation = 40 * time.Second })
	for _, step := range []struct {
		craft   Broadcast
		seconds time.Duration
	}{
		{pointing(0, true), 8}, {pointing(1, true), 16}, // Armed, but it never came on target.
		{pointing(0, false), 8}, {pointing(2, false), 8}, {pointing(2, true), 16},
		{pointing(0, false), 8}, {pointing(3, true), 96}, {Broadcast{Pointing: 5<<16 | 3, Duration: time.Hour}, 24},
	} {
		r.craft = step.craft
		r.fly(step.seconds)
	}
	var sets []string
	r.decode(telemetry.Handler{OnSpectrum: func(s *telemetry.Spectrum) {
		if s.Detector == lsl.Detectors-1 {
			sets = append(sets, fmt.Sprintf("%X for %d s", s.Pointing, (s.End-s.Start+telemetry.Second/2)/telemetry.Second))
		}
	}})
	r.Expect(sets).To(HaveExactElements("50002 for 16 s", "50003 for 40 s", "50003 for 40 s", "50003 for 16 s"))
	r.Expect(strings.ReplaceAll(strings.Join(r.messages[:6], ", "), "spectra: ", "")).To(Equal(
		"building starts, building stops, compression starts, compression stops, transmission starts, transmission stops"))
}

func TestTheBudgetHoldsAndPhotonsGoBeforeSpectra(t *testing.T) {
	testkit.Long(t)
	for share, perFrame := range map[uint8]int{46: 1, 64: 2, 128: 3, 190: 3} {
		t.Run(fmt.Sprint(share), func(t *testing.T) {
			r := flying(t, Options{Stimulus: stimulus.Flight(1)}, func(p *Parameters) { p.Accumulation = time.Second })
			r.craft = pointing(1, true)
			r.craft.Share = share
			r.fly(24)
			var busiest int
			began := r.file.Len()
			for range 16 * lsl.FramesPerSecond {
				before := r.file.Len()
				r.Expect(r.Fly(t.Context(), lsl.FramePeriod, nil)).To(Succeed())
				busiest = max(busiest, (r.file.Len()-before)/telemetry.PacketSize)
			}
			r.Expect(busiest).To(Equal(perFrame))
			r.Expect((r.file.Len() - began) / telemetry.PacketSize).To(BeNumerically("~", 2*(int(share)-3), 3))
			var seconds, spectra int
			r.decode(telemetry.Handler{OnSpectrum: func(*telemetry.Spectrum) { spectra++ }, OnHousekeeping: func(_ telemetry.OBT, b lsl.Block) {
				if b.ID() == lsl.StatusBlock {
					seconds++
				}
			}})
			r.Expect(seconds).To(BeNumerically(">=", 32))
			r.Expect(spectra > 0).To(Equal(share == 190), "only this share has room to spare")
		})
	}
}

// A second PSD with the same seed and pulses tells what each PE's result must be.
func TestEachPECarriesItsOwnResult(t *testing.T) {
	r := flying(t, Options{Stimulus: stimulus.Flight(4), PSD: psd.NewUnit(4)}, nil)
	r.craft.Share = 190
	r.fly(20)
	twin, played, events, curves := psd.NewFeed(stimulus.Flight(4), psd.NewUnit(4)), 0, 0, 0
	r.decode(telemetry.Handler{OnCycle: func(c *telemetry.Cycle) {
		frame := int(c.OBT / telemetry.Frame)
		for ; played <= frame; played++ {
			_, _ = twin.Next(nil)
			if played < frame {
				twin.Take(played)
			}
		}
		analysed := twin.Take(frame)
		for _, e := range c.PSDEvents {
			for e.Time > 0 && len(analysed) > 0 && hsl.Word(analysed[0].Science) != e.ID {
				analysed = analysed[1:]
			}
			r.Expect(analysed).NotTo(BeEmpty(), "frame %d, %+v", frame, e)
			events++
		}
		curves += len(c.Curves)
	}})
	r.Expect(events).To(BeNumerically(">", 2000))
	r.Expect(curves).To(BeNumerically("~", 5, 1))
}
