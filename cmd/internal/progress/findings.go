package progress

import (
	"fmt"
	"io"
	"strings"

	"example.com/egse/internal/evidence"
)

// printSuspects comes before the failures, so that nobody opens a unit for the fault of a cable.
func printSuspects(w io.Writer, r *evidence.Record) {
	suspects := r.Suspects()
	if suspects == nil {
		return
	}
	fmt.Fprintln(w, "\n"+paint(w, evidence.BenchFault, "The bench could be the cause of failures below:"))
	for _, s := range suspects {
		fmt.Fprintf(w, "  %s: %s\n", s.Part, s.Why)
	}
	fmt.Fprintln(w, "  "+r.HowToClearTheBench())
}

// printFindings shows what the run showed of the assumptions. A commissioning confirms too many to show those in full.
func printFindings(w io.Writer, r *evidence.Record) {
	if r.Findings == nil || r.Emulated && !r.Commissioning {
		return
	}
	if r.Commissioning {
		fmt.Fprintf(w, "\nAssumptions: %s\n", r.FindingCounts())
	} else {
		fmt.Fprintln(w, "\nWhat this run showed of the assumptions:")
	}
	var unseen []string
	for _, f := range r.Findings {
		switch {
		case f.Standing == evidence.NotObservable:
			unseen = append(unseen, f.Assumption)
		case !r.Commissioning:
			fmt.Fprintf(w, "  %s, %s\n", f.Assumption, f.Summary())
		case f.Standing != evidence.Confirmed:
			fmt.Fprintf(w, "  %s: %s\n", f.Assumption, paint(w, evidence.Recorded, string(f.Standing)))
			if reading := f.ReadingText(); reading != "" {
				fmt.Fprintln(w, "    "+reading)
			}
			fmt.Fprintln(w, "    "+f.Evidence())
		}
	}
	if unseen != nil {
		fmt.Fprintln(w, "  not observable, as no check that ran on this bench can show them:", strings.Join(unseen, ", "))
	}
}

// printBasis says what the verdict rests on.
func printBasis(w io.Writer, r *evidence.Record) {
	if r.Emulated {
		return
	}
	fmt.Fprintf(w, "\n%s\n", r.Reference())
	for _, sentence := range r.Accuracy() {
		fmt.Fprintln(w, sentence)
	}
	if note := r.UnjudgedNote(r.Measurements()); note != "" {
		fmt.Fprintln(w, note+".")
	}
}
