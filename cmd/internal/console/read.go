package console

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/lsl"
)

func (c *Console) read(ids []lsl.BlockID) error {
	for _, id := range ids {
		block, err := c.dpe.Read(c.ctx, id)
		if err != nil {
			return err
		}
		printBlock(c.Out, block)
		if id == lsl.SummaryBlock && c.unsettled {
			fmt.Fprintln(c.Out,
				"These bits include the run's first two seconds, whose alerts mean nothing. Reading clears them.")
			c.unsettled = c.dpe.Frame() <= c.started+(lsl.SettlingSeconds+1)*lsl.FramesPerSecond
		}
	}
	return nil
}

func printBlock(w io.Writer, b lsl.Block) {
	fmt.Fprintln(w, "HK", b.ID())
	h := lsl.Housekeeping{Second: lsl.Second{Status: lsl.NormalStatus}}
	h.Read(b)
	if slices.Contains(lsl.ConfigBlocks(), b.ID()) {
		configtext.ShowPacket(w, h.Config, b.ID())
		return
	}
	fields := lsl.Layout(b.ID())
	var names []string
	for _, f := range fields {
		names = append(names, f.Name)
	}
	printRows(w, configtext.Compact(names, func(i int) string {
		if fields[i].Register {
			return fmt.Sprintf("$%X", b.Bytes(fields[i]))
		}
		return fmt.Sprint(b.Value(fields[i]))
	}))
	if b.ID() == lsl.SummaryBlock {
		fmt.Fprintln(w, "Mode", h.Summary.Mode)
	}
	printStatus(w, h.Summary.Valid()|h.Second.Abnormal())
}

func printRows(w io.Writer, rows []configtext.Row) {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintf(out, "  %s\t%s\n", row.Name, row.Value)
	}
	out.Flush()
}

func printStatus(w io.Writer, status lsl.Status) {
	for _, raised := range status.Raised() {
		fmt.Fprintf(w, "%v %s: %s\n", raised.Severity, raised.Name, raised.Meaning)
	}
}
