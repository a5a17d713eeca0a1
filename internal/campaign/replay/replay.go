// Package replay runs a record's procedures again on its recording, spec by spec.
//
// Evidence outlives the procedures that made it. For the program that made a record, every difference makes the
// record false. For another program, a difference that a changed procedure would explain only leaves that spec
// unconfirmed.
package replay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/recording"
)

// Evidence is what is replayed.
type Evidence struct {
	Record *evidence.Record
	Links  io.ReaderAt
	// ByThisProgram is true if the procedures cannot have changed since the record was made.
	ByThisProgram bool
}

// Result is how much of a record was confirmed.
type Result struct {
	// Specs and Measurements count those that were confirmed.
	Specs, Measurements int
	// Unfinished counts the specs that the run did not finish. What stopped it is not in the traffic.
	Unfinished int
	Changed    []Change
	// Difference is the first proof that the record does not follow from the traffic, or nil.
	Difference error
}

// Change is a part of the run that this program's procedures cannot replay.
type Change struct{ Title, How string }

// Run replays the specs that the recorded run finished. Suites are all that this program has.
func Run(ctx context.Context, e Evidence, suites []campaign.Suite) (Result, error) {
	if err := e.Record.Contradiction(); err != nil {
		return Result{Difference: err}, nil //nolint:nilerr // A false record is a result.
	}
	finished := e.Record.Specs[:e.Record.Finished()]
	if len(finished) == 0 {
		return Result{Unfinished: len(e.Record.Specs)}, nil
	}
	t := newTape(e, finished)
	c := campaign.Campaign{Box: t.start, Record: &evidence.Record{Setup: e.Record.Setup}, Listeners: []campaign.Listener{t}}
	if !e.ByThisProgram {
		c.Record.Focus = "" // A recorded spec is found by its title, in whichever suite has it.
	}
	c.Suites = slices.DeleteFunc(slices.Clone(suites), func(s campaign.Suite) bool { return !slices.Contains(e.Record.Suites, s.Name) })
	if len(c.Suites) > 0 {
		if err := c.Prepare(); err != nil {
			return Result{}, err
		}
		if e.ByThisProgram && !slices.Equal(titles(c.Record.Specs), titles(e.Record.Specs)) {
			difference := fmt.Errorf("the record has %d specs, which are not the %d of its suites", len(e.Record.Specs), len(c.Record.Specs))
			return Result{Difference: difference}, nil
		}
		c.Replay(ctx, t)
	}
	if err := context.Cause(ctx); err != nil {
		return Result{}, err
	}
	return conclude(t, c.Record), nil
}

func titles(specs []*evidence.Spec) (all []string) {
	for _, s := range specs {
		all = append(all, s.Title())
	}
	return all
}

func conclude(t *tape, replayed *evidence.Record) Result {
	result := Result{Unfinished: len(t.Record.Specs) - len(t.specs)}
	// note is false once the record has been found false.
	note := func(part, where string, d *difference) bool {
		switch {
		case d == nil:
		case d.change != "" && !t.ByThisProgram:
			result.Changed = append(result.Changed, Change{Title: part, How: d.change})
		default:
			result.Difference = fmt.Errorf("%s: %w", where, d.first)
		}
		return result.Difference == nil
	}
	if !note("the start of the run", "before the first spec", t.startDifference()) {
		return result
	}
	for i, s := range t.specs {
		d := t.differenceOf(i)
		if !note(s.Title(), fmt.Sprintf("in spec %d, %s", i+1, s.Title()), d) {
			return result
		}
		if d == nil {
			result.Specs, result.Measurements = result.Specs+1, result.Measurements+len(s.Measurements)
		}
	}
	if t.end != nil {
		note("the end of the run", "after the last spec", runDifference(t, replayed, len(result.Changed) == 0))
	}
	return result
}

// runDifference holds the last safing against the record, and what all specs add to, if they were all replayed.
func runDifference(t *tape, replayed *evidence.Record, whole bool) *difference {
	recorded := t.Record
	if d := trafficDifference(t.end.Close()); d != nil {
		return d
	}
	switch {
	case recorded.Safe != replayed.Safe || recorded.Emulated != replayed.Emulated || recorded.Frames != replayed.Frames:
		return &difference{first: errors.New("the record's safe, emulated or frames is not what the replay gives")}
	case !whole:
		return nil
	case !sameAnomalies(recorded.Anomalies, replayed.Anomalies, t.ByThisProgram):
		return &difference{errors.New("the anomalies differ"), "it notes other anomalies"}
	case !sameJSON(recorded.Findings, replayed.Findings):
		return &difference{errors.New("the findings on the assumptions differ"), "it draws other findings on the assumptions"}
	case !sameJSON(byID(recorded.Configurations), byID(replayed.Configurations)):
		return &difference{errors.New("the configurations differ"), "it describes the configurations differently"}
	}
	return nil
}

func sameAnomalies(a, b []evidence.Anomaly, wordForWord bool) bool {
	return slices.EqualFunc(a, b, func(a, b evidence.Anomaly) bool {
		return a.Frame == b.Frame && a.Spec == b.Spec && (a.Text == b.Text || !wordForWord)
	})
}

func byID(configurations []evidence.Configuration) map[string]evidence.Configuration {
	found := map[string]evidence.Configuration{}
	for _, c := range configurations {
		found[c.ID] = c
	}
	return found
}

func trafficDifference(err error) *difference {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, recording.ErrIncomplete):
		return &difference{first: err}
	}
	return &difference{err, "it sends other commands or pulses"}
}
