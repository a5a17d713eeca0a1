// Package configtext sets, shows and compares configurations in an engineer's terms.
package configtext

import (
	"fmt"
	"strings"

	"example.com/egse/lsl"
)

// DefaultName stands for the built-in configuration, where a file could be named.
const DefaultName = "default"

// Assignment is new values for some parameters.
type Assignment struct {
	Parameters []lsl.Parameter
	values     []uint32
}

// ParseAssignment reads one value for all that name stands for, or a list with one for each, as a configuration file does.
func ParseAssignment(name, text string) (Assignment, error) {
	found, err := lsl.Lookup(name)
	if err != nil {
		return Assignment{}, err
	}
	texts := []string{text} // One value may hold a space or a comma, as 4 096 and 7,0 do.
	list := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t,[]", r) })
	if _, err := found[0].Parse(text); err != nil && len(found) > 1 && len(list) > 1 {
		if texts = list; len(list) != len(found) {
			return Assignment{}, fmt.Errorf("%s has %d values; it takes one, or one for each of the %d channels",
				name, len(list), len(found))
		}
	}
	a := Assignment{Parameters: found}
	for i, p := range found {
		value, err := p.Parse(strings.Trim(texts[i%len(texts)], `"'`))
		if err != nil {
			return Assignment{}, err
		}
		a.values = append(a.values, value)
	}
	return a, nil
}

// Apply gives c with the new values.
func (a Assignment) Apply(c lsl.Config) lsl.Config {
	for i, p := range a.Parameters {
		p.Set(&c, a.values[i])
	}
	return c
}
