package draw

import (
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/refmodel"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

var bench = refmodel.Bench{EdgeError: 10 * time.Nanosecond, WidthError: 20 * time.Nanosecond, WordTime: 3200 * time.Nanosecond}

func TestEverySeedReachesEveryPairAndEveryChannelAlone(t *testing.T) {
	switches := Switches()
	for seed := range uint64(testkit.Repeats(20, 1000)) {
		configs := Configs(seed, bench)
		for _, pair := range Pairs(switches) {
			if !slices.ContainsFunc(configs, func(c lsl.Config) bool { return pair.In(&c, switches) }) {
				t.Errorf("seed %d never has %s", seed, pair.Name(switches))
			}
		}
		for i, flag := range ChannelFlags(new(lsl.Config)) {
			for d := range lsl.Detectors {
				if !slices.ContainsFunc(configs, func(c lsl.Config) bool { return ChannelFlags(&c)[i].OffAlone(d) }) {
					t.Errorf("seed %d never switches %s_%d alone", seed, flag.Name, d)
				}
			}
		}
		for route := range lsl.RouteAcBoth + 1 {
			for flag := range ChannelFlags(new(lsl.Config)) {
				for d := range lsl.Detectors {
					if !slices.ContainsFunc(configs, func(c lsl.Config) bool {
						return c.RouteMode == route && ShowsEvents(&c) && OnlyOff(&c, flag, d)
					}) {
						t.Errorf("seed %d never has flag %d of channel %d off under %v", seed, flag, d, route)
					}
				}
			}
		}
		for _, c := range configs {
			NewWithT(t).Expect(c.Operable()).To(Succeed())
		}
	}
}

func TestMostScenesRestOnNoAssumption(t *testing.T) {
	const scenesInRun = 40
	var sure, pulses int
	for run, config := range Configs(1, bench) {
		source := NewScenes(1, run, &config, bench, lsl.DefaultProfile())
		for range scenesInRun {
			scene := source.Next()
			if pulses += len(scene.Pulses); len(scene.EventsAssume) == 0 {
				sure++
			}
		}
	}
	g := NewWithT(t)
	g.Expect(sure).To(BeNumerically(">", Runs*scenesInRun/2))
	g.Expect(pulses).To(BeNumerically(">", 5*Runs*scenesInRun))
}

func TestTheLongScenesCanBePredictedOnTheSlowestBench(t *testing.T) {
	slow := bench
	slow.WordTime, slow.Drift, slow.Overtime = 16*time.Microsecond, 1e-3, LongOvertime
	for seed := range uint64(20) {
		config, scenes := Long(seed)
		for _, pulses := range scenes {
			NewWithT(t).Expect(refmodel.Predict(&config, slow, pulses)).To(HaveField("EventsAssume", BeEmpty()))
		}
	}
}

func BenchmarkACampaignsScenes(b *testing.B) {
	const scenesInRun = 392
	for b.Loop() {
		for run, config := range Configs(1, bench) {
			source := NewScenes(1, run, &config, bench, lsl.DefaultProfile())
			for range scenesInRun {
				source.Next()
			}
		}
	}
}
