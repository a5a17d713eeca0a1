package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/nightly"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence/folder"
)

// planFlags are those of the commands that run many jobs.
type planFlags struct {
	nightly.Plan
	shard   nightly.Shard
	workers int
	asJSON  bool
}

func (f *planFlags) add(c *cobra.Command) {
	f.shard = nightly.Whole
	c.Flags().Uint64Var(&f.Seed, "seed", 1, "seed `N`, which picks the faults' positions and the healthy units")
	c.Flags().Var(&f.shard, "shard", "split the work into n parts, and do only part i")
	c.Flags().IntVar(&f.workers, "jobs", runtime.NumCPU(), "run `N` jobs at a time")
	c.Flags().BoolVar(&f.asJSON, "json", false, "print the results as JSON")
}

func (f *planFlags) addPositions(c *cobra.Command) {
	c.Flags().IntVar(&f.Positions, "positions", 3, "try each fault at `N` of its channels, bits or settings")
}

func (f *planFlags) addUnits(c *cobra.Command) {
	c.Flags().IntVar(&f.Healthy, "units", 200, "try `N` healthy units")
}

// runPlan runs a shard's jobs. Out is for evidence and the benches of false alarms, or "".
func (a *app) runPlan(ctx context.Context, f planFlags, out string) (*nightly.Results, error) {
	if f.workers < 1 || f.Positions < 0 || f.Healthy < 0 || f.Healthy >= 1_000_000 {
		return nil, errors.New("--jobs must be 1 or more, --positions 0 or more, and --units 0 to 999999")
	}
	shift, err := nightly.NewShift(f.Plan, f.shard, tool(), a.Suites)
	if err != nil {
		return nil, err
	}
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(a.stderr, "Running %d jobs, %d at a time\n", len(shift.Jobs), f.workers)
	bar, done := progress.NewBar(a.stderr, len(shift.Jobs)), 0
	defer bar.Clear()
	runner := nightly.Runner{Program: program, Workers: f.workers, Out: out, Done: func(r nightly.Result) {
		done++
		bar.Set(done, r.String())
	}}
	results, err := shift.Run(interruptible(ctx), runner)
	if err != nil {
		return nil, exit{benchFault, err}
	}
	return results, nil
}

// conclude prints the results, saves them if there is a path, and gives the exit status.
func (a *app) conclude(results *nightly.Results, asJSON bool, path string) error {
	destinations := []string{path}
	if asJSON {
		destinations = append(destinations, "-")
		results.PrintSummary(a.stderr)
	} else {
		results.PrintSummary(a.stdout)
	}
	for _, to := range destinations {
		if err := output.Write(to, a.stdout, results.WriteJSON); err != nil {
			return exit{benchFault, err}
		}
	}
	if !results.Good() {
		return exit{status: failed}
	}
	return nil
}

func (a *app) nightlyCommand() *cobra.Command {
	f := planFlags{Plan: nightly.Plan{Campaign: true}}
	var out string
	var soak time.Duration
	c := &cobra.Command{
		Use: "nightly --out DIR", Short: "Run the campaign, the faults, the healthy units and a soak", Args: arguments(0),
		Long: `Test the suites themselves, on the emulator. This runs all the suites on an ideal unit (the campaign),
on units with faults, and on healthy but imperfect units. It also makes one long run (the soak).

DIR gets ` + nightly.ResultsFile + `, the evidence of the campaign and of the soak, and the bench file of any healthy
unit that failed. To share the work between machines, give each a different --shard but the same seed
and options, and join the results with egse nightly merge.`,
		Example: "  egse nightly --out night --seed $(date +%j)\n  egse nightly --out night-2 --shard 2/4",
		RunE: func(c *cobra.Command, _ []string) (err error) {
			f.SoakSeconds, err = wholeSeconds("--soak", soak, 0)
			if err := cmp.Or(err, folder.CheckFree(out)); err != nil {
				return err
			}
			if err := os.MkdirAll(out, 0o777); err != nil {
				return err
			}
			results, err := a.runPlan(c.Context(), f, out)
			if err != nil {
				return err
			}
			return a.conclude(results, f.asJSON, filepath.Join(out, nightly.ResultsFile))
		},
	}
	f.add(c)
	f.addPositions(c)
	f.addUnits(c)
	c.Flags().StringVar(&out, "out", "", "the `DIR` for the results, which must be new or empty")
	c.Flags().DurationVar(&soak, "soak", time.Hour,
		"the soak's `DURATION` in bench time, or 0 for none; in 19h the unit's seconds counter wraps round")
	_ = c.MarkFlagRequired("out")
	c.AddCommand(a.mergeCommand())
	return c
}

func (a *app) mergeCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "merge DIR|FILE...", Short: "Join the results of shards", Args: cobra.MinimumNArgs(1),
		Long: `Join the results of egse nightly or egse faults that were run in parts with --shard. The exit status
is 4 if a part is missing.`,
		Example: "  egse nightly merge night-* --out nightly.json",
	}
	out := c.Flags().String("out", "", "write the joined results to `FILE`")
	asJSON := c.Flags().Bool("json", false, "print the results as JSON")
	c.RunE = func(_ *cobra.Command, paths []string) error {
		var all *nightly.Results
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				path = filepath.Join(path, nightly.ResultsFile)
			}
			results, err := load(a, path, nightly.Read)
			if err != nil {
				return err
			} else if all == nil {
				all = results
			} else if err := all.Merge(results); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		if err := a.conclude(all, *asJSON, *out); err != nil || all.Complete() {
			return err
		}
		return exit{status: incomplete}
	}
	return c
}

func (a *app) trialCommand() *cobra.Command {
	var f benchFlags
	var commissioning bool
	c := &cobra.Command{Use: nightly.TrialCommand, Hidden: true, RunE: func(c *cobra.Command, suites []string) error {
		return a.trial(f.context(c), f, suites, commissioning)
	}}
	f.add(c)
	c.Flags().BoolVar(&commissioning, "commission", false, "try the assumptions, as egse commission does")
	return c
}

func (a *app) trial(ctx context.Context, f benchFlags, names []string, commissioning bool) error {
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	suites, err := campaign.Select(a.Suites, names)
	if err != nil {
		return err
	}
	record, err := nightly.Trial(ctx, d, a.benchOptions(f), suites, commissioning)
	if err != nil {
		return err
	}
	return json.NewEncoder(a.stdout).Encode(record)
}

// wholeSeconds checks a flag's duration.
func wholeSeconds(flag string, d time.Duration, least int) (int, error) {
	if seconds := int(d / time.Second); d%time.Second == 0 && seconds >= least && seconds <= maxSeconds {
		return seconds, nil
	}
	return 0, fmt.Errorf("%s is %v; it must be whole seconds, from %d s to a year", flag, d, least)
}
