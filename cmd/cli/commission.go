package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/commission"
	"example.com/egse/cmd/internal/drive"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
)

func (a *app) commissionCommand() *cobra.Command {
	f := runFlags{commissioning: true}
	c := &cobra.Command{
		Use: "commission [SUITE...] --unit SERIAL --out DIR", Short: "Try the assumptions on a unit known to be good",
		Long: `Run the suites on a reference unit that is known to be good, and find out how it reads the manual
where the manual is silent. Each assumption is found to be confirmed, to hold in another known
reading, refuted, or not observable. DIR gets sealed evidence with a ` + folder.ProfileFile + `. Name that
profile in the bench file, and later runs follow what was found.

No command is sent that egse run would not send. Restart, maintenance, load, dump and wrong commands
are tried only if the bench's profile confirms them.

Exit status:
  0  Every spec ran, and the profile is written.
  1  The unit broke documented behaviour, so it or the bench is bad. No profile is written.
  4  Some specs could not run or conclude. The profile is written, and leaves their assumptions open.`,
		Example: "  egse commission --bench bench.toml --unit EM-1 --out commissioning",
		RunE: func(c *cobra.Command, names []string) error {
			if strings.TrimSpace(f.unit) == "" || f.out == "" {
				return errors.New("nothing was sent: --unit must name the reference unit, and --out a folder")
			}
			return a.run(f.context(c), names, f)
		},
	}
	f.addAll(c)
	_ = c.MarkFlagRequired("unit")
	_ = c.MarkFlagRequired("out")
	return c
}

// scout makes the open bench's setup that of a commissioning.
func (a *app) scout(ctx context.Context, d *bench.Description, b *bench.Bench) error {
	b.Setup.Commissioning = true
	if d.InProcess() {
		return nil // The built-in emulator speaks the bench's profile.
	}
	if _, err := drive.New(b, b.Setup); err != nil {
		return err // A lack of consent is bad usage, and no fault of the bench.
	}
	profile, learnt, err := commission.Scout(ctx, b)
	if err != nil {
		return classify(err)
	}
	for _, entry := range learnt {
		fmt.Fprintf(a.stderr, "The unit does not fit [%s] of the profile, so the values that it does fit will be tried\n", entry)
	}
	b.Setup.Profile, b.Setup.Learnt = profile, learnt
	return nil
}

func (a *app) printCommissioned(r *evidence.Record, dir string) {
	switch {
	case r.CommissionedProfile() != nil:
		fmt.Fprintf(a.stdout, "To use what was found, put this in the bench file: profile = %q\n", filepath.Join(dir, folder.ProfileFile))
	case r.Commissioning:
		fmt.Fprintln(a.stdout, "No profile was written, since the commissioning failed, was cut short or found nothing.")
	}
}
