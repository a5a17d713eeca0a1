package report

import (
	"fmt"
	"strings"

	"example.com/egse/internal/evidence"
)

// coverageView is what the run's specs set out to reach, and what they reached.
type coverageView struct {
	Groups         []coverageRow
	Reached, Cases int
}

type coverageRow struct {
	evidence.Coverage
	Spec int
}

func coverageOf(r *evidence.Record) (v coverageView) {
	for i, s := range r.Specs {
		for _, c := range s.Coverage {
			v.Groups = append(v.Groups, coverageRow{c, i + 1})
			v.Reached, v.Cases = v.Reached+c.Reached, v.Cases+c.Cases()
		}
	}
	return v
}

// NotReached names the first of the cases that were missed.
func (c coverageRow) NotReached() string {
	const mostNamed = 12
	if len(c.Missed) <= mostNamed {
		return strings.Join(c.Missed, "; ")
	}
	return fmt.Sprintf("%s; and %d more", strings.Join(c.Missed[:mostNamed], "; "), len(c.Missed)-mostNamed)
}
