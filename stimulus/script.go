package stimulus

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/egse/lsl"
)

// timed is a pulse whose time counts from the first acquired frame. Its Start is unused.
type timed struct {
	at    time.Duration
	pulse Pulse
}

// Script is a list of pulses, added in any order. The zero value is empty.
type Script struct{ pulses []timed }

// Add places a pattern at a time from the start of the first acquired frame.
// Each pulse's Start counts from there.
func (s *Script) Add(at time.Duration, pattern ...Pulse) {
	for _, p := range pattern {
		s.pulses = append(s.pulses, timed{at + p.Start.Duration(), p})
	}
}

// Repeat adds a pattern count times, one period apart.
func (s *Script) Repeat(first, period time.Duration, count int, pattern ...Pulse) {
	for i := range count {
		s.Add(first+time.Duration(i)*period, pattern...)
	}
}

// Seconds is how many whole seconds hold the script. It is at least 1.
func (s *Script) Seconds() int {
	var last time.Duration
	for _, t := range s.pulses {
		last = max(last, t.at)
	}
	return int(last/time.Second) + 1
}

// Play gives the script as a source, with each line's pulses moved earlier by its advance.
func (s *Script) Play(advance [Lines]time.Duration) Source {
	pulses := slices.Clone(s.pulses)
	for i := range pulses {
		pulses[i].at -= advance[min(pulses[i].pulse.Line, ACS)]
	}
	return playInOrder(pulses)
}

func playInOrder(pulses []timed) Source {
	slices.SortStableFunc(pulses, func(a, b timed) int { return cmp.Compare(a.at, b.at) })
	return &framer{read: func() (next timed, ok bool, err error) {
		if len(pulses) == 0 {
			return next, false, nil
		}
		next, pulses = pulses[0], pulses[1:]
		return next, true, nil
	}}
}

// framer cuts a stream of pulses, in order of time, into frames.
type framer struct {
	read    func() (timed, bool, error)
	start   time.Duration
	ahead   timed
	waiting bool
}

func (f *framer) Next(dst []Pulse) ([]Pulse, error) {
	start := f.start
	f.start += lsl.FramePeriod
	for {
		if !f.waiting {
			var err error
			if f.ahead, f.waiting, err = f.read(); !f.waiting {
				return dst, err
			}
		}
		if f.ahead.at >= f.start {
			return dst, nil
		}
		p := f.ahead.pulse
		p.Start, f.waiting = Nanos(max(f.ahead.at-start, -1)), false
		if !p.Valid() {
			return dst, fmt.Errorf("the pulse on %v at %v cannot be played: its time is negative, or its width or word is out of range", p.Line, f.ahead.at)
		}
		dst = append(dst, p)
	}
}
