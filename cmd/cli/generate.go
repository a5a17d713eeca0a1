package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/cmd/internal/telemetry/tmhessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
)

func (a *app) tmGenerate() *cobra.Command {
	var d tmhessi.Downlink
	var format, out, truth string
	c := &cobra.Command{
		Use:   "generate --format hessi --out FILE",
		Short: "Write telemetry with known events, to test ground software",
		Args:  arguments(0),
		Long: `Write telemetry frames of the HESSI spacecraft, as a ground station would record them. The same seed
always gives the same file. For SPI telemetry, use egse acquire --tm or egse orbit --tm.`,
		Example: `  egse tm generate --format hessi --out clean.bin --truth truth.jsonl
  egse tm generate --format hessi --out noisy.bin --bit-errors 1e-3 --slips 0.01 --nrzm`,
	}
	c.Flags().StringVar(&format, "format", "", "the telemetry's `FORMAT`: hessi")
	c.Flags().StringVar(&out, "out", "", "the `FILE` to write")
	c.Flags().StringVar(&truth, "truth", "", "write the events and rates to `FILE`, as tm decode should give them")
	c.Flags().IntVar(&d.Frames, "frames", 1000, "write `N` frames; 391 frames take one second at 4 Mbit/s")
	c.Flags().Uint64Var(&d.Seed, "seed", 1, "the random seed `N`")
	c.Flags().Float64Var(&d.BitErrors, "bit-errors", 0, "the `CHANCE` that a bit is wrong, up to 0.5")
	c.Flags().Float64Var(&d.Slips, "slips", 0, "the `CHANCE` that a frame gains or loses 1 to 7 bits")
	c.Flags().BoolVar(&d.NRZM, "nrzm", false, "code the bits as NRZ-M, in which a change of level is a 1")
	c.Flags().BoolVar(&d.Invert, "invert", false, "invert every bit")
	c.Flags().BoolVar(&d.Bare, "packets", false, "write only the packets, without the frames around them")
	_ = c.MarkFlagRequired("format")
	_ = c.MarkFlagRequired("out")
	c.RunE = func(*cobra.Command, []string) error {
		switch {
		case format != "hessi":
			return fmt.Errorf("--format is %q; it must be hessi. egse acquire --tm writes SPI telemetry", format)
		case d.Frames < 1 || out == "" || !(d.BitErrors >= 0 && d.BitErrors <= 0.5 && d.Slips >= 0 && d.Slips <= 1):
			return errors.New("--frames must be 1 or more, --bit-errors 0 to 0.5, --slips 0 to 1, and --out a file")
		case d.Bare && (d.BitErrors > 0 || d.Slips > 0 || d.NRZM || d.Invert):
			return errors.New("--packets simulates no radio link, so it takes no bit errors, slips, NRZ-M or inversion")
		}
		var files output.Files
		defer files.Close()
		var downlink, records io.Writer
		report, err := a.createAll(&files, output.To(out, &downlink), output.To(truth, &records))
		if err != nil {
			return err
		} else if records != nil {
			d.Truth = tmout.JSON(records)
		}
		bar := progress.NewBar(a.stderr, d.Frames)
		slips, err := d.Write(downlink, func(done int) { bar.Set(done, "writing") })
		bar.Clear()
		if err := cmp.Or(err, files.Close()); err != nil {
			return exit{benchFault, err}
		}
		fmt.Fprintf(report, "Wrote %d frames, of which %d slipped\n", d.Frames, slips)
		return nil
	}
	return c
}
