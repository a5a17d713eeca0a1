package nightly

import (
	"context"
	"errors"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/nightly/diagnosis"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// ResultsFile is the name of the results in a night's folder.
const ResultsFile = "nightly.json"

// trialSoakSeconds takes NSecFromStart past its low byte.
const trialSoakSeconds = 300

// Shift is one shard of a plan, ready to run.
type Shift struct {
	Jobs    []Job
	results Results
}

// NewShift picks a shard's jobs. The tool and the suites are recorded, so that unlike shards cannot be merged.
func NewShift(plan Plan, shard Shard, tool evidence.Tool, suites []campaign.Suite) (*Shift, error) {
	jobs, err := plan.Jobs()
	if err != nil {
		return nil, err
	}
	if len(jobs) == 0 {
		return nil, errors.New("there is nothing to do")
	}
	specs, err := campaign.Titles(suites)
	if err != nil {
		return nil, err
	}
	results := Results{Format: Format, Tool: tool, Plan: plan, Shards: []Shard{shard}, Specs: specs}
	return &Shift{Jobs: shard.Take(jobs), results: results}, nil
}

// Run does the jobs.
func (s *Shift) Run(ctx context.Context, runner Runner) (_ *Results, err error) {
	runner.SoakSeconds = s.results.Plan.SoakSeconds
	if s.results.Jobs, err = runner.Run(ctx, s.Jobs); err != nil {
		return nil, err
	}
	return &s.results, nil
}

// Trial is the child process's side of a job: it runs suites on the built-in emulator, and leaves no evidence.
func Trial(
	ctx context.Context, d *bench.Description, o bench.Options, suites []campaign.Suite, commissioning bool,
) (*evidence.Record, error) {
	if !d.InProcess() {
		return nil, errors.New("a trial leaves no evidence, so it is for the built-in emulator only")
	}
	b, err := d.Open(ctx, o)
	if err != nil {
		return nil, err
	}
	defer b.Close()
	c := campaign.Campaign{Suites: suites, Box: b, Record: &evidence.Record{Setup: b.Setup}}
	c.Record.Unit, c.Record.SoakSeconds, c.Record.Commissioning = "emulated", trialSoakSeconds, commissioning
	return c.Record, c.Run(ctx)
}

// Signatures gathers the symptoms of each fault, for the diagnosis to embed.
func (r *Results) Signatures() diagnosis.Signatures {
	signatures := diagnosis.Signatures{}
	for _, j := range r.Jobs {
		if name := j.FaultKind().Name; j.Symptoms != nil && j.Kind == Fault {
			signatures[name] = append(signatures[name], j.Symptoms)
		}
	}
	return signatures
}
