package evidence

import (
	"fmt"
	"slices"
)

// Coverage is a group of cases that a spec sets out to reach, such as the codes of a setting, and which it reached.
type Coverage struct {
	Name    string `json:"name"`
	Reached int    `json:"reached"`
	// Missed names the cases that were not reached.
	Missed []string `json:"missed"`
}

// NewCoverage starts a group with none of its cases reached.
func NewCoverage(name string, cases ...string) *Coverage {
	return &Coverage{Name: name, Missed: append([]string{}, cases...)}
}

// CoverageOfCodes starts a group whose cases are the numbers from least to most.
func CoverageOfCodes(name string, least, most int) *Coverage {
	c := NewCoverage(name)
	for code := least; code <= most; code++ {
		c.Missed = append(c.Missed, fmt.Sprint(code))
	}
	return c
}

// Reach notes that a case was tried. One that is not in the group, or was reached before, changes nothing.
func (c *Coverage) Reach(name string) {
	if i := slices.Index(c.Missed, name); i >= 0 {
		c.Missed, c.Reached = slices.Delete(c.Missed, i, i+1), c.Reached+1
	}
}

// Cases is the size of the group.
func (c Coverage) Cases() int { return c.Reached + len(c.Missed) }
