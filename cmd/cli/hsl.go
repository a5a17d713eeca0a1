package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/eventjson"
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
			return a.decodeCapture(name, bufio.NewReaderSize(r, 1<<18), out, hsl.NewDecoder(profile), *length, *timing)
		})
	}
	return c
}

func (a *app) decodeCapture(name string, r io.Reader, out io.Writer, decoder *hsl.Decoder, length int, timing bool) (result error) {
	raw := make([]byte, 2*length)
	var text []byte
	for frame := 0; ; frame++ {
		say := func(format string, args ...any) {
			fmt.Fprintf(a.stderr, "%s: frame %d, %s\n", name, frame, fmt.Sprintf(format, args...))
		}
		switch n, err := io.ReadFull(r, raw); {
		case errors.Is(err, io.EOF):
			if frame == 0 {
				fmt.Fprintf(a.stderr, "warning: %s is empty\n", name)
			}
			return result
		case errors.Is(err, io.ErrUnexpectedEOF):
			say("word %d: the file ends inside the packet, %d bytes short", n/2, len(raw)-n)
			return exit{status: failed}
		case err != nil:
			return fmt.Errorf("%s: %w", name, err)
		}
		p, err := decoder.Decode(raw)
		if err != nil {
			say("%v", err)
			result = exit{status: failed}
			continue
		}
		if p.Corrected > 0 {
			say("%d markers corrected by vote", p.Corrected)
		}
		if p.StrayFill > 0 {
			say("word %d: %d words between the last EOB and the EOT are not fill; is --length right?", p.Used, p.StrayFill)
			result = exit{status: failed}
		}
		for _, b := range p.Blocks {
			if b.ParityError {
				say("word %d: the %v block has its parity flag set; its events may be altered", b.Offset, b)
				result = exit{status: failed}
			}
			if b.Overflowed() || b.Partial && b.Kind != hsl.SP {
				how := map[bool]string{true: "is partial", false: "overflowed"}[b.Partial]
				say("word %d: the %v block %s, so events were lost; %d of its words belong to no certain event", b.Offset+b.Words, b, how, b.Unread)
			}
		}
		text = eventjson.Append(text[:0], frame, p, timing)
		if _, err := out.Write(text); err != nil {
			return err
		}
	}
}
