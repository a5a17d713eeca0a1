package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmhessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/cmd/internal/telemetry/tmspi"
)

func (a *app) tmCommand() *cobra.Command {
	return group("tm", "Work with telemetry files", a.tmDecode(), a.tmGenerate())
}

type tmFlags struct {
	format, csv, html string
	summary           bool
	hessi             tmhessi.Options
}

func (a *app) tmDecode() *cobra.Command {
	c := &cobra.Command{
		Use: "decode --format spi|hessi FILE", Short: "Print telemetry as JSON lines, each with a kind", Args: arguments(1),
		Long: `Decode a telemetry file into records, and print each as a JSON line with a "kind".

For --format spi, the file holds packets, end to end. SE is a single event, ME a multiple event, and PE
an event that the pulse shape discriminator (PSD) also saw. The kinds of record are:
  ` + strings.Join(tmspi.Kinds, ", ") + `
For --format hessi, the file holds recorded frames, or packets. The kinds of record are:
  ` + strings.Join(tmhessi.Kinds, ", ") + `

Damage is reported on standard error, and decoding goes on. A summary follows there at the end.
The exit status is 1 for damage or a parity flag, but not for a gap in the sequence counts.`,
		Example: `  egse tm decode --format spi packets.bin
  egse tm decode --format spi --csv SE packets.bin > singles.csv
  egse tm decode --format spi --summary --html packets.html packets.bin
  egse tm decode --format hessi --nrzm pass.bin`,
	}
	var f tmFlags
	c.Flags().StringVar(&f.format, "format", "", "the telemetry's `FORMAT`: spi or hessi")
	c.Flags().StringVar(&f.csv, "csv", "", "print the records of one `KIND` as CSV, in place of JSON")
	c.Flags().StringVar(&f.html, "html", "", "also write a page of spectra, rates and curves to `FILE`")
	c.Flags().BoolVar(&f.summary, "summary", false, "print the summary alone, on standard output")
	c.Flags().StringVar((*string)(&f.hessi.Input), "input", string(hessi.Auto),
		"for HESSI, `WHAT` the file holds: frames, packets or auto")
	c.Flags().BoolVar(&f.hessi.NRZM, "nrzm", false,
		"for HESSI, the bits are still coded as NRZ-M, in which a change of level is a 1")
	c.Flags().BoolVar(&f.hessi.Raw, "raw", false, "for HESSI, add each frame's and packet's bytes, in hex")
	_ = c.MarkFlagRequired("format")
	c.RunE = func(_ *cobra.Command, args []string) error {
		kinds, known := map[string][]string{"spi": tmspi.Kinds, "hessi": tmhessi.Kinds}[f.format]
		switch input := f.hessi.Input; {
		case !known:
			return fmt.Errorf("--format is %q; it must be spi or hessi", f.format)
		case f.format == "spi" && f.hessi != tmhessi.Options{Input: hessi.Auto}:
			return errors.New("--input, --nrzm and --raw are for --format hessi")
		case input != hessi.Auto && input != hessi.Frames && (input != hessi.Packets || f.hessi.NRZM):
			return fmt.Errorf("--input is %q; it must be frames, packets or auto, and packets cannot go with --nrzm", input)
		case c.Flags().Changed("csv") && !slices.Contains(kinds, f.csv):
			return fmt.Errorf("--csv is %q; it must be a kind of record: %s", f.csv, strings.Join(kinds, ", "))
		case f.csv != "" && f.summary:
			return errors.New("--csv and --summary both use standard output; give one of them")
		case f.html == "-":
			return errors.New("--html needs a file; standard output carries the records or the summary")
		}
		if err := output.Protecting(args...).Reserve(f.html); err != nil {
			return err
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error {
			return a.decodeTelemetry(name, r, out, f)
		})
	}
	return c
}

func (a *app) decodeTelemetry(name string, r io.Reader, out *bufio.Writer, f tmFlags) error {
	options := tmout.Options{Charts: f.html != "", OnError: func(err error) { fmt.Fprintf(a.stderr, "%s: %v\n", name, err) }}
	summaryTo := a.stderr
	switch {
	case f.summary:
		summaryTo = out
	case f.csv != "":
		options.Records = tmout.CSV(out, f.csv)
	default:
		options.Records = tmout.JSON(out)
	}
	decode := tmspi.Decode
	if f.format == "hessi" {
		decode = func(name string, r io.Reader, o tmout.Options) (tmout.Page, error) {
			return tmhessi.Decode(name, r, o, f.hessi)
		}
	}
	page, err := decode(name, r, options)
	if err = cmp.Or(err, out.Flush()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if page.Summary.Empty {
		return fmt.Errorf("%s is empty; there is no packet to decode", name)
	}
	page.Summary.Print(summaryTo)
	if f.html != "" {
		var files output.Files
		w, err := files.Create(f.html, nil)
		if err != nil {
			return err
		}
		if err := cmp.Or(page.Write(w), files.Close()); err != nil {
			return exit{benchFault, err}
		}
	}
	if page.Summary.Damaged {
		return exit{status: failed}
	}
	return nil
}
