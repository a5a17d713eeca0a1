// Package report shows a record to a reviewer: as one HTML file, and as a verification matrix.
package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/egse/fixtures"
	"example.com/egse/internal/evidence"
)

// Compliance is how far a run shows that a requirement is met.
type Compliance string

// The degrees of compliance.
const (
	Yes     Compliance = "yes"
	No      Compliance = "no"
	Partial Compliance = "partial"
	NotRun  Compliance = "not run"
	// NotJudged is for a requirement whose measurements all rest on refuted guesses.
	NotJudged Compliance = "not judged"
)

// Row is a requirement and what the run says of it.
type Row struct {
	fixtures.Requirement
	// Specs are the numbers, from 1, of the specs that set out to verify it or that found it broken.
	Specs                    []int
	Passed, Failed, Unjudged int // Measurements.
	Compliance               Compliance
	Remark                   string
}

// Method is the way of verification.
func (r Row) Method() string {
	if r.Untestable != "" {
		return "not testable here"
	}
	return "test"
}

// Matrix has a row for each requirement.
func Matrix(r *evidence.Record) (rows []Row) {
	for _, requirement := range r.Requirements {
		rows = append(rows, rowFor(r, requirement))
	}
	return rows
}

func rowFor(r *evidence.Record, requirement fixtures.Requirement) Row {
	row := Row{Requirement: requirement, Remark: requirement.Untestable}
	var passed, open int
	var broken, doubted bool
	var unjudged []evidence.Measurement
	for i, s := range r.Specs {
		count := map[evidence.Outcome]int{}
		for _, m := range s.Measurements {
			if m.Requirement != row.ID {
				continue
			}
			if count[m.Outcome]++; len(m.Unjudged) > 0 {
				unjudged = append(unjudged, m)
			}
		}
		row.Passed, row.Failed = row.Passed+count[evidence.Passed], row.Failed+count[evidence.Failed]
		doubted = doubted || count[evidence.Inconclusive] > 0
		named := slices.Contains(s.Requirements, row.ID)
		if named || count[evidence.Failed]+count[evidence.Inconclusive] > 0 {
			row.Specs = append(row.Specs, i+1)
		}
		switch {
		case named && s.Outcome == evidence.Passed && count[evidence.Passed] > 0:
			passed++
		case named && ranAndSetAside(s, row.ID): // The remark will say so.
		case named:
			open++
			// A plain assertion failed, which names no requirement of its own.
			broken = broken || s.Outcome == evidence.Failed && !slices.ContainsFunc(s.Measurements, evidence.Measurement.Bad)
		}
	}
	for _, omitted := range r.Omitted {
		if slices.Contains(omitted.Requirements, row.ID) {
			open++
		}
	}
	row.Unjudged = len(unjudged)
	row.conclude(passed > 0, open > 0, broken, doubted)
	if row.Unjudged > 0 {
		row.Remark = strings.TrimPrefix(row.Remark+"; "+r.UnjudgedNote(unjudged), "; ")
	}
	return row
}

// conclude sets the compliance from the counts of measurements, and from how the requirement's specs ended.
func (r *Row) conclude(anyPassed, anyOpen, broken, doubted bool) {
	switch {
	case r.Failed > 0 || broken:
		r.Compliance = No
	case r.Unjudged > 0 && r.Passed == 0 && !doubted:
		r.Compliance = NotJudged
	case r.Unjudged > 0 && !anyOpen && !doubted:
		r.Compliance = Partial
	case anyPassed && !anyOpen && !doubted:
		r.Compliance = Yes
	case r.Passed > 0 || doubted:
		r.Compliance, r.Remark = Partial, cmp.Or(r.Remark, "not all of its checks ran and passed")
	default:
		r.Compliance = NotRun
	}
}

// ranAndSetAside tells whether a spec ran to its end, and set aside measurements of a requirement.
func ranAndSetAside(s *evidence.Spec, requirement string) bool {
	setAside := func(m evidence.Measurement) bool { return m.Requirement == requirement && len(m.Unjudged) > 0 }
	return (s.Outcome == evidence.Passed || s.Outcome == evidence.Recorded) && slices.ContainsFunc(s.Measurements, setAside)
}

// WriteMatrix writes the matrix as CSV. The last two columns are for the person who closes a row.
func WriteMatrix(w io.Writer, r *evidence.Record) error {
	rows := [][]string{{"requirement", "text", "source", "method", "specs", "evidence", "compliance", "remark", "unit", "run", "closed by", "closed on"}}
	for _, row := range Matrix(r) {
		var specs, frames []string
		for _, number := range row.Specs {
			s := r.Specs[number-1]
			if specs = append(specs, s.Title()); s.Frames.Last > s.Frames.First {
				frames = append(frames, fmt.Sprintf("%d-%d", s.Frames.First, s.Frames.Last))
			}
		}
		found := fmt.Sprintf("%d measurements passed, %d failed", row.Passed, row.Failed)
		if row.Unjudged > 0 {
			found += fmt.Sprintf(", %d not judged", row.Unjudged)
		}
		if frames != nil {
			found += "; frames " + strings.Join(frames, ", ")
		}
		cells := []string{row.ID, row.Text, row.Source, row.Method(), strings.Join(specs, " | "), found, string(row.Compliance), row.Remark,
			r.Unit, cmp.Or(strings.Join(r.Marks(), ", "), "complete"), "", ""}
		for i, cell := range cells {
			cells[i] = AsText(cell)
		}
		rows = append(rows, cells)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// AsText keeps a spreadsheet from taking a cell for a formula.
func AsText(cell string) string {
	if trimmed := strings.TrimSpace(cell); trimmed != "" && (strings.ContainsAny(trimmed[:1], "=+-@") || strings.ContainsAny(cell[:1], "\t\r\n")) {
		return "'" + cell
	}
	return cell
}
