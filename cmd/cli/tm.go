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

	"example.com/egse/internal/tmout"
	"example.com/egse/internal/tmspi"
)

func (a *app) tmCommand() *cobra.Command {
	return group("tm", "Work with telemetry files", a.tmDecode())
}

type tmFlags struct {
	format, csv, html string
	summary           bool
}

func (a *app) tmDecode() *cobra.Command {
	kinds := strings.Join(tmspi.Kinds, ", ")
	c := &cobra.Command{
		Use: "decode --format spi FILE", Short: "Print telemetry as JSON lines, each with a kind", Args: arguments(1),
		Long: `Decode raw packets, end to end. The kinds are ` + kinds + `.
A summary follows on standard error. Damage is reported there too, and decoding goes on.
Damage or a parity flag gives exit status 1. A gap in the sequence counts does not.`,
		Example: `  egse tm decode --format spi packets.bin
  egse tm decode --format spi --csv SE packets.bin > singles.csv
  egse tm decode --format spi --summary --html packets.html packets.bin`,
	}
	var f tmFlags
	c.Flags().StringVar(&f.format, "format", "", "the telemetry's `FORMAT`: spi")
	c.Flags().StringVar(&f.csv, "csv", "", "print the records of one `KIND` as CSV, in place of JSON")
	c.Flags().StringVar(&f.html, "html", "", "also write a page of spectra, rates and curves to `FILE`")
	c.Flags().BoolVar(&f.summary, "summary", false, "print the summary alone, on standard output")
	_ = c.MarkFlagRequired("format")
	c.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case f.format != "spi":
			return fmt.Errorf("--format is %q; it must be spi", f.format)
		case c.Flags().Changed("csv") && !slices.Contains(tmspi.Kinds, f.csv):
			return fmt.Errorf("--csv is %q; it must be a kind of record: %s", f.csv, kinds)
		case f.csv != "" && f.summary:
			return errors.New("--csv and --summary both use standard output; give one of them")
		case f.html == "-":
			return errors.New("--html needs a file; standard output carries the records or the summary")
		}
		if err := cmp.Or((&outputs{inputs: args}).check(f.html), checkFolderOf(f.html)); err != nil {
			return err
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error { return a.decodeTelemetry(name, r, out, f) })
	}
	return c
}

func (a *app) decodeTelemetry(name string, r io.Reader, out *bufio.Writer, f tmFlags) error {
	options := tmspi.Options{Charts: f.html != "", OnError: func(err error) { fmt.Fprintf(a.stderr, "%s: %v\n", name, err) }}
	summaryTo := a.stderr
	switch {
	case f.summary:
		summaryTo = out
	case f.csv != "":
		options.Records = tmout.CSV(out, f.csv)
	default:
		options.Records = tmout.JSON(out)
	}
	page, err := tmspi.Decode(name, r, options)
	if err = cmp.Or(err, out.Flush()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if len(page.Summary.Sources) == 0 && !page.Summary.Damaged {
		return fmt.Errorf("%s is empty; there is no packet to decode", name)
	}
	page.Summary.Print(summaryTo)
	if f.html != "" {
		var files outputs
		w, err := files.create(f.html, nil)
		if err != nil {
			return err
		}
		if err := cmp.Or(page.Write(w), files.close()); err != nil {
			return exit{benchFault, err}
		}
	}
	if page.Summary.Damaged {
		return exit{status: failed}
	}
	return nil
}
