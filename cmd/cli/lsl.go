package cli

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/cmd/internal/hexlog"
	"example.com/egse/fixtures"
	"example.com/egse/lsl"
)

func (a *app) lslCommand() *cobra.Command {
	return group("lsl", "Encode, decode and check Low Speed Link (LSL) packets",
		a.lslEncode(), a.lslDecode(), a.lslCheck(), a.lslXTCE(), a.lslProfile())
}

func (a *app) lslProfile() *cobra.Command {
	return &cobra.Command{
		Use: "profile", Short: "Print the built-in interface profile, to copy and edit", Args: arguments(0),
		Example: "  egse lsl profile > profile.toml",
		Run:     func(*cobra.Command, []string) { fmt.Fprint(a.stdout, fixtures.Profile()) },
	}
}

func (a *app) lslEncode() *cobra.Command {
	c := &cobra.Command{
		Use: "encode CONFIG", Short: "Print configuration packets $01, $02 and $03 as three lines of hex", Args: arguments(1),
		Long: `Print the three configuration (Cfg) packets that would send CONFIG to the unit over the Low Speed
Link (LSL), one a line, in hex.`,
		Example: "  echo 'AssoMultWinSize = 11' | egse lsl encode -",
	}
	readProfile := a.profileFlag(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		config, err := a.readConfig(args[0])
		if err != nil {
			return err
		}
		for _, id := range lsl.ConfigBlocks() {
			packet, err := profile.Encode(lsl.Command{Action: lsl.Configure, Block: id, Config: config})
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "%x\n", packet)
		}
		return nil
	}
	return c
}

func (a *app) hexLog(name string, r io.Reader, profile *lsl.Profile) hexlog.Log {
	complain := func(err error) { fmt.Fprintln(a.stderr, err) }
	return hexlog.Log{Name: name, Reader: r, Profile: profile, Complain: complain}
}

func (a *app) lslDecode() *cobra.Command {
	c := &cobra.Command{
		Use: "decode FILE", Short: "Print one JSON line for each line of hex", Args: arguments(1),
		Long: `Decode Low Speed Link (LSL) packets, written in hex with one packet a line. They may be housekeeping
(HK) replies or configuration (Cfg) packets. A damaged packet is reported on standard error, and
decoding goes on.`,
		Example: "  egse acquire --stimulus flight --seconds 1 --hk hk.hex\n  egse lsl decode hk.hex",
	}
	readProfile := a.profileFlag(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error {
			tally, err := a.hexLog(name, r, profile).Decode(out)
			switch {
			case err != nil:
				return err
			case tally.NotHex > 0:
				return exit{status: badUsage}
			case tally.Damaged > 0:
				return exit{status: failed}
			case tally.Packets == 0:
				fmt.Fprintf(a.stderr, "warning: %s holds no packet\n", name)
			}
			return nil
		})
	}
	return c
}

func (a *app) lslCheck() *cobra.Command {
	c := &cobra.Command{
		Use: "check FILE", Short: "Apply the housekeeping health rules to a file of replies", Args: arguments(1),
		Long: `Check a file of housekeeping (HK) replies, in hex with one reply a line, by the same health rules
that the suites use.

The check fails on an alert, a warning about the unit itself, an impossible counter value, a clock
out of tolerance or a damaged reply. Notes, and warnings that the input signals cause, are reported
but do not fail it.`,
		Example: "  egse lsl check hk.hex",
	}
	readProfile := a.profileFlag(c)
	var health lsl.Health
	c.Flags().Float64Var(&health.ClockTolerance, "clock-ppm", lsl.DefaultClockTolerance,
		"how far the unit's clock may be from its nominal rate, in `PPM` (parts per million)")
	c.RunE = func(_ *cobra.Command, args []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		if !(health.ClockTolerance > 0) {
			return fmt.Errorf("--clock-ppm is %g; it must be above 0", health.ClockTolerance)
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error {
			var findings acquire.Findings
			tally, err := a.hexLog(name, r, profile).Check(&health, &findings)
			findings.Print(out)
			switch {
			case err != nil:
				return err
			case tally.Packets == 0:
				return fmt.Errorf("%s: there is no reply to check", name)
			case tally.NotHex > 0:
				return fmt.Errorf("%s: some lines are not hex, so there is no verdict", name)
			case tally.Damaged > 0 || findings.Failed():
				fmt.Fprintf(out, "FAILED: %d replies\n", tally.Packets)
				return exit{status: failed}
			}
			fmt.Fprintf(out, "PASSED: %d replies\n", tally.Packets)
			return nil
		})
	}
	return c
}
