package tmout

import (
	"fmt"
	"io"
)

// Summary is what a file held.
type Summary struct {
	File    string
	Damaged bool
	Counts  []Count
	Sources []Source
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
