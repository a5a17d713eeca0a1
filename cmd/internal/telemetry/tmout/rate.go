package tmout

import (
	"fmt"

	"example.com/egse/internal/evidence"
)

const maxRateBins = 200

// Rate gathers counts against time, in any order. Its bins widen as the span grows,
// so its memory is bounded. The zero value is ready.
type Rate struct {
	bins        map[int64]rateBin
	shift       int // A bin is 2^shift seconds wide.
	first, last int64
}

type rateBin struct{ counts, seconds float64 }

// Add takes the counts of an exposure, in seconds, that began within the given second.
func (r *Rate) Add(second int64, counts int, exposure float64) {
	if r.bins == nil {
		r.bins, r.first, r.last = map[int64]rateBin{}, second, second
	}
	r.first, r.last = min(r.first, second), max(r.last, second)
	for r.last>>r.shift-r.first>>r.shift >= maxRateBins {
		narrow := r.bins
		r.bins = map[int64]rateBin{}
		r.shift++
		for i, b := range narrow {
			r.add(i>>1, b)
		}
	}
	r.add(second>>r.shift, rateBin{float64(counts), exposure})
}

func (r *Rate) add(i int64, b rateBin) {
	r.bins[i] = rateBin{r.bins[i].counts + b.counts, r.bins[i].seconds + b.seconds}
}

// Charts gives the rate over the time that was seen, so that a loss does not lower it. It is empty without counts.
func (r *Rate) Charts(title string) []evidence.Chart {
	values, total := make([]float64, r.last>>r.shift-r.first>>r.shift+1), 0.0
	for i, b := range r.bins {
		values[i-r.first>>r.shift] = b.counts / b.seconds
		total += b.counts
	}
	if total == 0 {
		return nil
	}
	step := float64(int64(1) << r.shift)
	axis := fmt.Sprintf("seconds from on-board second %d", r.first>>r.shift<<r.shift)
	return []evidence.Chart{{Kind: evidence.Histogram, Title: title, X: axis,
		Y: "per second", Start: step / 2, Step: step, Series: []evidence.Series{{Values: values}}}}
}
