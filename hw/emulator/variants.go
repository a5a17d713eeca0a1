package emulator

import (
	"slices"

	"example.com/egse/hw/emulator/internal/faultless"
)

// Variant is another way in which a sound unit could behave, where the manual leaves the matter open.
// No suite should fail a unit for one.
type Variant struct {
	Name        string
	Description string
	// Source is the title of the manual's section or table that leaves the matter open.
	Source string
	// Excludes names the variants that the same unit cannot also have.
	Excludes []string
}

// Variants lists the catalogue.
func Variants() []Variant {
	var all []Variant
	for _, v := range faultless.All() {
		all = append(all, Variant{
			Name: v.Name, Description: v.Description, Source: v.Source, Excludes: slices.Clone(v.Excludes),
		})
	}
	return all
}
