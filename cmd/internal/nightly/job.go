// Package nightly shows that the suites catch broken units and pass sound ones. It plans that work as jobs,
// runs a shard of them in child processes, and merges the shards' results.
package nightly

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/text/textfile"
)

// Kind is a kind of job.
type Kind string

// The kinds of job.
const (
	Campaign Kind = "campaign"
	Soak     Kind = "soak"
	// Fault gives a broken unit to a bench that was commissioned on a sound one.
	Fault Kind = "fault"
	// Unconfirmed gives a unit that breaks the manual's word to a bench with nothing confirmed.
	Unconfirmed Kind = "unconfirmed"
	Healthy     Kind = "healthy"
)

// Job is one run of the suites.
type Job struct {
	Kind Kind `json:"kind"`
	// Fault is as --fault takes it.
	Fault string `json:"fault,omitempty"`
	// Seed is the run's. For a healthy unit, it also draws the unit.
	Seed uint64 `json:"seed"`
}

func (j Job) String() string {
	switch j.Kind {
	case Fault:
		return j.Fault
	case Unconfirmed:
		return j.Fault + ", with nothing confirmed"
	default:
	}
	return fmt.Sprintf("%s, seed %d", j.Kind, j.Seed)
}

// FaultKind is the job's fault in the catalogue.
func (j Job) FaultKind() emulator.Fault {
	name, _, _ := strings.Cut(j.Fault, ":")
	faults := emulator.Faults()
	if i := slices.IndexFunc(faults, func(f emulator.Fault) bool { return f.Name == name }); i >= 0 {
		return faults[i]
	}
	return emulator.Fault{Name: name}
}

// needsNothingConfirmed tells whether the job's fault must fail a unit on a bench that has not been commissioned.
func (j Job) needsNothingConfirmed() bool {
	_, argument, _ := strings.Cut(j.Fault, ":")
	position, _ := strconv.Atoi(argument) // A fault with no positions has only 0.
	f := j.FaultKind()
	return f.Undetectable == "" && !f.Guarded && f.Documented(position)
}

// Plan is a night's work. Every shard must be given the same one.
type Plan struct {
	Seed        uint64 `json:"seed"`
	Campaign    bool   `json:"campaign"`
	SoakSeconds int    `json:"soak_seconds"`
	// Positions is how many of each fault's positions are tried. Only, if set, names the faults.
	Positions int      `json:"positions"`
	Only      []string `json:"only,omitempty"`
	Healthy   int      `json:"healthy_units"`
}

// Jobs lists the plan's jobs, the longest first.
func (p Plan) Jobs() (jobs []Job, err error) {
	if p.SoakSeconds > 0 {
		jobs = append(jobs, Job{Kind: Soak, Seed: p.Seed})
	}
	if p.Campaign {
		jobs = append(jobs, Job{Kind: Campaign, Seed: p.Seed})
	}
	for _, name := range p.Only {
		if _, err := emulator.New(emulator.Options{Faults: []string{name}}); err != nil {
			return nil, err
		} else if strings.Contains(name, ":") {
			jobs = append(jobs, Job{Fault, strings.ToLower(name), p.Seed})
		}
	}
	for _, f := range emulator.Faults() {
		if p.Only == nil || slices.ContainsFunc(p.Only, func(name string) bool { return strings.EqualFold(name, f.Name) }) {
			jobs = append(jobs, p.trials(f)...)
		}
	}
	for _, j := range jobs {
		if j.Kind == Fault && j.needsNothingConfirmed() {
			jobs = append(jobs, Job{Unconfirmed, j.Fault, j.Seed})
		}
	}
	for unit := range uint64(p.Healthy) {
		jobs = append(jobs, Job{Kind: Healthy, Seed: p.Seed*1_000_000 + unit})
	}
	return jobs, nil
}

func (p Plan) trials(f emulator.Fault) (jobs []Job) {
	if f.Positions == 0 && p.Positions > 0 {
		return []Job{{Fault, f.Name, p.Seed}}
	}
	name := fnv.New64a()
	name.Write([]byte(f.Name))
	picked := rand.New(rand.NewPCG(p.Seed, name.Sum64())).Perm(f.Positions)[:min(p.Positions, f.Positions)]
	for _, n := range slices.Sorted(slices.Values(picked)) {
		jobs = append(jobs, Job{Fault, fmt.Sprint(f.Name, ":", n), p.Seed})
	}
	return jobs
}

// Shard is one of several equal parts of the work, numbered from 1.
type Shard struct {
	Index int `json:"index"`
	Of    int `json:"of"`
}

// Whole is all of the work.
var Whole = Shard{1, 1}

func (s *Shard) String() string { return fmt.Sprint(s.Index, "/", s.Of) }

// Type names the form of the flag's value.
func (*Shard) Type() string { return "i/n" }

// Set reads "i/n".
func (s *Shard) Set(text string) error {
	index, of, _ := strings.Cut(text, "/")
	s.Index, _ = strconv.Atoi(index) // An error leaves 0, which is refused.
	if s.Of, _ = strconv.Atoi(of); s.Index < 1 || s.Index > s.Of {
		return fmt.Errorf("%q is not a shard; it must be i/n, with i from 1 to n", textfile.Shorten(text))
	}
	return nil
}

// Take picks the shard's jobs.
func (s *Shard) Take(all []Job) (jobs []Job) {
	for i := s.Index - 1; i < len(all); i += min(s.Of, len(all)) {
		jobs = append(jobs, all[i])
	}
	return jobs
}
