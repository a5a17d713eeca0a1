package cli

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/capture"
	"example.com/egse/hsl"
)

func (a *app) hslCommand() *cobra.Command {
	return group("hsl", "Work with High Speed Link captures", a.hslDecode(), a.hslLearn())
}

func (a *app) hslDecode() *cobra.Command {
	c := &cobra.Command{
		Use: "decode --length WORDS FILE", Short: "Print one JSON line for each event", Args: arguments(1),
		Long: `Decode raw packets, end to end. "frame" counts the packets from 0. Damage, cut blocks and outvoted markers
are reported on standard error, and decoding goes on. Damage or a parity flag gives exit status 1.`,
		Example: "  egse acquire --stimulus flight --seconds 1 --hsl capture.bin\n  egse hsl decode --length 4096 capture.bin",
	}
	readProfile := a.profileFlag(c)
	length := c.Flags().Int("length", 0, "the packet's length in `WORDS`, as HslXferLength sets it")
	timing := c.Flags().Bool("timing", false, `PEs are in the timing format: add their "dt"`)
	_ = c.MarkFlagRequired("length")
	c.RunE = func(_ *cobra.Command, args []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		if *length < hsl.MinLength || *length > math.MaxUint16 {
			return fmt.Errorf("--length is %d; it must be %d to %d", *length, hsl.MinLength, math.MaxUint16)
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error {
			remark := func(frame int, text string) { fmt.Fprintf(a.stderr, "%s: frame %d, %s\n", name, frame, text) }
			decoder := capture.Decoder{Profile: profile, Words: *length, Timing: *timing, Remark: remark}
			result, err := decoder.Decode(name, r, out)
			switch {
			case err != nil:
				return err
			case result.Failed:
				return exit{status: failed}
			case result.Empty:
				fmt.Fprintf(a.stderr, "warning: %s is empty\n", name)
			}
			return nil
		})
	}
	return c
}
