package emulator

import (
	"example.com/egse/hw/emulator/internal/faults"
	"example.com/egse/lsl"
)

// Fault is a kind of defect that the emulated unit can be given.
type Fault struct {
	Name        string
	Description string
	// Argument names what N is in "name:N", such as "channel", and Positions is how many values it has.
	// With no N, the seed picks one. Bit 0 of a number is its least significant.
	Argument  string
	Positions int
	// Undetectable says why no procedure could reveal the fault over the two links. It is empty if one could.
	Undetectable string
	// Suite names the suite that is meant to reveal the fault, if that is not in the usual campaign.
	Suite string
	// Assumes says which guess the fault differs from, if the manual would allow a sound unit to behave in the same way.
	Assumes string
	// Guarded is true if only a command that the profile must first confirm can reveal the fault.
	Guarded bool

	channel func(n int) (lsl.Detector, bool)
}

// Channel tells which channel the fault affects at position n, if that is one channel.
func (f Fault) Channel(n int) (lsl.Detector, bool) {
	if f.channel == nil || n < 0 || n >= f.Positions {
		return 0, false
	}
	return f.channel(n)
}

// Documented tells whether the fault breaks the manual's word at position n, and not just an assumption.
func (f Fault) Documented(n int) bool { return faults.StandingOf(f.Name).Documented(n) }

// Faults lists the catalogue.
func Faults() []Fault {
	var all []Fault
	for _, f := range faults.All() {
		standing := faults.StandingOf(f.Name)
		all = append(all, Fault{
			Name: f.Name, Description: f.Description, Argument: f.Argument, Positions: f.Positions,
			Undetectable: f.Undetectable, Suite: f.Suite, Assumes: standing.Assumes, Guarded: standing.Guarded, channel: f.Channel,
		})
	}
	return all
}
