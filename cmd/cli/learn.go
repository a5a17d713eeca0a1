package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/learn"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/lsl"
)

func (a *app) hslLearn() *cobra.Command {
	c := &cobra.Command{
		Use: "learn FILE", Short: "Work out a unit's markers from a raw capture, and write a profile", Args: arguments(1),
		Long: `Work out the packet length, the marker words, the fill word and the byte order from a capture of the
High Speed Link (HSL), and write them as an interface profile. The rest of the profile comes from
--profile, or from the built-in one. Only the first 4 MiB are read. The capture may begin and end in
the middle of a packet.

Exit status:
  0  Everything was found and the capture decodes. The profile's [hsl] table is marked confirmed.
  1  The capture is noise, idle or too short, and nothing is written; or too much of it does not decode.
  4  The capture does not show everything, so the profile still assumes the rest.`,
		Example: `  egse acquire --stimulus flight --seconds 2 --hsl capture.bin
  egse hsl learn capture.bin --out learnt.toml
  egse hsl learn capture.bin --profile profile.toml > learnt.toml`,
	}
	readProfile := a.profileFlag(c)
	out := c.Flags().String("out", "-", "write the profile to the file `PROFILE`; - is standard output")
	c.RunE = func(c *cobra.Command, args []string) error {
		inputs := []string{args[0], c.Flag("profile").Value.String()}
		if inputs[0] == "-" && inputs[1] == "-" {
			return errors.New("the capture and --profile cannot both be standard input")
		} else if *out == "" {
			return errors.New("--out is empty; name a file, or - for standard output")
		}
		base, err := readProfile()
		if err != nil {
			return err
		}
		result, err := a.learnFrom(args[0], base)
		if err != nil {
			return err
		}
		return a.writeLearnt(result, *out, output.Protecting(inputs...))
	}
	return c
}

func (a *app) learnFrom(path string, base *lsl.Profile) (*learn.Result, error) {
	return load(a, path, func(name string, r io.Reader) (*learn.Result, error) {
		result, err := learn.From(r, base)
		if _, refused := errors.AsType[*learn.Refusal](err); refused {
			return nil, exit{failed, fmt.Errorf("%s: %w", name, err)}
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return result, nil
	})
}

func (a *app) writeLearnt(result *learn.Result, path string, files *output.Files) error {
	var profile io.Writer
	report, err := a.createAll(files, output.To(path, &profile))
	if err != nil {
		return err
	}
	_, err = io.WriteString(profile, result.ProfileText())
	if err = cmp.Or(err, files.Close()); err != nil {
		return exit{benchFault, err}
	}
	result.Print(report)
	switch {
	case result.Profile.HSL.Confirmed:
		return nil
	case result.Untold() != nil:
		return exit{status: incomplete}
	}
	return exit{status: failed}
}

// howToLearn is the next step after an acquisition whose packets did not decode. It takes the value of --hsl.
func howToLearn(capture string) string {
	if capture == "" || capture == "-" {
		return "To find the unit's markers, acquire with --hsl capture.bin, and run: egse hsl learn capture.bin --out learnt.toml"
	}
	return fmt.Sprintf("To find the unit's markers, run: egse hsl learn %s --out learnt.toml", capture)
}
