// Package replay runs a record's procedures again on its recording.
package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/compare"
	"example.com/egse/internal/evidence/recording"
)

// Result is how much of a record was confirmed.
type Result struct {
	Specs, Measurements int
	// Difference is the first, or nil.
	Difference error
}

// Run replays the specs that the recorded run finished. What stopped a run early is not in its traffic, so the rest cannot be.
func Run(ctx context.Context, recorded *evidence.Record, links io.Reader, suites []campaign.Suite) (Result, error) {
	w := &witness{recorded: recorded, player: recording.Play(links, recorded.Bench.Combined), finished: len(recorded.Specs)}
	if recorded.Reason != "" {
		if i := slices.IndexFunc(recorded.Specs, func(s *evidence.Spec) bool {
			return s.Outcome == evidence.Aborted || s.Outcome == evidence.BenchFault || s.Outcome == evidence.Incomplete || recorded.Unreached(s)
		}); i >= 0 {
			w.finished = i
		}
	}
	if claims := evidence.Tally(recorded.Specs[w.finished:]); claims[evidence.Passed]+claims[evidence.Failed] > 0 || recorded.Reason != "" && recorded.Verdict == evidence.Passed {
		return Result{Difference: errors.New("the record claims results from after its run had stopped")}, nil
	}
	if w.finished == 0 {
		return Result{}, nil
	}
	c := campaign.Campaign{Suites: suites, Box: w.player, Record: &evidence.Record{Setup: recorded.Setup}, Listeners: []campaign.Listener{w}}
	if err := c.Run(ctx); err != nil {
		return Result{}, err
	}
	if w.Difference == nil && w.Specs < w.finished {
		w.Difference = cmp.Or(w.player.Difference(), fmt.Errorf("the replay stopped: %s", c.Record.Reason))
	}
	if w.Difference == nil && recorded.Reason == "" {
		w.Difference = cmp.Or(w.player.Close(), wholeRun(recorded, c.Record))
	}
	return w.Result, nil
}

func wholeRun(recorded, replayed *evidence.Record) error {
	switch {
	case recorded.Verdict != replayed.Verdict:
		return fmt.Errorf("the record's verdict is %s, and the replay's %s", recorded.Verdict, replayed.Verdict)
	case recorded.Safe != replayed.Safe || recorded.Emulated != replayed.Emulated || recorded.Frames != replayed.Frames:
		return errors.New("the record's safe, emulated or frames is not what the replay gives")
	case !reflect.DeepEqual(recorded.Anomalies, replayed.Anomalies) || !reflect.DeepEqual(recorded.Configurations, replayed.Configurations):
		return errors.New("the anomalies or the configurations differ")
	}
	return nil
}

// witness holds each replayed spec against the recorded one, and stops the run at the first difference or after the last.
type witness struct {
	Result
	recorded *evidence.Record
	player   *recording.Player
	finished int
}

func (w *witness) RunBegan(r *evidence.Record) error {
	if !slices.EqualFunc(r.Specs, w.recorded.Specs, func(a, b *evidence.Spec) bool { return a.Title() == b.Title() }) {
		w.Difference = fmt.Errorf("the record has %d specs, which are not the %d of its suites", len(w.recorded.Specs), len(r.Specs))
	}
	return w.Difference
}

func (*witness) SpecChanged(*evidence.Record, *evidence.Spec) error { return nil }

func (w *witness) SpecEnded(r *evidence.Record, s *evidence.Spec) error {
	i := slices.Index(r.Specs, s)
	if w.Difference != nil || i >= w.finished {
		return w.Difference
	}
	// A measurement that differs says more than the traffic that then does.
	recorded := w.recorded.Specs[i]
	difference := compare.Replayed(recorded, s)
	if n := len(s.Measurements); w.player.Difference() != nil && (n == 0 || n <= len(recorded.Measurements) && reflect.DeepEqual(s.Measurements, recorded.Measurements[:n])) {
		difference = w.player.Difference()
	}
	if difference != nil {
		w.Difference = fmt.Errorf("in spec %d, %s: %w", i+1, s.Title(), difference)
		return w.Difference
	}
	if w.Specs, w.Measurements = i+1, w.Measurements+len(s.Measurements); w.Specs == w.finished && w.recorded.Reason != "" {
		return errors.New("the recorded run stopped here")
	}
	return nil
}
