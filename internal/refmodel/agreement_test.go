package refmodel_test

import (
	"flag"
	"slices"
	"testing"
	"time"

	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

const (
	defaultCases = 400
	shortCases   = 39
	mostReported = 3
)

var (
	cases    = flag.Int("cases", 0, "how many random trials to run; 0 is the usual number")
	first    = flag.Int("first", 0, "the seed of the first trial")
	patience = flag.Duration("patience", time.Second, "how long to spend reducing a trial that differs")
)

func TestEmulatorAgreesOnRandomTrials(t *testing.T) {
	count := *cases
	if count == 0 {
		count = testkit.Repeats(shortCases*3, defaultCases)
		if testing.Short() {
			count = shortCases
		}
	}
	tally, failures := map[situation]int{}, 0
	for seed := *first; seed < *first+count; seed++ {
		drawn := randomTrial(seed)
		difference, reached := compare(t.Context(), drawn)
		for s := range reached {
			tally[s]++
		}
		if difference == "" {
			continue
		}
		reduced := reduce(t.Context(), drawn, *patience)
		difference, _ = compare(t.Context(), reduced)
		t.Errorf("seed %d: %s\nwith these changes from the default settings, and these pulses:\n%v", seed, difference, reduced)
		if failures++; failures == mostReported {
			t.FailNow()
		}
	}
	for _, s := range allSituations() {
		t.Logf("%5d of %d trials: %s", tally[s], count, s)
		if tally[s] == 0 && count >= defaultCases {
			t.Errorf("in no trial did this happen: %s", s)
		}
	}
}

// A parameter that is added later must not escape the trials unnoticed.
func TestTrialsTakeEveryParameterToItsLimits(t *testing.T) {
	var configs []lsl.Config
	for seed := range defaultCases {
		configs = append(configs, randomTrial(seed).config)
	}
	for _, p := range lsl.Parameters() {
		if p.Packet == softwarePacket {
			continue
		}
		for _, limit := range []uint32{p.Min, min(p.Max, lsl.MaxTransfer)} {
			if !slices.ContainsFunc(configs, func(c lsl.Config) bool { return p.Get(&c) == limit }) {
				t.Errorf("no trial sets %s to %d", p.Name, limit)
			}
		}
	}
}
