package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/emulate"
	"example.com/egse/hw"
)

type emulateFlags struct {
	benchFlags
	speed                 float64
	functions             []string
	bare, asHardware      bool
	linkRate, pulseBuffer int
}

func (a *app) emulateCommand() *cobra.Command {
	var f emulateFlags
	c := &cobra.Command{
		Use: "emulate --pty", Short: "Serve the emulator as an interface box that runs in real time", Args: arguments(0),
		Long: `Serve the emulator on a pseudo-terminal, where it behaves as an interface box with a unit connected,
in real time. The first line printed is its address; give that to another egse command as --bench.

When one client leaves, it waits for the next. Press Ctrl-C to stop it.`,
		Example: "  egse emulate --pty --speed 100\n  egse emulate --pty --functions lsl,clock --functions hsl,pulses",
		RunE:    func(c *cobra.Command, _ []string) error { return a.emulate(interruptible(c.Context()), f) },
	}
	c.Flags().Bool("pty", false, "serve on a pseudo-terminal")
	c.Flags().StringVar(&f.address, "bench", bench.Emulator, "a bench `FILE`, for its [emulator] table and its profile")
	f.addEmulatorFlags(c)
	c.Flags().Float64Var(&f.speed, "speed", 1, "run up to `N` times faster than real time, while the client keeps up")
	c.Flags().StringArrayVar(&f.functions, "functions", nil,
		"the box's functions, as a `LIST` from "+hw.AllFunctions.String()+"; repeat it for several boxes")
	c.Flags().BoolVar(&f.bare, "bare", false,
		"act as a plain serial converter on the Low Speed Link (LSL), for an lsl:PORT bench")
	c.Flags().BoolVar(&f.asHardware, "as-hardware", false,
		"claim to be real hardware, so that the client applies its safeguards for a real unit")
	c.Flags().IntVar(&f.linkRate, "link-rate", 0, "tell the client that the link to the box carries `BYTES` a second")
	c.Flags().IntVar(&f.pulseBuffer, "pulse-buffer", bench.AmplePulseBuffer, "hold at most `N` pulses")
	_ = c.MarkFlagRequired("pty")
	return c
}

func (f *emulateFlags) boxes() ([]hw.Info, error) {
	speedFits := f.speed >= 1 && f.speed <= 1e6
	rateFits := f.linkRate >= 0 && f.linkRate < 1<<31
	bufferFits := f.pulseBuffer >= 1 && f.pulseBuffer <= 1<<24
	if !speedFits || !rateFits || !bufferFits {
		return nil, errors.New("--speed must be 1 to 1000000, --link-rate 0 to 2147483647, and --pulse-buffer 1 to 16777216")
	}
	if f.bare && (f.speed != 1 || f.functions != nil) {
		return nil, errors.New("--bare cannot go with --speed or --functions: " +
			"a plain converter runs in real time, and serves only the Low Speed Link")
	}
	firmware := strings.Join(slices.Concat([]string{tool().Version}, f.faults, f.variants), " ")
	like := hw.Info{Firmware: firmware, Emulated: !f.asHardware, LinkRate: f.linkRate, PulseBuffer: f.pulseBuffer}
	return emulate.Boxes(like, f.functions)
}

func (a *app) emulate(ctx context.Context, f emulateFlags) error {
	boxes, err := f.boxes()
	if err != nil {
		return err
	}
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	hardware, err := d.NewEmulator(bench.Options{Seed: f.seed, Faults: f.faults, Variants: f.variants}, true)
	if err != nil {
		return err
	}
	for i := range boxes {
		boxes[i].Emulated = boxes[i].Emulated && hardware.Info().Emulated
	}
	server := emulate.Server{Emulator: hardware, Boxes: boxes, Speed: f.speed, Bare: f.bare}
	err = server.Serve(ctx, func(addresses []string) {
		fmt.Fprintln(a.stdout, strings.Join(addresses, "\n"))
		fmt.Fprintln(a.stderr, "Serving an emulated DFEE; press Ctrl-C to stop")
	})
	if err != nil {
		return exit{benchFault, err}
	}
	return nil
}
