package nightly

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// healthy takes a sound unit the way that a user would. With nothing confirmed it must not be failed.
// Once its twin has been commissioned it must pass, and egse align must find its skews.
func (r Runner) healthy(ctx context.Context, job Job) Result {
	dir, err := os.MkdirTemp("", "egse-unit-")
	if err != nil {
		return judge(job, nil, err)
	}
	defer os.RemoveAll(dir)
	t := healthyTrial{Runner: r, job: job, dir: dir}
	t.unit, t.twin = DrawTwins(job.Seed)
	before, errBefore := t.unconfirmed(ctx)
	record, err := t.commissioned(ctx)

	result := judge(job, record, cmp.Or(errBefore, err))
	result.Variants, result.Before = t.unit.variants, before
	if !result.Good && r.Out != "" {
		_ = os.CopyFS(filepath.Join(r.Out, fmt.Sprint("unit-", job.Seed)), os.DirFS(dir)) // The seed also recreates them.
	}
	return result
}

type healthyTrial struct {
	Runner
	job        Job
	dir        string
	unit, twin Unit
}

func (t healthyTrial) unconfirmed(ctx context.Context) (evidence.Outcome, error) {
	profile, err := lsl.ReadProfile(guessedProfile, strings.NewReader(t.unit.profile))
	if err != nil {
		return evidence.Aborted, err
	}
	bench, err := t.unit.Write(t.dir, "unconfirmed.toml", guessedProfile)
	if err := cmp.Or(err, writeProfiles(t.dir, *profile)); err != nil {
		return evidence.Aborted, err
	}
	record, err := t.trial(ctx, t.job, "--bench", bench, "--allow-unconfirmed")
	if err != nil {
		return evidence.Aborted, err
	}
	if record.Verdict != evidence.Incomplete || record.Reason != "" {
		return record.Verdict, fmt.Errorf("with nothing confirmed it is %s: %s", record.Verdict, firstTrouble(record, true))
	}
	return record.Verdict, nil
}

// commissioned gives an error with its record when the campaign passed but the alignment is wrong.
func (t healthyTrial) commissioned(ctx context.Context) (*evidence.Record, error) {
	reference, errTwin := t.twin.Write(t.dir, "twin.toml", commandsProfile)
	bench, err := t.unit.Write(t.dir, "bench.toml", commissionedProfile)
	if err := cmp.Or(errTwin, err); err != nil {
		return nil, err
	}
	// With another seed, the twin has other jitter and meets other pulses.
	if err := t.commission(ctx, Job{Kind: Healthy, Seed: t.job.Seed + 1}, reference); err != nil {
		return nil, err
	}
	record, err := t.trial(ctx, t.job, "--bench", bench)
	if err != nil || record.Verdict != evidence.Passed {
		return record, err
	}
	aligned := filepath.Join(t.dir, "aligned.toml")
	if _, err := t.child(ctx, t.job, "align", "--bench", bench, "--out", aligned); err != nil {
		return record, err
	}
	config, err := textfile.Load(aligned, lsl.ReadConfig)
	return record, cmp.Or(err, t.unit.CheckAligned(config))
}
