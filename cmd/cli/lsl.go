package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/fixtures"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

func (a *app) lslCommand() *cobra.Command {
	return group("lsl", "Encode, decode and check Low Speed Link packets", a.lslEncode(), a.lslDecode(), a.lslCheck(), a.lslXTCE(), &cobra.Command{
		Use: "profile", Short: "Print the built-in interface profile, to copy and edit", Args: arguments(0),
		Example: "  egse lsl profile > profile.toml",
		Run:     func(*cobra.Command, []string) { fmt.Fprint(a.stdout, fixtures.Profile()) },
	})
}

func (a *app) lslEncode() *cobra.Command {
	c := &cobra.Command{
		Use: "encode CONFIG", Short: "Print Cfg $01, $02 and $03 as three lines of hex", Args: arguments(1),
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

// eachPacket visits the lines of a hex log. It reports the lines that are not hex and those that visit rejects,
// and goes on. The result is how many lines were visited, and the worst status.
func (a *app) eachPacket(name string, r io.Reader, visit func(place string, packet []byte) error) (count int, worst status, err error) {
	lines := textfile.NewLines(name, r)
	for lines.Next() {
		text, _, _ := strings.Cut(lines.Text(), "#")
		packet, err := textfile.Hex(text)
		if err != nil {
			worst = badUsage
		} else if len(packet) > 0 {
			count++
			if err = visit(fmt.Sprintf("%s:%d", name, lines.Number()), packet); err != nil {
				worst = max(worst, failed)
			}
		}
		if err != nil {
			fmt.Fprintln(a.stderr, lines.Errorf("%w", err))
		}
	}
	return count, worst, lines.Err()
}

func (a *app) lslDecode() *cobra.Command {
	c := &cobra.Command{
		Use: "decode FILE", Short: "Print one JSON line for each line of hex", Args: arguments(1),
		Long:    "Decode housekeeping replies and Cfg packets. A damaged one is reported on standard error, and decoding goes on.",
		Example: "  egse acquire --stimulus flight --seconds 1 --hk hk.hex\n  egse lsl decode hk.hex",
	}
	readProfile := a.profileFlag(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		profile, err := readProfile()
		if err != nil {
			return err
		}
		return a.stream(args[0], func(name string, r io.Reader, out *bufio.Writer) error {
			count, worst, err := a.eachPacket(name, r, func(_ string, packet []byte) error {
				block, err := profile.ParseBlock(packet)
				if command, notCommand := profile.ParseCommand(packet); err != nil && notCommand == nil && command.Action == lsl.Configure {
					block, err = packet, nil // It has its read-back's layout.
				}
				if err == nil {
					writeBlock(out, block)
				}
				return err
			})
			if err == nil && worst != passed {
				err = exit{status: worst}
			} else if err == nil && count == 0 {
				fmt.Fprintf(a.stderr, "warning: %s holds no packet\n", name)
			}
			return err
		})
	}
	return c
}

// writeBlock keeps the fields in the packet's order, which encoding a map would not.
func writeBlock(out *bufio.Writer, b lsl.Block) {
	var fields, registers []string
	for _, f := range lsl.Layout(b.ID()) {
		if f.Register {
			registers = append(registers, fmt.Sprintf(`%q: "%x"`, f.Name, b.Bytes(f)))
		} else {
			fields = append(fields, fmt.Sprintf("%q: %d", f.Name, b.Value(f)))
		}
	}
	fmt.Fprintf(out, `{"id": %d, "fields": {%s}`, b.ID(), strings.Join(fields, ", "))
	if registers != nil {
		fmt.Fprintf(out, `, "registers": {%s}`, strings.Join(registers, ", "))
	}
	if b.ID() == lsl.SummaryBlock || b.ID() == lsl.StatusBlock {
		h := lsl.Housekeeping{Second: lsl.Second{Status: lsl.NormalStatus}}
		h.Read(b)
		raised, _ := json.Marshal(append([]lsl.Condition{}, (h.Summary.Status | h.Second.Abnormal()).Raised()...)) //nolint:errchkjson // Names and severities always encode.
		fmt.Fprintf(out, `, "status": %s`, raised)
	}
	fmt.Fprintln(out, "}")
}

func (a *app) lslCheck() *cobra.Command {
	c := &cobra.Command{
		Use: "check FILE", Short: "Apply the housekeeping health rules to a file of replies", Args: arguments(1),
		Long: `Apply the rules that the suites use. Alerts, warnings about the unit itself, impossible counters,
a clock out of tolerance and damaged replies fail. Notes and warnings that the inputs cause are only reported.`,
		Example: "  egse lsl check hk.hex",
	}
	readProfile := a.profileFlag(c)
	var health lsl.Health
	c.Flags().Float64Var(&health.ClockTolerance, "clock-ppm", lsl.DefaultClockTolerance, "the oscillator's tolerance, in `PPM`")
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
			count, worst, err := a.eachPacket(name, r, func(place string, packet []byte) error {
				block, err := profile.ParseBlock(packet)
				if err == nil {
					findings.Add(health.Check(block), place)
				} else if _, notCommand := profile.ParseCommand(packet); notCommand == nil {
					err = fmt.Errorf("%w; it reads as a command, and only replies are checked", err)
				}
				return err
			})
			findings.Print(out)
			switch {
			case err != nil:
				return err
			case count == 0:
				return fmt.Errorf("%s: there is no reply to check", name)
			case worst == badUsage:
				return fmt.Errorf("%s: some lines are not hex, so there is no verdict", name)
			case worst == failed || findings.Failed():
				fmt.Fprintf(out, "FAILED: %d replies\n", count)
				return exit{status: failed}
			}
			fmt.Fprintf(out, "PASSED: %d replies\n", count)
			return nil
		})
	}
	return c
}
