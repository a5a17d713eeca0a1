package procedures

import "fmt"

// Tally counts the cases that went wrong, and keeps the first in words. The zero value is ready.
type Tally struct {
	count int
	first string
}

// Unless counts a case if ok is false, and describes it.
func (t *Tally) Unless(ok bool, format string, args ...any) {
	if ok {
		return
	}
	if t.count++; t.count == 1 {
		t.first = fmt.Sprintf(format, args...)
	}
}

// Add counts a case if its comparison found a difference. The format says which case it is.
func (t *Tally) Add(difference error, format string, args ...any) {
	if difference != nil {
		t.Unless(false, "%s: %v", fmt.Sprintf(format, args...), difference)
	}
}

// Measure starts a measurement of the count.
func (t *Tally) Measure(name string) Measurement {
	if t.count == 0 {
		return Measure(name, 0)
	}
	return Measure(name, t.count).Seen("first: %s", t.first)
}
