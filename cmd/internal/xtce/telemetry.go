package xtce

import (
	"fmt"

	"example.com/egse/lsl"
)

// telemetry gathers the parameters, each once, though several blocks may carry it.
type telemetry struct {
	types, parameters *element
	declared          map[string]bool
}

func telemetryMetaData(p *lsl.Profile) *element {
	t := telemetry{tag("ParameterTypeSet"), tag("ParameterSet"), map[string]bool{}}
	acknowledge := number("Acknowledge", "The first byte of a reply", 0, 8)
	blockID := number("BlockId", "The number of the housekeeping block", 8, 8)
	containers := tag("ContainerSet",
		tag("SequenceContainer", t.entries(0, []item{acknowledge, blockID})).
			named("Reply", "The start of every reply").set("abstract", true))
	for id := range lsl.LastBlock + 1 {
		checksum := number("Checksum", "The XOR of the reply's other bytes", 8*(id.Length()-1), 8)
		restriction := tag("RestrictionCriteria",
			tag("ComparisonList", equals(acknowledge, p.Reply.Acknowledge), equals(blockID, byte(id))))
		containers.add(tag("SequenceContainer",
			t.entries(headerBits, append(itemsIn(id), checksum)),
			tag("BaseContainer", restriction).set("containerRef", "Reply"),
		).named(fmt.Sprintf("HK%02X", byte(id)), fmt.Sprintf("Housekeeping block %v, of %d bytes", id, id.Length())))
	}
	return tag("TelemetryMetaData", t.types, t.parameters, containers)
}

func equals(it item, value byte) *element {
	return tag("Comparison").set("parameterRef", it.name).set("value", value)
}

// entries gives a location only to an item that does not follow on from the one before.
func (t telemetry) entries(next int, items []item) *element {
	list := tag("EntryList")
	for _, it := range items {
		if !t.declared[it.name] {
			t.declared[it.name] = true
			t.types.add(it.dataType(parameter))
			t.parameters.add(it.declaration(parameter))
		}
		entry := tag("ParameterRefEntry").set("parameterRef", it.name)
		if it.offset != next {
			location := tag("LocationInContainerInBits", text("FixedValue", it.offset))
			entry.add(location.set("referenceLocation", "containerStart"))
		}
		list.add(entry)
		next = it.offset + it.bits
	}
	return list
}
