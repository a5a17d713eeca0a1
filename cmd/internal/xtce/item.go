package xtce

import (
	"fmt"
	"regexp"

	"example.com/egse/lsl"
)

// item is a value in a packet: a parameter in a reply, or an argument in a command.
type item struct {
	name, meaning, unit  string
	number, formerNumber string
	offset, bits         int // From the packet's first bit.
	min, max             uint32
	choices              []string
	binary               bool
	initial              string
}

// role is the word by which XTCE tells the types of replies from those of commands.
type role string

const (
	parameter role = "Parameter"
	argument  role = "Argument"
)

const headerBits = 16 // The acknowledge byte or the command's code, and the id.

func offsetOf(at lsl.Position) int { return 8*(at.Byte-1) + at.Bit }

func number(name, meaning string, offset, bits int) item {
	return item{name: name, meaning: meaning, offset: offset, bits: bits, max: 1<<bits - 1}
}

var databaseNumber = regexp.MustCompile(`^E\d+$`)

func setting(p lsl.Parameter) item {
	it := item{
		name: p.Name, meaning: p.Meaning, unit: p.Unit, number: p.Number, offset: offsetOf(p.At), bits: p.Bits,
		min: p.Min, max: p.Max, choices: p.Choices, initial: fmt.Sprint(p.Default),
	}
	if p.Choices != nil {
		it.initial = p.Choices[p.Default]
	}
	for _, alias := range p.Aliases {
		if databaseNumber.MatchString(alias) {
			it.formerNumber = alias
		}
	}
	return it
}

func settingsIn(id lsl.BlockID) (items []item) {
	for _, p := range lsl.Parameters() {
		if p.Packet == id {
			items = append(items, setting(p))
		}
	}
	return items
}

func (it item) typeName() string { return it.name + "_Type" }

// aliases gives each number a name space of its own, as XTCE allows one alias in each.
func aliases(number, formerNumber string) *element {
	if number == "" {
		return nil
	}
	set := tag("AliasSet", tag("Alias").set("nameSpace", "SPI").set("alias", number))
	if formerNumber != "" {
		set.add(tag("Alias").set("nameSpace", "SPI-former").set("alias", formerNumber))
	}
	return set
}

func (it item) declaration(r role) *element {
	e := tag(string(r), aliases(it.number, it.formerNumber)).named(it.name, it.meaning)
	if r == argument {
		return e.set("argumentTypeRef", it.typeName()).set("initialValue", it.initial)
	}
	return e.set("parameterTypeRef", it.typeName())
}

func (it item) dataType(r role) *element {
	units := tag("UnitSet")
	if it.unit != "" {
		units.add(text("Unit", it.unit))
	}
	typed := func(kind string, children ...*element) *element {
		return tag(kind+string(r)+"Type", units).add(children...).set("name", it.typeName())
	}
	encoding := tag("IntegerDataEncoding").set("sizeInBits", it.bits).set("encoding", "unsigned")
	switch {
	case it.binary:
		return typed("Binary", tag("BinaryDataEncoding", tag("SizeInBits", text("FixedValue", it.bits))))
	case it.choices != nil:
		list := tag("EnumerationList")
		for value, label := range it.choices {
			list.add(tag("Enumeration").set("value", value).set("label", label))
		}
		return typed("Enumerated", encoding, list)
	}
	valid := tag("ValidRange").set("minInclusive", it.min).set("maxInclusive", it.max)
	if r == argument {
		valid = tag("ValidRangeSet", valid)
	}
	return typed("Integer", encoding, valid).set("signed", false)
}
