package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/box/boxcheck"
	"example.com/egse/hw"
	"example.com/egse/hw/serial"
	"example.com/egse/hw/usb"
)

func (a *app) boxCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "check [ADDRESS]", Short: "Test a box against the box protocol", Args: cobra.MaximumNArgs(1),
		Long: `Check that an interface box follows the box protocol. This takes about 12 s, and needs no unit.

It is safe with a unit connected: it plays no pulses and does not switch the supply. The only
command that it sends to the unit is the request for housekeeping (HK) block $01.`,
		Example: "  egse box check serial:/dev/ttyACM0",
	}
	address := c.Flags().String("bench", "", "the box's `ADDRESS`, or a bench file whose boxes are all to be tested")
	c.RunE = func(c *cobra.Command, args []string) error {
		if len(args) > 0 {
			*address = args[0]
		} else if *address == "" {
			return fmt.Errorf("usage: %s", c.UseLine())
		}
		d, err := bench.Describe(*address)
		if err != nil {
			return err
		} else if d.InProcess() {
			return errors.New("the built-in emulator does not use the box protocol; " +
				"start egse emulate --pty, and check the address that it prints")
		}
		failures := 0
		for _, b := range d.Boxes {
			stream, unlock, err := bench.OpenStream(b.Address)
			if err != nil {
				return err
			}
			err = boxcheck.Run(c.Context(), stream, func(info hw.Info) {
				fmt.Fprintf(a.stdout, "%s: %s, serial %q, firmware %q, functions %v\n",
					b.Address, info.Model, info.Serial, info.Firmware, info.Functions)
			}, func(r boxcheck.Result) {
				switch {
				case r.Skipped:
					fmt.Fprintln(a.stdout, "  n/a    ", r.Name)
				case r.Err != nil:
					failures++
					fmt.Fprintf(a.stdout, "  FAILED  %s: %v\n", r.Name, r.Err)
				default:
					fmt.Fprintln(a.stdout, "  passed ", r.Name)
				}
			})
			if unlock(); err != nil {
				return exit{benchFault, fmt.Errorf("%s: %w", b.Address, err)}
			}
		}
		if failures > 0 {
			fmt.Fprintf(a.stdout, "FAILED: %d checks\n", failures)
			return exit{status: failed}
		}
		fmt.Fprintln(a.stdout, "PASSED")
		return nil
	}
	return group("box", "Work with interface boxes", c)
}

func (a *app) devicesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "devices", Short: "List the addresses that could be a box", Args: arguments(0),
		Long: `List the serial ports, and the USB devices that have vendor-specific bulk endpoints. Nothing is sent
to them. To find out whether one is an interface box, give its address to egse box check.`,
		Run: func(*cobra.Command, []string) {
			fmt.Fprintln(a.stdout, bench.Emulator)
			ports, err := serial.List()
			if err != nil {
				fmt.Fprintln(a.stderr, "serial ports were not listed:", err)
			}
			for _, port := range ports {
				fmt.Fprintln(a.stdout, "serial:"+port)
			}
			devices, err := usb.List()
			if err != nil {
				fmt.Fprintln(a.stderr, "USB devices were not listed:", err)
			}
			for _, device := range devices {
				fmt.Fprintln(a.stdout, device)
			}
			if len(ports)+len(devices) == 0 {
				fmt.Fprintln(a.stderr, "No box was found; check its cable and its supply.")
			}
		},
	}
}
