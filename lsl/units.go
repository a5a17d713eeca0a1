package lsl

import (
	"fmt"
	"strconv"
	"time"
)

// formula gives the time that a parameter's value n stands for, or false if it is endless.
type formula func(c Config, n Clocks) (Clocks, bool)

// linear is step × n + offset clocks. An extension of 0 extends nothing, so it stops at 0.
func linear(step, offset Clocks) formula {
	return func(_ Config, n Clocks) (Clocks, bool) { return max(step*n+offset, 0), true }
}

func dropTime(c Config, _ Clocks) (Clocks, bool) { return c.Tdrop() }
func missTime(c Config, _ Clocks) (Clocks, bool) { return c.Tmiss(), true }

func windowTime(c Config, n Clocks) (Clocks, bool) {
	if c.LowResMode {
		n *= 2
	}
	return n, true
}

// gateDelay is the whole delay from the ACS input to the association.
func gateDelay(c Config, n Clocks) (Clocks, bool) { return 3 + Clocks(c.DelayVetoFrst) + n, true }

// InUnits words p's value in c for an engineer. It is "" for a bare number.
func (p Parameter) InUnits(c Config) string {
	value := p.Get(&c)
	switch lasts := table[p.row].lasts; {
	case lasts != nil:
		clocks, ends := lasts(c, Clocks(value))
		if !ends {
			return "never"
		}
		return timeInUnits(clocks.Duration())
	case int(value) < len(p.Choices):
		return p.Choices[value]
	case p.Bits == 1:
		return strconv.FormatBool(value != 0)
	case p.Unit != "":
		return fmt.Sprint(value, " ", p.Unit)
	}
	return ""
}

func timeInUnits(t time.Duration) string {
	unit, name := time.Nanosecond, " ns"
	if t >= time.Millisecond {
		unit, name = time.Millisecond, " ms"
	} else if t >= time.Microsecond {
		unit, name = time.Microsecond, " µs"
	}
	return strconv.FormatFloat(float64(t)/float64(unit), 'f', -1, 64) + name
}
