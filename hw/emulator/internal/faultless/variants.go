// Package faultless is the catalogue of other ways in which a sound unit could read the manual, with a file for each
// subject. A variant alters a [dfee.Build] as a fault does, but no suite should fail a unit for it.
// The numbers that the variants use are allowed choices, and not known values of the hardware.
package faultless

import (
	"fmt"
	"slices"
	"strings"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/internal/text/textfile"
)

// Variant is an entry of the catalogue. [example.com/egse/hw/emulator.Variant] explains its fields.
type Variant struct {
	Name, Description, Source string
	Excludes                  []string

	apply func(*unit)
}

// unit is a build, with the parts that several variants share.
type unit struct {
	*dfee.Build
	deferred    *deferredCommands
	timed       *timedTransfer
	cut         *blockCut
	fallingTies bool
}

// All lists the catalogue.
func All() []Variant { return slices.Clone(catalogue) }

// Variants are applied in this order, however they were named, so a hook may rely on those before it.
var catalogue = slices.Concat(
	selfTestVariants, commandVariants, housekeepingVariants, spectrumVariants, transferVariants, errorVariants,
	frontEndVariants, associationVariants, queueVariants,
)

// Apply gives a build the named variants. It comes before any fault.
func Apply(b *dfee.Build, wanted []string) error {
	var names []string
	for _, v := range catalogue {
		names = append(names, v.Name)
	}
	chosen := map[string]bool{}
	for _, given := range wanted {
		name := strings.ToLower(given)
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown variant %q (egse faults variants shows them all)%s",
				name, textfile.Suggest(name, names))
		}
		chosen[name] = true
	}
	u := &unit{Build: b}
	for _, v := range catalogue {
		if !chosen[v.Name] {
			continue
		}
		for _, other := range v.Excludes {
			if chosen[other] {
				return fmt.Errorf("one unit cannot have both the variants %s and %s", v.Name, other)
			}
		}
		v.apply(u)
	}
	return nil
}
