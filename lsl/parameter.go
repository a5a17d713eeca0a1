package lsl

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/internal/text/textfile"
)

// Parameter describes one configuration parameter. Each channel of a per-channel parameter is one.
type Parameter struct {
	Name              string // Such as DelayAfeeTT_7.
	Number            string // The database number, such as E7827, or "" if it has none.
	Packet            BlockID
	At                Position
	Bits              int
	Min, Max, Default uint32
	Unit, Meaning     string
	Choices           []string // The names of its values, if it is an enumeration.
	Aliases           []string

	field, channel int // Its place in a Config. The channel is -1 for a scalar.
	row            int // Its place in the table.
}

var parameters, parametersByName = expandTable()

// expandTable also indexes each spelling. A per-channel name with no channel stands for all 19.
func expandTable() (all []Parameter, byName map[string][]Parameter) {
	byName = map[string][]Parameter{}
	for index, r := range table {
		field, _ := reflect.TypeFor[Config]().FieldByName(r.name)
		channels := 1
		if r.stride != 0 {
			channels = Detectors
		}
		for i := range channels {
			p := r.parameter(i)
			p.field, p.row = field.Index[0], index
			spellings := append([]string{p.Name}, p.Aliases...)
			if p.Number != "" {
				spellings = append(spellings, p.Number)
			}
			if r.stride != 0 {
				spellings = append(append(spellings, r.name), r.aliases...)
			}
			for _, name := range spellings {
				byName[textfile.Fold(name)] = append(byName[textfile.Fold(name)], p)
			}
			all = append(all, p)
		}
	}
	return all, byName
}

func (r row) parameter(channel int) Parameter {
	p := Parameter{
		Name: r.name, Packet: r.packet, At: r.at, Bits: r.bits, Min: r.min, Max: r.max, Default: r.initial,
		Unit: r.unit, Meaning: r.meaning, Choices: r.choices, Aliases: r.aliases, channel: -1,
	}
	if r.max == 0 {
		p.Max = 1<<r.bits - 1
	}
	if r.number != 0 {
		p.Number = "E" + strconv.Itoa(r.number+channel)
	}
	if r.stride != 0 {
		suffix := "_" + strconv.Itoa(channel)
		p.Name, p.channel, p.Aliases = r.name+suffix, channel, nil
		p.At = r.at.plus((Detectors - 1 - channel) * r.stride)
		for _, alias := range r.aliases {
			p.Aliases = append(p.Aliases, alias+suffix)
		}
	}
	return p
}

// Parameters lists every parameter, packet by packet.
func Parameters() []Parameter { return slices.Clone(parameters) }

// Lookup finds what a name, alias or database number stands for, in any letter case.
func Lookup(name string) ([]Parameter, error) {
	folded := textfile.Fold(name)
	for _, key := range []string{folded, "e" + folded} {
		if found := parametersByName[key]; found != nil && !oddChannel.MatchString(name) {
			return found, nil
		}
	}
	return nil, fmt.Errorf("unknown parameter %q%s", textfile.Shorten(name), suggest(name))
}

// oddChannel matches numbers such as 1.0 and -1, which folding would turn into other channels.
var oddChannel = regexp.MustCompile(`\d\D+\d|[_ \[(]-\d`)

func suggest(name string) string {
	var known []string
	for _, p := range parameters {
		known = append(known, strings.TrimSuffix(p.Name, "_0"), p.Name)
	}
	return textfile.Suggest(name, known)
}

func (p Parameter) String() string {
	if p.Number == "" {
		return p.Name
	}
	return p.Name + " (" + p.Number + ")"
}

func (p Parameter) in(c *Config) reflect.Value {
	v := reflect.ValueOf(c).Elem().Field(p.field)
	if p.channel >= 0 {
		return v.Index(p.channel)
	}
	return v
}

// Get reads the parameter from c. A flag is 0 or 1.
func (p Parameter) Get(c *Config) uint32 {
	switch v := p.in(c); {
	case v.Kind() != reflect.Bool:
		return uint32(v.Uint())
	case v.Bool():
		return 1
	}
	return 0
}

// Set writes the parameter to c, without checking its range.
func (p Parameter) Set(c *Config, value uint32) {
	if v := p.in(c); v.Kind() == reflect.Bool {
		v.SetBool(value != 0)
	} else {
		v.SetUint(uint64(value))
	}
}

func (p Parameter) check(value int64) error {
	if value < int64(p.Min) || value > int64(p.Max) {
		return fmt.Errorf("%v is %d; it must be %d to %d", p, value, p.Min, p.Max)
	}
	return nil
}

var truthValues = map[string]uint32{"false": 0, "true": 1, "no": 0, "yes": 1, "off": 0, "on": 1}

// Parse reads a number, a truth value or the name of a choice, and checks its range.
func (p Parameter) Parse(text string) (uint32, error) {
	folded := textfile.Fold(text)
	if value, ok := truthValues[folded]; ok && p.Bits == 1 {
		return value, nil
	}
	if i := slices.IndexFunc(p.Choices, func(choice string) bool { return textfile.Fold(choice) == folded }); i >= 0 {
		return uint32(i), nil
	}
	value, err := textfile.Integer(text)
	if err != nil && p.Choices != nil {
		return 0, fmt.Errorf("%v is %q; it must be %s, or 0 to %d", p, textfile.Shorten(text), strings.Join(p.Choices, ", "), p.Max)
	} else if err != nil {
		return 0, fmt.Errorf("%v: %w", p, err)
	}
	return uint32(value), p.check(value)
}
