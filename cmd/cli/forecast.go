package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/rehearsal"
	"example.com/egse/egse"
	"example.com/egse/internal/campaign"
)

// openForRun opens the bench, unless the run must be refused, and says what will keep its specs from concluding.
func (a *app) openForRun(ctx context.Context, d *bench.Description, suites []campaign.Suite, f runFlags) (*bench.Bench, error) {
	admit := func(b *bench.Bench) error {
		if !b.Info().Emulated && strings.TrimSpace(f.unit) == "" {
			return errors.New("nothing was sent: a run on hardware needs the unit's serial number; give it with --unit")
		}
		a.adviseOnBench(d, b)
		return checkConsent(b)
	}
	return rehearsal.OpenFor(ctx, d, a.benchOptions(f.benchFlags), rehearsal.Job{
		Suites: suites, Focus: f.focus, Commissioning: f.commissioning, Admit: admit, Forecast: a.stderr,
	})
}

func checkConsent(b *bench.Bench) error {
	dpe := egse.New(b, b.Setup.Profile)
	dpe.Consent = b.Setup.Consent
	return campaign.CheckConsent(dpe)
}

// adviseOnBench warns of the files that a bench file names.
func (a *app) adviseOnBench(d *bench.Description, b *bench.Bench) {
	a.advise(d.ConfigFile, d.Config)
	if c, box := d.Profile.Commissioning, b.Info(); c != nil && c.Emulated && !box.Emulated && !box.Rehearsal {
		fmt.Fprintf(a.stderr, "warning: %s was commissioned on an emulator, so its [commissioning] table confirms "+
			"nothing for this real unit, and is left out\n", d.ProfileFile)
	}
}
