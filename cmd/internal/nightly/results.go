package nightly

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/egse/internal/evidence"
)

// Results is the outcome of one or more shards of a plan.
type Results struct {
	Format int           `json:"format"`
	Tool   evidence.Tool `json:"tool"`
	Plan   Plan          `json:"plan"`
	Shards []Shard       `json:"shards"`
	// Specs are all of the campaign's.
	Specs []string `json:"specs"`
	Jobs  []Result `json:"jobs"`
}

// Format is the version of the results' JSON.
const Format = 1

// Read reads what [Results.WriteJSON] wrote.
func Read(name string, r io.Reader) (*Results, error) {
	var results Results
	if err := json.NewDecoder(io.LimitReader(r, 256<<20)).Decode(&results); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if results.Format != Format || len(results.Shards) == 0 || results.Shards[0].Of < 1 {
		return nil, fmt.Errorf("%s: these are not nightly results of format %d", name, Format)
	}
	return &results, nil
}

// WriteJSON writes the results.
func (r *Results) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(r)
}

// Merge adds other shards of the same work.
func (r *Results) Merge(other *Results) error {
	switch {
	case !reflect.DeepEqual(r.Plan, other.Plan) || r.Shards[0].Of != other.Shards[0].Of:
		return errors.New("its seed, options or number of shards differ from those of the others")
	case r.Tool.Commit != other.Tool.Commit || r.Tool.Version != other.Tool.Version || !slices.Equal(r.Specs, other.Specs):
		return errors.New("it comes from another build of egse than the others")
	case slices.ContainsFunc(other.Shards, func(s Shard) bool { return slices.Contains(r.Shards, s) }):
		return errors.New("its shard has been given already")
	}
	r.Shards, r.Jobs = append(r.Shards, other.Shards...), append(r.Jobs, other.Jobs...)
	slices.SortStableFunc(r.Jobs, func(a, b Result) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Fault, b.Fault), cmp.Compare(a.Seed, b.Seed))
	})
	return nil
}

// Complete tells whether every shard is in.
func (r *Results) Complete() bool { return len(r.Shards) == r.Shards[0].Of }

// IdleSpecs are those that caught no fault. They are known only once the whole catalogue has been tried.
func (r *Results) IdleSpecs() []string {
	if !r.Complete() || r.Plan.Positions == 0 || r.Plan.Only != nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.Specs), func(spec string) bool {
		return slices.ContainsFunc(r.Jobs, func(j Result) bool { return j.Kind == Fault && slices.Contains(j.FailedSpecs, spec) })
	})
}

// Good tells whether every job here showed what it should.
func (r *Results) Good() bool {
	return !slices.ContainsFunc(r.Jobs, func(j Result) bool { return !j.Good })
}

// PrintFaults prints which specs caught each fault, by their numbers, and then how many faults each spec caught.
func (r *Results) PrintFaults(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "FAULT\tRESULT\tCAUGHT BY SPECS")
	caught := make([]int, len(r.Specs))
	for _, j := range r.Jobs {
		if j.Kind != Fault {
			continue
		}
		var numbers []string
		for i, spec := range r.Specs {
			if slices.Contains(j.FailedSpecs, spec) {
				numbers, caught[i] = append(numbers, fmt.Sprint(i+1)), caught[i]+1
			}
		}
		if len(numbers) > 12 {
			numbers = append(numbers[:10], fmt.Sprintf("and %d more", len(numbers)-10))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", j.Fault, j.word(), cmp.Or(strings.Join(numbers, " "), j.Undetectable))
	}
	table.Flush()
	fmt.Fprintln(table, "\nNUMBER\tCAUGHT\tSPEC")
	for i, spec := range r.Specs {
		fmt.Fprintf(table, "%d\t%d\t%s\n", i+1, caught[i], spec)
	}
	table.Flush()
	fmt.Fprintln(w)
}

func (j Result) word() string {
	switch {
	case j.Kind == Fault && j.Good && j.Undetectable != "":
		return "undetectable"
	case j.Fault != "" && j.Good:
		return "caught"
	case j.Fault != "" && j.Verdict == evidence.Passed:
		return "MISSED"
	case j.Good:
		return "passed"
	case j.Kind == Healthy:
		return "FALSE ALARM"
	}
	return strings.ToUpper(string(j.Verdict))
}

// PrintSummary prints what went wrong, and the totals.
func (r *Results) PrintSummary(w io.Writer) {
	good, all, kinds, undetectable := map[Kind]int{}, map[Kind]int{}, map[string]bool{}, 0
	var hinted, hintedFirst, notFailedBefore, commissioned int
	for _, j := range r.Jobs {
		if j.Kind == Healthy && j.Before != "" {
			commissioned++
		}
		if j.Before == evidence.Passed || j.Before == evidence.Incomplete {
			notFailedBefore++
		}
		if hinted += min(j.HintRank, 1); j.HintRank == 1 {
			hintedFirst++
		}
		if !j.Good {
			fmt.Fprintf(w, "%s %v: %s\n", j.word(), j.Job, cmp.Or(j.Detail, j.FaultKind().Description))
		}
		if j.Undetectable != "" {
			undetectable++
			continue
		}
		if all[j.Kind]++; j.Good {
			good[j.Kind]++
		}
		if j.Kind == Fault {
			kinds[j.FaultKind().Name] = true
		}
	}
	for _, spec := range r.IdleSpecs() {
		fmt.Fprintln(w, "No fault at these positions was caught by", spec)
	}
	if all[Campaign]+all[Soak] > 0 {
		fmt.Fprintf(w, "Campaigns passed: %d of %d. Soaks of %d s passed: %d of %d\n",
			good[Campaign], all[Campaign], r.Plan.SoakSeconds, good[Soak], all[Soak])
	}
	if all[Fault]+undetectable > 0 {
		fmt.Fprintf(w, "Faults caught: %d of %d trials of %d kinds; "+
			"%d more trials are of faults that cannot be seen on the links\n",
			good[Fault], all[Fault], len(kinds), undetectable)
		fmt.Fprintf(w, "The diagnosis put the fault first in %d, and among its hints in %d\n", hintedFirst, hinted)
	}
	if all[Unconfirmed] > 0 {
		fmt.Fprintf(w, "Faults of documented behaviour caught with nothing confirmed: %d of %d trials\n", good[Unconfirmed], all[Unconfirmed])
	}
	if commissioned > 0 {
		fmt.Fprintf(w, "Healthy units that were not failed with nothing confirmed: %d of %d\n", notFailedBefore, commissioned)
	}
	if all[Healthy] > 0 {
		fmt.Fprintf(w, "Healthy units that passed and were aligned: %d of %d\n", good[Healthy], all[Healthy])
	}
	if !r.Complete() {
		fmt.Fprintf(w, "These are %d of %d shards.\n", len(r.Shards), r.Shards[0].Of)
	}
}
