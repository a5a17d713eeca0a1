package emulator

import (
	"fmt"
	"strings"

	"example.com/egse/lsl"
)

// plain is a fault with no argument.
func plain(name, description string, apply func(*build)) Fault {
	return Fault{Name: name, Description: description, apply: func(b *build, _ int) { apply(b) }}
}

// hidden is a fault in a part that never reaches the links, and that the model therefore lacks.
func hidden(name, description, reason string) Fault {
	return Fault{Name: name, Description: description, Undetectable: reason, apply: func(*build, int) {}}
}

func (f Fault) undetectable(reason string) Fault {
	f.Undetectable = reason
	return f
}

func (f Fault) shownBy(suite string) Fault {
	f.Suite = suite
	return f
}

func per(name, description, argument string, positions int, apply func(b *build, n int)) Fault {
	return Fault{Name: name, Description: description, Argument: argument, Positions: positions, apply: apply}
}

func perChannel(name, description string, apply func(*build, lsl.Detector)) Fault {
	f := perChannelAnd(name, description, "", 1, func(b *build, d lsl.Detector, _ int) { apply(b, d) })
	f.Argument = "channel"
	return f
}

// perChannelAnd is for a fault with a second dimension, such as a bit or a tap.
func perChannelAnd(name, description, second string, count int, apply func(b *build, d lsl.Detector, k int)) Fault {
	f := per(name, description, fmt.Sprintf("channel + %d × %s", lsl.Detectors, second), lsl.Detectors*count,
		func(b *build, n int) { apply(b, lsl.Detector(n%lsl.Detectors), n/lsl.Detectors) })
	f.channel = func(n int) (lsl.Detector, bool) { return lsl.Detector(n % lsl.Detectors), true }
	return f
}

// perPair is for a fault between a channel and the next.
func perPair(name, description string, apply func(b *build, low, high lsl.Detector)) Fault {
	return per(name, description, "lower channel", lsl.Detectors-1,
		func(b *build, n int) { apply(b, lsl.Detector(n), lsl.Detector(n+1)) })
}

// oneOf is for a fault whose positions have names, which the argument lists.
func oneOf[T any](name, description, what string, choices []T, apply func(*build, T)) Fault {
	return per(name, description, listed(what, choices), len(choices), func(b *build, n int) { apply(b, choices[n]) })
}

func listed[T any](what string, choices []T) string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = fmt.Sprintf("%d %v", i, choice)
	}
	return fmt.Sprintf("%s [%s]", what, strings.Join(names, ", "))
}

// oneIn gives a function that is true once in so many calls, at random.
func (b *build) oneIn(calls int, purpose string) func() bool {
	dice := b.dice(purpose)
	return func() bool { return dice.IntN(calls) == 0 }
}

type unsigned interface{ ~uint8 | ~uint16 | ~uint32 }

func stuck[T unsigned](value T, bit, level int) T { return value&^(1<<bit) | T(level)<<bit }

// bridged ORs a bit with the one above it.
func bridged[T unsigned](value T, bit int) T {
	if pair := T(3) << bit; value&pair != 0 {
		return value | pair
	}
	return value
}
