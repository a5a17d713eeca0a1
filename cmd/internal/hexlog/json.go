package hexlog

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"example.com/egse/lsl"
)

// writeBlock keeps the fields in the packet's order, which encoding a map would not.
func writeBlock(out io.Writer, b lsl.Block) {
	var fields, registers []string
	for _, f := range lsl.Layout(b.ID()) {
		if f.Register {
			registers = append(registers, fmt.Sprintf(`%q: "%x"`, f.Name, b.Bytes(f)))
		} else {
			fields = append(fields, fmt.Sprintf("%q: %d", f.Name, b.Value(f)))
		}
	}
	fmt.Fprintf(out, `{"id": %d, "fields": {%s}`, b.ID(), strings.Join(fields, ", "))
	if registers != nil {
		fmt.Fprintf(out, `, "registers": {%s}`, strings.Join(registers, ", "))
	}
	if b.ID() == lsl.SummaryBlock || b.ID() == lsl.StatusBlock {
		h := lsl.Housekeeping{Second: lsl.Second{Status: lsl.NormalStatus}}
		h.Read(b)
		conditions := append([]lsl.Condition{}, (h.Summary.Status | h.Second.Abnormal()).Raised()...)
		raised, _ := json.Marshal(conditions) // Names and severities always encode.
		fmt.Fprintf(out, `, "status": %s`, raised)
	}
	fmt.Fprintln(out, "}")
}
