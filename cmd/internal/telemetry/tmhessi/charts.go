package tmhessi

import (
	"slices"

	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/internal/evidence"
)

const channelsPerBin = 16

type charts struct {
	spectra                      [3][8192 / channelsPerBin]float64 // Front, rear and the rear's high range.
	detectors                    [2][hessi.Detectors]float64
	photons, fastRate, particles tmout.Rate
	valid                        [2]tmout.Rate
}

func seconds(t hessi.Time) float64 { return float64(t) / float64(hessi.Second) }

func (c *charts) events(events []hessi.Event) {
	var photons int
	for _, e := range events {
		if e.Type != hessi.Photon {
			continue
		}
		side := int(e.Segment / hessi.Detectors)
		c.detectors[side][e.Segment.Detector()]++
		if photons++; e.HighRange {
			side++
		}
		c.spectra[side][e.Energy/channelsPerBin]++
	}
	if len(events) > 0 && events[len(events)-1].Time > events[0].Time {
		c.photons.Add(int64(events[0].Time/hessi.Second), photons, seconds(events[len(events)-1].Time-events[0].Time))
	}
}

func (c *charts) fast(f *hessi.Fast) {
	var counts int
	for _, sample := range f.Samples {
		counts += int(sample[0]) + int(sample[1]) + int(sample[2]) + int(sample[3])
	}
	c.fastRate.Add(int64(f.Time/hessi.Second), counts, seconds(hessi.Tick))
}

func (c *charts) monitor(m *hessi.Monitor) {
	second, valid := int64(m.Time/hessi.Second), slices.Index(hessi.MonitorCounters[:], "valid")
	for _, sample := range m.Particles {
		c.particles.Add(second, int(sample[0]+sample[1]), 1/float64(len(m.Particles)))
	}
	for _, detector := range m.Segments {
		for side, counts := range detector {
			c.valid[side].Add(second, int(counts[valid]), 1)
		}
	}
}

func (c *charts) sections() []tmout.Section {
	var spectra []evidence.Chart
	for i, title := range []string{"Front segments", "Rear segments, low range", "Rear segments, high range"} {
		if slices.Max(c.spectra[i][:]) > 0 {
			spectra = append(spectra, evidence.Chart{Kind: evidence.Spectrum, Title: title, X: "ADC channel", Y: "counts",
				Start: channelsPerBin / 2, Step: channelsPerBin, Series: []evidence.Series{{Values: c.spectra[i][:]}}})
		}
	}
	if spectra != nil {
		spectra = append(spectra,
			evidence.Chart{Kind: evidence.Histogram, Title: "Photons by detector", X: "detector", Y: "counts", Step: 1,
				Series: []evidence.Series{{Name: sides[0], Values: c.detectors[0][:]},
					{Name: sides[1], Values: c.detectors[1][:]}}})
	}
	return []tmout.Section{
		{Title: "Spectra", Note: "Of the photon events, summed over the file.", Charts: spectra},
		{Title: "Rates", Note: "Over the packets that were read. A bin with no data has no bar.", Charts: slices.Concat(
			c.photons.Charts("Photon events"), c.fastRate.Charts("Fast rates, mean of the detectors"),
			c.particles.Charts("Particle detector"),
			c.valid[0].Charts("Valid events, mean of the front segments"),
			c.valid[1].Charts("Valid events, mean of the rear segments"))},
	}
}
