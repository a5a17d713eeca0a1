package faults

import (
	"slices"
	"testing"
)

func TestEveryStandingIsOfAFault(t *testing.T) {
	for name := range standings {
		if !slices.ContainsFunc(catalogue, func(f Fault) bool { return f.Name == name }) {
			t.Errorf("%s has a standing, but is not in the catalogue", name)
		}
	}
}
