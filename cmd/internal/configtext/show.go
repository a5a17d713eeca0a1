package configtext

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"example.com/egse/lsl"
)

func compact(parameters []lsl.Parameter, value func(lsl.Parameter) string) []Row {
	var names []string
	for _, p := range parameters {
		names = append(names, p.Name)
	}
	return Compact(names, func(i int) string { return value(parameters[i]) })
}

// numbers gives a row's database number, or their range if its channels are neighbours.
func numbers(parameters []lsl.Parameter, row Row) string {
	first, last := row.Members[0], row.Members[len(row.Members)-1]
	switch {
	case first == last:
		return parameters[first].Number
	case last-first+1 == len(row.Members):
		return parameters[first].Number + "-" + parameters[last].Number
	}
	return parameters[first].Number + "..."
}

// Show prints some parameters of c: name, database number, value, value in engineering units, and meaning.
func Show(w io.Writer, c lsl.Config, parameters []lsl.Parameter) {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range compact(parameters, func(p lsl.Parameter) string { return fmt.Sprint(p.Get(&c), "\t", p.InUnits(c)) }) {
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\n",
			row.Name, numbers(parameters, row), row.Value, parameters[row.Members[0]].Meaning)
	}
	out.Flush()
}

// ShowPacket prints the parameters of one Cfg packet.
func ShowPacket(w io.Writer, c lsl.Config, id lsl.BlockID) {
	Show(w, c, slices.DeleteFunc(lsl.Parameters(), func(p lsl.Parameter) bool { return p.Packet != id }))
}

// ShowAll prints all of c, packet by packet.
func ShowAll(w io.Writer, c lsl.Config) {
	for i, id := range lsl.ConfigBlocks() {
		if i > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w, "Cfg", id)
		ShowPacket(w, c, id)
	}
}

// Diff prints the parameters that differ, and those whose time differs because another does, as the window's with LowResMode.
func Diff(w io.Writer, nameA, nameB string, a, b lsl.Config) {
	worded := func(p lsl.Parameter, c lsl.Config) string {
		if units := p.InUnits(c); units != "" {
			return fmt.Sprintf("%d (%s)", p.Get(&c), units)
		}
		return fmt.Sprint(p.Get(&c))
	}
	changed := slices.DeleteFunc(lsl.Parameters(), func(p lsl.Parameter) bool { return worded(p, a) == worded(p, b) })
	if len(changed) == 0 {
		return
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(out, "parameter\t%s\t%s\n", nameA, nameB)
	for _, row := range compact(changed, func(p lsl.Parameter) string { return worded(p, a) + "\t" + worded(p, b) }) {
		fmt.Fprintf(out, "%s\t%s\n", row.Name, row.Value)
	}
	out.Flush()
}
