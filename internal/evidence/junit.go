package evidence

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"
)

type junitCounts struct {
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     float64 `xml:"time,attr"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    float64       `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Out     string        `xml:"system-out,omitempty"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitRun struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`
}

func (c *junitCounts) add(t junitCase) {
	c.Tests++
	c.Time += t.Time
	switch {
	case t.Failure != nil:
		c.Failures++
	case t.Error != nil:
		c.Errors++
	case t.Skipped != nil:
		c.Skipped++
	}
}

// Marks are the cautions that every view of the record must carry.
func (r *Record) Marks() (marks []string) {
	if r.Emulated {
		marks = append(marks, "emulator")
	}
	if r.Bench.Combined.Rehearsal {
		marks = append(marks, "rehearsal")
	}
	if r.Commissioning {
		marks = append(marks, "commissioning")
	}
	if r.Console {
		marks = append(marks, "console")
	}
	if r.Partial {
		marks = append(marks, "partial")
	}
	if r.Verdict != Passed && r.Verdict != Failed {
		marks = append(marks, string(r.Verdict))
	}
	return marks
}

// WriteJUnit writes the record for a CI system. Times are bench time. Only a failed unit is a failure;
// a run that is neither passed nor failed gets an error, so that it never reads as green.
func (r *Record) WriteJUnit(w io.Writer) error {
	run := junitRun{Name: "DFEE " + r.Kind()}
	if marks := r.Marks(); marks != nil {
		run.Name += " (" + strings.Join(marks, ", ") + ")"
	}
	properties := r.junitProperties()
	add := func(suite string, t junitCase) {
		if len(run.Suites) == 0 || run.Suites[len(run.Suites)-1].Name != suite {
			run.Suites = append(run.Suites,
				&junitSuite{Name: suite, Timestamp: r.Started.Format(time.RFC3339), Properties: properties})
		}
		last := run.Suites[len(run.Suites)-1]
		last.Cases = append(last.Cases, t)
		last.add(t)
		run.add(t)
	}
	for _, s := range r.Specs {
		add(s.Suite, r.junitCaseOf(s))
	}
	if r.Verdict != Passed && r.Verdict != Failed {
		add("egse", junitCase{Name: "the run is complete", Class: "egse", Error: &junitProblem{Message: string(r.Verdict), Type: string(r.Verdict), Text: r.Reason}})
	}
	text, err := xml.MarshalIndent(run, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func (r *Record) junitProperties() []junitProperty {
	properties := []junitProperty{
		{"verdict", string(r.Verdict)}, {"unit", r.Unit}, {"operator", r.Operator}, {"bench", r.Bench.Address},
		{"emulated", fmt.Sprint(r.Emulated)}, {"partial", fmt.Sprint(r.Partial)}, {"seed", fmt.Sprint(r.Seed)},
		{"rehearsal", fmt.Sprint(r.Bench.Combined.Rehearsal)}, {"commissioning", fmt.Sprint(r.Commissioning)},
	}
	add := func(name, value string) {
		if value != "" {
			properties = append(properties, junitProperty{name, value})
		}
	}
	add("reference", r.Reference())
	add("accuracy", strings.Join(r.Accuracy(), " "))
	for _, c := range r.Cautions() {
		add("caution: "+c.Title, c.Text)
	}
	for _, s := range r.Suspects() {
		add("suspect: "+s.Part, s.Why+" "+r.HowToClearTheBench())
	}
	for _, f := range r.Findings {
		add("finding: "+f.Assumption, f.Summary())
	}
	return properties
}

func (r *Record) junitCaseOf(s *Spec) junitCase {
	t := junitCase{Name: s.Name, Class: s.Suite, Time: s.Frames.Duration().Seconds(),
		Out: fmt.Sprintf("verifies %s; %d measurements", strings.Join(s.Requirements, ", "), len(s.Measurements))}
	if note := r.UnjudgedNote(s.Measurements); note != "" {
		t.Out += "; " + note
	}
	problem := &junitProblem{Message: strings.TrimSuffix(string(s.Outcome)+": "+s.Reason, ": "), Type: string(s.Outcome), Text: s.Explain(50)}
	for _, m := range s.Measurements {
		if m.Outcome == Failed && s.Outcome == Failed {
			problem.Message = m.String()
			break
		}
	}
	switch s.Outcome {
	case Passed:
	case Failed:
		t.Failure = problem
	case NotRun, Inconclusive, Recorded:
		t.Skipped = problem
	default:
		t.Error = problem
	}
	return t
}
