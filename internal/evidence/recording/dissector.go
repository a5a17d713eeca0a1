package recording

import (
	_ "embed"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

//go:embed dissector.lua
var dissector string

// WriteDissector writes a Wireshark dissector for recordings. Its tables come from the parameter table and the profile.
func WriteDissector(w io.Writer, p *lsl.Profile) error {
	var tables strings.Builder
	// A field is its name, its first bit, its width and, for a register, true.
	tables.WriteString("local layouts = {\n")
	for id := range lsl.LastBlock + 1 {
		fmt.Fprintf(&tables, "  [%d] = {length = %d,\n", id, id.Length())
		for _, f := range lsl.Layout(id) {
			fmt.Fprintf(&tables, "    {%q, %d, %d, %t},\n", f.Name, (f.At.Byte-1)*8+f.At.Bit, f.Bits, f.Register)
		}
		if id == lsl.StatusBlock {
			writeStatusBits(&tables)
		}
		tables.WriteString("  },\n")
	}
	tables.WriteString("}\n\nlocal commands = {\n")
	named := []lsl.Command{{Action: lsl.Restart}, {Action: lsl.StartMaintenance}, {Action: lsl.StopMaintenance}}
	for mode := range lsl.Diag + 1 {
		named = append(named, lsl.Command{Action: lsl.ChangeMode, Mode: mode})
	}
	for id := range lsl.LastBlock + 1 {
		if named = append(named, lsl.Command{Action: lsl.Request, Block: id}); slices.Contains(lsl.ConfigBlocks(), id) {
			named = append(named, lsl.Command{Action: lsl.Configure, Block: id, Config: lsl.DefaultConfig()})
		}
	}
	for _, c := range named {
		packet, err := p.Encode(c)
		if err != nil {
			return err
		}
		fmt.Fprintf(&tables, "  [0x%x] = %q,\n", packet[:2], c)
	}
	fmt.Fprintf(&tables, "}\nlocal codes = {[%d] = \"load\", [%d] = \"dump\"}\nlocal acknowledge = %d\n", p.Load.Code, p.Dump.Code, p.Reply.Acknowledge)
	fmt.Fprintf(&tables, "local little_endian = %t\nlocal blocks = {[%d] = \"SE\", [%d] = \"ME\", [%d] = \"PE\"", p.HSL.ByteOrder == "little", p.HSL.SE, p.HSL.ME, p.HSL.PE)
	for d := range uint16(lsl.Detectors) {
		fmt.Fprintf(&tables, ", [%d] = \"SP%d\"", p.HSL.SP+d, d)
	}
	tables.WriteString("}\nlocal lines = {")
	for line := range stimulus.Lines {
		fmt.Fprintf(&tables, "[%d] = %q, ", line, line)
	}
	_, err := io.WriteString(w, strings.Replace(dissector, "-- TABLES", tables.String()+"}", 1))
	return err
}

// writeStatusBits adds HK $04's status bits by name. They fill its bytes 5 to 8.
func writeStatusBits(w io.Writer) {
	for _, c := range lsl.Conditions() {
		if mask := uint32(c.Mask); mask != 0 {
			fmt.Fprintf(w, "    {%q, %d, %d, false},\n", c.Name, 32+bits.LeadingZeros32(mask), bits.OnesCount32(mask))
		}
	}
}
