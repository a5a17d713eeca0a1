package faults

import (
	"fmt"
	"strings"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// plain is a fault with no argument.
func plain(name, description string, apply func(*dfee.Build)) Fault {
	return Fault{Name: name, Description: description, apply: func(b *dfee.Build, _ int) { apply(b) }}
}

// hidden is a fault in a part that never reaches the links, and that the model therefore lacks.
func hidden(name, description, reason string) Fault {
	return Fault{Name: name, Description: description, Undetectable: reason, apply: func(*dfee.Build, int) {}}
}

func (f Fault) undetectable(reason string) Fault {
	f.Undetectable = reason
	return f
}

func (f Fault) shownBy(suite string) Fault {
	f.Suite = suite
	return f
}

func per(name, description, argument string, positions int, apply func(b *dfee.Build, n int)) Fault {
	return Fault{Name: name, Description: description, Argument: argument, Positions: positions, apply: apply}
}

func perChannel(name, description string, apply func(*dfee.Build, lsl.Detector)) Fault {
	f := perChannelAnd(name, description, "", 1, func(b *dfee.Build, d lsl.Detector, _ int) { apply(b, d) })
	f.Argument = "channel"
	return f
}

// perChannelAnd is for a fault with a second dimension, such as a bit or a tap.
func perChannelAnd(name, description, second string, count int, apply func(b *dfee.Build, d lsl.Detector, k int)) Fault {
	f := per(name, description, fmt.Sprintf("channel + %d × %s", lsl.Detectors, second), lsl.Detectors*count,
		func(b *dfee.Build, n int) { apply(b, lsl.Detector(n%lsl.Detectors), n/lsl.Detectors) })
	f.Channel = func(n int) (lsl.Detector, bool) { return lsl.Detector(n % lsl.Detectors), true }
	return f
}

// perPair is for a fault between a channel and the next.
func perPair(name, description string, apply func(b *dfee.Build, low, high lsl.Detector)) Fault {
	return per(name, description, "lower channel", lsl.Detectors-1,
		func(b *dfee.Build, n int) { apply(b, lsl.Detector(n), lsl.Detector(n+1)) })
}

// oneOf is for a fault whose positions have names, which the argument lists.
func oneOf[T any](name, description, what string, choices []T, apply func(*dfee.Build, T)) Fault {
	return per(name, description, listed(what, choices), len(choices), func(b *dfee.Build, n int) { apply(b, choices[n]) })
}

func listed[T any](what string, choices []T) string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = fmt.Sprintf("%d %v", i, choice)
	}
	return fmt.Sprintf("%s [%s]", what, strings.Join(names, ", "))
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
