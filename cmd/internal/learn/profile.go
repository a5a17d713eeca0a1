package learn

import (
	"fmt"

	"example.com/egse/internal/evidence/profiletext"
)

// ProfileText is the whole profile as a file, which says what was learnt and what is still assumed.
func (r *Result) ProfileText() string {
	remarks := profiletext.Remarks{"hsl": fmt.Sprintf(
		"Learnt by egse hsl learn from packets of %d words, of which %d decode and %d do not.",
		r.Length, r.Trial.Decoded, r.Trial.Damaged)}
	for _, f := range r.Findings {
		if !f.Told {
			remarks["hsl."+f.Key] = "Still assumed: " + f.Basis
		}
	}
	return profiletext.Of(r.Profile, remarks)
}
