package xtce

import (
	"fmt"

	"example.com/egse/lsl"
)

func commandMetaData(p *lsl.Profile) (*element, error) {
	types, commands := tag("ArgumentTypeSet"), tag("MetaCommandSet")
	meaning := fmt.Sprintf("The %s of the command's other bytes, which the sender must work out", p.Checksum.Command)
	checksum := number("Checksum", meaning, 0, 8)
	types.add(checksum.dataType(argument))
	add := func(name, meaning, databaseNumber string, c lsl.Command, items []item) error {
		example, err := p.Encode(c)
		if err != nil {
			return err
		}
		for _, it := range items {
			types.add(it.dataType(argument))
		}
		checksum.offset = 8 * (len(example) - 1)
		arguments, entries := layOut(append(items, checksum), example)
		container := tag("CommandContainer", entries).set("name", name+"_Packet")
		commands.add(tag("MetaCommand", aliases(databaseNumber, ""), arguments, container).named(name, meaning))
		return nil
	}
	for _, id := range lsl.ConfigBlocks() {
		c := lsl.Command{Action: lsl.Configure, Block: id, Config: lsl.DefaultConfig()}
		name, databaseNumber := fmt.Sprintf("Cfg%02X", byte(id)), fmt.Sprintf("E01%02d", id)
		if err := add(name, "Configuration packet "+id.String(), databaseNumber, c, itemsIn(id)); err != nil {
			return nil, err
		}
	}
	block := number("BlockId", "The number of the housekeeping block", 8, 8)
	block.max = uint32(lsl.LastBlock)
	err := add("RequestHK", "Ask for a housekeeping block", "", lsl.Command{Action: lsl.Request}, []item{block})
	return tag("CommandMetaData", types, commands), err
}

// layOut takes the bits between the arguments from an encoded example: the code, the id, and the hard-coded ones and zeros.
func layOut(items []item, example []byte) (arguments, entries *element) {
	arguments, entries = tag("ArgumentList"), tag("EntryList")
	next := 0
	for _, it := range items {
		for next < it.offset {
			bits := min(it.offset-next, 8-next%8)
			value := example[next/8] << (next % 8) >> (8 - bits)
			entries.add(tag("FixedValueEntry").set("name", fmt.Sprintf("Byte%dBit%d", next/8+1, next%8)).
				set("binaryValue", fmt.Sprintf("%02X", value)).set("sizeInBits", bits))
			next += bits
		}
		arguments.add(it.declaration(argument))
		entries.add(tag("ArgumentRefEntry").set("argumentRef", it.name))
		next += it.bits
	}
	return arguments, entries
}
