package learn

import (
	"fmt"
	"io"
	"strings"

	"example.com/egse/internal/evidence/profiletext"
)

// Print tells a person what was learnt, and what it rests on.
func (r *Result) Print(w io.Writer) {
	const row = "%-11s %-8s %s\n"
	fmt.Fprintf(w, "Packets are %d words long. In %s, the first whole one starts at byte %d.\n",
		r.Length, r.extent(), r.Trial.First)
	for _, f := range r.Findings {
		value := "unknown"
		if f.Told {
			value = profiletext.Value(r.Profile, "hsl", f.Key, "0x0000")
		}
		fmt.Fprintf(w, row, f.Key, value, f.Basis)
	}
	fmt.Fprintf(w, "With these markers %d packets decode and %d do not", r.Trial.Decoded, r.Trial.Damaged)
	if r.Trial.Idle > 0 {
		fmt.Fprintf(w, "; %d more are idle", r.Trial.Idle)
	}
	fmt.Fprintln(w, ".")
	if r.Trial.Damaged > 0 {
		fmt.Fprintf(w, "The first that does not is %s.\n", r.Trial.FirstDamage)
	}
	switch untold := r.Untold(); {
	case r.Profile.HSL.Confirmed:
		fmt.Fprintln(w, "[hsl] is confirmed.")
	case untold != nil:
		fmt.Fprintf(w, "[hsl] is NOT confirmed: the capture cannot tell %s, so the profile still assumes that much.\n",
			strings.Join(untold, ", "))
	default:
		fmt.Fprintln(w, "[hsl] is NOT confirmed: more than one packet in five does not decode.")
	}
}
