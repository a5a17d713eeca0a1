package nightly

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/egse/cmd/internal/nightly/diagnosis"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
)

// Result is how a job ended.
type Result struct {
	Job
	Verdict evidence.Outcome `json:"verdict"`
	// FailedSpecs are, for a fault, the specs that caught it.
	FailedSpecs  []string           `json:"failed_specs"`
	Symptoms     diagnosis.Symptoms `json:"-"`
	Undetectable string             `json:"undetectable,omitempty"`
	// Variants are a healthy unit's readings of the manual, and Before its verdict before commissioning.
	Variants []string         `json:"variants,omitempty"`
	Before   evidence.Outcome `json:"verdict_unconfirmed,omitempty"`
	// HintRank is the fault's place among the diagnosis's hints, from 1, or 0 if it is not among them.
	HintRank int `json:"hint_rank,omitempty"`
	// Detail says what went wrong, if something did.
	Detail string `json:"detail,omitempty"`
	// Good is true when the job showed what it should.
	Good bool `json:"good"`
}

// Runner runs jobs as child processes, since Ginkgo allows one run at a time in a process.
type Runner struct {
	Program string
	Workers int
	// Out is where the campaign and the soak leave their evidence, and a false alarm its bench.
	// It may be "" if there is neither of the first.
	Out         string
	SoakSeconds int
	Done        func(Result)

	benches faultBenches
}

// TrialCommand is the hidden command that runs the campaign with no evidence, and prints its record.
const TrialCommand = "trial"

// Run gives the results in the order of the jobs.
func (r Runner) Run(ctx context.Context, jobs []Job) ([]Result, error) {
	var err error
	if r.benches, err = r.prepareBenches(ctx, jobs); err != nil {
		return nil, err
	}
	defer r.benches.remove()
	results, queue := make([]Result, len(jobs)), make(chan int, len(jobs))
	for i := range jobs {
		queue <- i
	}
	close(queue)
	var workers sync.WaitGroup
	var telling sync.Mutex
	for range r.Workers {
		workers.Go(func() {
			for i := range queue {
				if ctx.Err() == nil {
					results[i] = r.run(ctx, jobs[i])
					telling.Lock()
					r.Done(results[i])
					telling.Unlock()
				}
			}
		})
	}
	workers.Wait()
	return results, context.Cause(ctx)
}

// child runs egse. Its exit status is not an error here, since the record says more.
func (r Runner) child(ctx context.Context, job Job, args ...string) (stdout []byte, complaint error) {
	c := exec.CommandContext(ctx, r.Program, append(args, "--seed", fmt.Sprint(job.Seed))...)
	var stderr bytes.Buffer
	c.Stderr, c.WaitDelay = &stderr, 10*time.Second
	c.Cancel = func() error { return c.Process.Signal(os.Interrupt) }
	stdout, err := c.Output()
	if text := strings.TrimSpace(stderr.String()); err != nil {
		return stdout, fmt.Errorf("egse %s: %w: %s", args[0], err, text[max(len(text)-400, 0):])
	}
	return stdout, nil
}

func (r Runner) trial(ctx context.Context, job Job, args ...string) (record *evidence.Record, err error) {
	out, complaint := r.child(ctx, job, append([]string{TrialCommand, "--timeout", "10m"}, args...)...)
	if err := json.Unmarshal(out, &record); err != nil {
		return nil, cmp.Or(complaint, err)
	}
	return record, nil
}

func (r Runner) run(ctx context.Context, job Job) Result {
	var record *evidence.Record
	var err error
	switch job.Kind {
	case Fault:
		record, err = r.trial(ctx, job, faultArguments(job, "--bench", r.benches.commissioned)...)
	case Unconfirmed:
		record, err = r.trial(ctx, job, faultArguments(job, "--bench", r.benches.unconfirmed, "--allow-unconfirmed")...)
	case Healthy:
		return r.healthy(ctx, job)
	default:
		dir := filepath.Join(r.Out, string(job.Kind))
		args := []string{"run", "--out", dir}
		if job.Kind == Soak {
			args = append(args, "soak", "--duration", fmt.Sprint(r.SoakSeconds, "s"))
		}
		_, complaint := r.child(ctx, job, args...)
		if record, err = folder.ReadRecord(dir); err != nil {
			err = cmp.Or(complaint, err)
		}
	}
	return judge(job, record, err)
}

func faultArguments(job Job, more ...string) []string {
	return slices.Concat(strings.Fields(job.FaultKind().Suite), []string{"--fault", job.Fault}, more)
}

// firstTrouble words what kept a run from passing. With failures only, it passes over what is merely open.
func firstTrouble(r *evidence.Record, failuresOnly bool) string {
	for _, s := range r.Specs {
		passed := s.Outcome == evidence.Passed || s.Outcome == evidence.Recorded
		if r.Reason == "" && (s.Outcome == evidence.Failed || !passed && !failuresOnly) {
			return s.Title() + ": " + s.Explain(1)
		}
	}
	return r.Reason
}

func judge(job Job, record *evidence.Record, err error) Result {
	result := Result{Job: job, Verdict: evidence.Aborted, FailedSpecs: []string{}, Undetectable: job.FaultKind().Undetectable}
	if record != nil {
		result.Verdict, result.Detail, result.Symptoms = record.Verdict, record.Reason, diagnosis.SymptomsOf(record)
		namesTheFault := func(h evidence.Hint) bool { return h.Fault == job.FaultKind().Name }
		if job.Kind == Fault {
			result.HintRank = 1 + slices.IndexFunc(diagnosis.BuiltIn().Hints(record), namesTheFault)
		}
		for _, s := range record.Specs {
			if s.Outcome == evidence.Failed {
				result.FailedSpecs = append(result.FailedSpecs, s.Title())
			}
		}
		if job.Fault == "" {
			result.Detail = firstTrouble(record, record.Verdict == evidence.Failed)
		}
	}
	if err != nil {
		result.Detail = err.Error()
	}
	due := evidence.Passed
	if job.Fault != "" && result.Undetectable == "" {
		due = evidence.Failed
	}
	result.Good = err == nil && result.Verdict == due
	return result
}
