// Package evidence is the record of a run, and the files that hold it.
// The console, JUnit and every report are views of the one [Record].
package evidence

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/egse/fixtures"
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Format is the version of record.json and of the journal.
const Format = 1

// Outcome is how a measurement, a spec or a run ended.
type Outcome string

// The outcomes. Only Failed blames the unit, and only Passed is a pass.
const (
	Passed       Outcome = "passed"
	Failed       Outcome = "failed"
	Running      Outcome = "running"      // A spec, in the journal only.
	Recorded     Outcome = "recorded"     // A measurement that is not judged, or a spec whose checks all rest on refuted guesses.
	Inconclusive Outcome = "inconclusive" // It failed, but on an assumption that is not confirmed.
	NotRun       Outcome = "not run"
	Aborted      Outcome = "aborted"
	BenchFault   Outcome = "bench fault"
	Incomplete   Outcome = "incomplete" // A run with specs that were not run or are inconclusive.
)

// Record is all that is known of a run.
type Record struct {
	Format  int     `json:"format"`
	Verdict Outcome `json:"verdict"`
	// Reason says why a run stopped early.
	Reason string `json:"reason,omitempty"`
	// Emulated is true when no real unit took part, and Partial when only some of the campaign was asked for.
	Emulated bool `json:"emulated"`
	Partial  bool `json:"partial"`
	// Console is true when commands were given by hand, and no procedure ran.
	Console bool `json:"console,omitempty"`

	Unit     string `json:"unit"`
	Operator string `json:"operator"`
	Station  string `json:"station"`
	Tool     Tool   `json:"tool"`
	// Program is the SHA-256 of the executable that wrote the evidence. The first release left it out.
	Program string    `json:"program,omitempty"`
	Started time.Time `json:"started"`
	Ended   time.Time `json:"ended"`
	Frames  hw.Frame  `json:"frames"`
	Setup

	Specs []*Spec `json:"specs"`
	// Omitted are the specs of the campaign that were not asked for.
	Omitted []Omission `json:"omitted,omitempty"`
	// Hints are the catalogue's faults that fit the failures.
	Hints          []Hint          `json:"hints,omitempty"`
	Configurations []Configuration `json:"configurations"`
	// Findings are what the run showed of the assumptions.
	Findings  []Finding `json:"findings,omitempty"`
	Anomalies []Anomaly `json:"anomalies"`
	// Safe is true when HK $00 showed STDBY at the end.
	Safe bool `json:"safe"`

	Requirements []fixtures.Requirement `json:"requirements"`
	Assumptions  []Assumption           `json:"assumptions"`
}

// Omission is a spec that a partial run left out.
type Omission struct {
	Spec         string   `json:"spec"`
	Requirements []string `json:"requirements"`
}

// Hint is a fault that would make the same specs fail, or nearly.
type Hint struct {
	Fault       string        `json:"fault"`
	Description string        `json:"description"`
	Channel     *lsl.Detector `json:"channel,omitempty"`
	Percent     int           `json:"fit_percent"`
}

// Unreached tells whether the run was cut short before a spec.
func (r *Record) Unreached(s *Spec) bool {
	return s.Outcome == NotRun && s.Frames.Last == 0 && r.Reason != ""
}

// Validate refuses a record from a later release, or one that lacks what every view relies on.
func (r *Record) Validate() error {
	if r.Format < 1 || r.Format > Format {
		return fmt.Errorf("its format is %d, and this egse reads 1 to %d; is it a record, from this release or an earlier one?", r.Format, Format)
	}
	if r.Profile == nil || slices.Contains(r.Specs, nil) {
		return errors.New("it lacks its profile or a spec")
	}
	for _, s := range r.Specs {
		if slices.ContainsFunc(s.Measurements, func(m Measurement) bool { return m.Outcome == Passed && m.Margin == nil }) {
			return fmt.Errorf("a measurement of %q passed with no margin", s.Title())
		}
	}
	return r.BaseConfig.Config().Validate()
}

// Assumption is an assumption, and whether the profile confirmed it.
type Assumption struct {
	fixtures.Assumption
	Confirmed bool `json:"confirmed"`
}

// Spec is one procedure, as it was run.
type Spec struct {
	Suite string `json:"suite"`
	Name  string `json:"name"`
	// Revision counts the changes to the procedure that its traffic, steps and limits would not show.
	Revision     int           `json:"revision,omitempty"`
	Requirements []string      `json:"requirements"`
	Needs        hw.Functions  `json:"needs"`
	Assumes      []string      `json:"assumes,omitzero"`
	Outcome      Outcome       `json:"outcome"`
	Reason       string        `json:"reason,omitempty"`
	Frames       Span          `json:"frames"`
	Steps        []Step        `json:"steps"`
	Measurements []Measurement `json:"measurements"`
	Charts       []Chart       `json:"charts,omitempty"`
	Coverage     []Coverage    `json:"coverage,omitempty"`
	Mismatches   []Mismatch    `json:"mismatches,omitempty"`
}

// Title names the spec within the campaign.
func (s *Spec) Title() string { return s.Suite + ": " + s.Name }

// End gives the spec its outcome. Whatever cut a spec short may have spoilt its measurements too, so none of them then blames the unit.
func (s *Spec) End(outcome Outcome, reason string, frame hw.Frame) {
	s.Outcome, s.Reason, s.Frames.Last = outcome, reason, frame
	for i := range s.Measurements {
		if m := &s.Measurements[i]; m.Outcome == Failed && outcome != Failed {
			m.Outcome = Inconclusive
		}
	}
}

// StepOf says what was being done when a measurement was taken.
func (s *Spec) StepOf(m Measurement) string {
	if m.Step < 0 || m.Step >= len(s.Steps) {
		return "running the whole spec"
	}
	return s.Steps[m.Step].Text
}

// Span is a run of box frames, both ends included.
type Span struct {
	First hw.Frame `json:"first"`
	Last  hw.Frame `json:"last"`
}

// Duration is the span's bench time.
func (s Span) Duration() time.Duration { return time.Duration(s.Last-s.First) * lsl.FramePeriod }

// Step is something that a procedure did.
type Step struct {
	Text  string   `json:"text"`
	Frame hw.Frame `json:"frame"`
	// Configurations are the ids of those that the step ran the unit with.
	Configurations []string `json:"configurations,omitempty"`
	// Answer is what the operator replied.
	Answer string `json:"answer,omitempty"`
}

// Anomaly is something unplanned that happened.
type Anomaly struct {
	Frame hw.Frame `json:"frame"`
	Spec  string   `json:"spec,omitempty"`
	Text  string   `json:"text"`
}

// Verdict works out a run's outcome from its specs and from what stopped it, if anything did.
// A run that was cut short has no verdict on the unit.
func Verdict(specs []*Spec, stopped Outcome) Outcome {
	count := Tally(specs)
	switch {
	case stopped != "":
		return stopped
	case count[Failed] > 0:
		return Failed
	case count[Passed]+count[Recorded] < len(specs) || count[Passed] == 0:
		return Incomplete
	}
	return Passed
}

// Tally counts specs by outcome.
func Tally(specs []*Spec) map[Outcome]int {
	count := map[Outcome]int{}
	for _, s := range specs {
		count[s.Outcome]++
	}
	return count
}
