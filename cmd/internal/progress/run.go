package progress

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// UnsafeWarning is for a safing that did not succeed.
const UnsafeWarning = "WARNING: STDBY WAS NOT CONFIRMED. The unit may still be running; make it safe by hand."

func paint(w io.Writer, outcome evidence.Outcome, text string) string {
	if width(w) == 0 || os.Getenv("NO_COLOR") != "" {
		return text
	}
	colour := map[evidence.Outcome]int{evidence.Passed: 32, evidence.Failed: 31}[outcome]
	if colour == 0 {
		colour = 33
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", colour, text)
}

// Lines prints a line for each spec as it ends. It is a campaign's listener.
type Lines struct {
	W   io.Writer
	bar *Bar
}

// RunBegan announces the run, with its cautions.
func (p *Lines) RunBegan(r *evidence.Record) error {
	for _, c := range r.Cautions() {
		fmt.Fprintln(p.W, "warning:", c)
	}
	fmt.Fprintf(p.W, "Running %d specs on %s, seed %d\n", len(r.Specs), r.Bench.Address, r.Seed)
	p.bar = NewBar(p.W, len(r.Specs))
	return nil
}

// SpecChanged moves the bar.
func (p *Lines) SpecChanged(r *evidence.Record, s *evidence.Spec) error {
	p.bar.Set(slices.Index(r.Specs, s), s.Title())
	return nil
}

// SpecEnded prints the spec's outcome.
func (p *Lines) SpecEnded(r *evidence.Record, s *evidence.Spec) error {
	p.bar.Clear()
	outcome := paint(p.W, s.Outcome, fmt.Sprintf("%-7s", s.Outcome))
	fmt.Fprintf(p.W, "%3d/%d %s %s\n", slices.Index(r.Specs, s)+1, len(r.Specs), outcome, s.Title())
	return nil
}

// Summarise prints what went wrong, a table of the suites, and the verdict last.
func Summarise(w io.Writer, r *evidence.Record) {
	printSuspects(w, r)
	unreached := 0
	for _, s := range r.Specs {
		if r.Unreached(s) {
			unreached++
		} else if s.Outcome != evidence.Passed {
			outcome := paint(w, s.Outcome, strings.ToUpper(string(s.Outcome)))
			fmt.Fprintf(w, "\n%s %s [%s]\n", outcome, s.Title(), strings.Join(s.Requirements, ", "))
			fmt.Fprintln(w, "  "+strings.ReplaceAll(s.Explain(6), "\n", "\n  "))
		}
	}
	if r.Hints != nil {
		fmt.Fprintln(w, "\nA hint, not a diagnosis: the emulator fails in a similar way when it has these faults.")
	}
	for _, h := range r.Hints {
		channel := ""
		if h.Channel != nil {
			channel = fmt.Sprint(", on channel ", *h.Channel)
		}
		fmt.Fprintf(w, "  %3d %%  %s%s: %s\n", h.Percent, h.Fault, channel, h.Description)
	}
	fmt.Fprintln(w)
	printSuites(w, r.Specs)
	printFindings(w, r)
	printBasis(w, r)
	if len(r.Anomalies) > 0 {
		fmt.Fprintf(w, "\nAnomalies in the record: %d\n", len(r.Anomalies))
	}
	if !r.Safe {
		fmt.Fprintln(w, "\n"+paint(w, evidence.Failed, UnsafeWarning))
	}
	benchTime := (time.Duration(r.Frames) * lsl.FramePeriod).Round(time.Second)
	verdict := fmt.Sprintf("%s, in %v of bench time", r.Score(), benchTime)
	if r.Reason != "" {
		verdict = fmt.Sprintf("%s\n%s; %d were not reached", r.Reason, verdict, unreached)
	}
	fmt.Fprintf(w, "\n%s: %s\n", paint(w, r.Verdict, r.Headline()), verdict)
	for _, c := range r.Cautions() {
		fmt.Fprintln(w, c)
	}
	if r.Emulated {
		fmt.Fprintln(w, "This was an emulator run: it says nothing about a real unit.")
	}
	if r.Partial {
		fmt.Fprintln(w, "This was a partial run: not all of the campaign was asked for.")
	}
}

func printSuites(w io.Writer, specs []*evidence.Spec) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	anyRecorded := evidence.Tally(specs)[evidence.Recorded] > 0
	row := func(suite string, passed, recorded any, format string, rest ...any) {
		if fmt.Fprintf(table, "%s\t%v\t", suite, passed); anyRecorded {
			fmt.Fprintf(table, "%v\t", recorded)
		}
		fmt.Fprintf(table, format+"\n", rest...)
	}
	row("suite", "passed", "recorded", "failed\tother\tmeasurements\tbench time")
	for len(specs) > 0 {
		end := 0
		var measurements int
		var took time.Duration
		for ; end < len(specs) && specs[end].Suite == specs[0].Suite; end++ {
			measurements, took = measurements+len(specs[end].Measurements), took+specs[end].Frames.Duration()
		}
		count := evidence.Tally(specs[:end])
		passed, recorded, failed := count[evidence.Passed], count[evidence.Recorded], count[evidence.Failed]
		row(specs[0].Suite, passed, recorded, "%d\t%d\t%d\t%v",
			failed, end-passed-recorded-failed, measurements, took.Round(time.Second))
		specs = specs[end:]
	}
	table.Flush()
}
