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
	return group("hsl", "Work with High Speed Link (HSL) captures", a.hslDecode(), a.hslLearn())
}

func (a *app) hslDecode() *cobra.Command {
	c := &cobra.Command{
		Use: "decode --length WORDS FILE", Short: "Print one JSON line for each event", Args: arguments(1),
		Long: `Decode a file of raw High Speed Link (HSL) packets, stored end to end. In the output, "frame" is the
number of the packet, counted from 0.

Standard error reports damaged packets, blocks that were cut short, and markers that were corrected
because one of their three copies differed. Decoding then goes on. The exit status is 1 if a packet
is damaged or a block has its parity flag set.`,
		Example: `  egse acquire --stimulus flight --seconds 1 --hsl capture.bin
  egse hsl decode --length 4096 capture.bin`,
	}
	readProfile := a.profileFlag(c)
	length := c.Flags().Int("length", 0, "each packet's length in 16-bit `WORDS`, as the parameter HslXferLength sets it")
	timing := c.Flags().Bool("timing", false,
		`pulse shape discriminator events (PE) are in the timing format, so print their "dt"`)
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
