package tmout

import (
	"fmt"
	"io"
	"slices"
)

// Summary is what a file held.
type Summary struct {
	File           string
	Damaged, Empty bool
	Counts         []Count
	Sources        []Source
}

// Count is one line of a summary.
type Count struct {
	Name  string
	Value int64
}

// Source is the traffic of one APID.
type Source struct {
	APID             uint16
	Content          string
	Packets, Missing int
}

// Count adds a line.
func (s *Summary) Count(what string, n int) { s.Counts = append(s.Counts, Count{what, int64(n)}) }

// CountIfAny adds a line unless it would say 0.
func (s *Summary) CountIfAny(what string, n int64) {
	if n > 0 {
		s.Counts = append(s.Counts, Count{what, n})
	}
}

// Source finds or adds an APID's entry, which is valid until the next call.
func (s *Summary) Source(apid uint16) *Source {
	i, found := slices.BinarySearchFunc(s.Sources, apid, func(s Source, apid uint16) int { return int(s.APID) - int(apid) })
	if !found {
		s.Sources = slices.Insert(s.Sources, i, Source{APID: apid})
	}
	return &s.Sources[i]
}

// Verdict is the summary in a word.
func (s Summary) Verdict() string {
	if s.Damaged {
		return "DAMAGED"
	}
	return "SOUND"
}

// Print writes the summary as text.
func (s Summary) Print(w io.Writer) {
	fmt.Fprintf(w, "%s: %s\n", s.File, s.Verdict())
	for _, c := range s.Counts {
		fmt.Fprintf(w, "%11d  %s\n", c.Value, c.Name)
	}
	if len(s.Sources) > 0 {
		fmt.Fprintf(w, "\n%11s  %-12s %9s %9s\n", "APID", "content", "packets", "missing")
	}
	for _, source := range s.Sources {
		fmt.Fprintf(w, "%11d  %-12s %9d %9d\n", source.APID, source.Content, source.Packets, source.Missing)
	}
}
