package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/drive"
	"example.com/egse/cmd/internal/monitor"
	"example.com/egse/cmd/internal/nightly/diagnosis"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
)

const defaultSoak = 10 * time.Minute

type runFlags struct {
	benchFlags
	out, unit, operator, station, focus, key, monitor string
	duration                                          time.Duration
	commissioning                                     bool
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	c := &cobra.Command{
		Use: "run [SUITE...]", Short: "Run acceptance suites, and leave the evidence",
		Long: `Run the named suites, or all the usual ones if none is named; egse list shows them. The
measurements, the reports and a recording of the links are sealed in an evidence folder.

The unit is made safe before the run and after it, however the run ends: the pulses are stopped, and
the unit is commanded to standby (STDBY).`,
		Example: `  egse run
  egse run timing events --fault window-short
  egse run --bench bench.toml --unit FM-2 --out fm2-before-vibration --sign ~/.ssh/id_ed25519`,
		RunE: func(c *cobra.Command, names []string) error { return a.run(f.context(c), names, f) },
	}
	f.addAll(c)
	return c
}

func (f *runFlags) addAll(c *cobra.Command) {
	f.add(c)
	c.Flags().StringVar(&f.out, "out", "", "the evidence `DIR`, which must be new or empty (default: a dated one)")
	c.Flags().StringVar(&f.unit, "unit", "", "the unit's `SERIAL` number, which a run on hardware needs")
	c.Flags().StringVar(&f.operator, "operator", "", "the operator's `NAME` (default: the login name)")
	c.Flags().StringVar(&f.station, "station", "", "the test station's `NAME` (default: the bench file's, or the host's)")
	c.Flags().StringVar(&f.focus, "focus", "", "run only the specs whose names match this `REGEXP`")
	c.Flags().StringVar(&f.key, "sign", "", "sign the evidence with this SSH `KEY`")
	c.Flags().DurationVar(&f.duration, "duration", defaultSoak,
		"the soak suite's `DURATION` in bench time; in 19h the unit's seconds counter wraps round")
	c.Flags().StringVar(&f.monitor, "monitor", "",
		"show the run as a live page; to choose its address, write --monitor=`HOST:PORT`")
	c.Flags().Lookup("monitor").NoOptDefVal = monitor.DefaultAddress
}

func (a *app) run(ctx context.Context, names []string, f runFlags) error {
	isAddress := func(name string) bool { return strings.Contains(name, ":") }
	if i := slices.IndexFunc(names, isAddress); i >= 0 && f.monitor != "" {
		return fmt.Errorf("%q is not a suite; did you mean --monitor=%[1]s?", names[i])
	}
	suites, err := campaign.Select(a.Suites, names)
	if err != nil {
		return err
	}
	if f.duration != defaultSoak && !slices.Contains(names, "soak") {
		fmt.Fprintln(a.stderr, "warning: --duration is for the soak suite, which was not named")
	}
	seconds, err := wholeSeconds("--duration", f.duration, 1)
	if err != nil {
		return err
	}
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	omitted, err := campaign.Omitted(a.Suites, suites, f.focus)
	if err := cmp.Or(err, f.checkOutput(ctx)); err != nil {
		return err
	}
	b, err := a.openForRun(ctx, d, suites, f)
	if err != nil {
		return err
	}
	defer b.Close()
	if f.commissioning {
		if err := a.scout(ctx, d, b); err != nil {
			return err
		}
	}
	record := f.newRecord(d, b)
	record.Omitted = omitted
	record.Focus, record.SoakSeconds = f.focus, seconds
	c := &campaign.Campaign{Suites: suites, Box: b, Record: record,
		Listeners: []campaign.Listener{&progress.Lines{W: a.stderr}}}
	if err := c.Prepare(); err != nil {
		return err
	}
	if f.monitor == "" {
		return a.runWithEvidence(ctx, c, b, f)
	}
	watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx)) // It sees the safing too.
	defer stopWatching()
	m := monitor.New(watching, f.address, b.Setup.Profile, b.Info())
	url, stop, err := a.servePage(m, f.monitor)
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(a.stderr, "The live page is at", url)
	c.Box, c.Listeners = m.Watch(b), append(c.Listeners, m)
	err = a.runWithEvidence(ctx, c, b, f)
	m.EndRun(record.Verdict)
	return err
}

// newRecord says who is testing which unit, where and with what.
func (f *runFlags) newRecord(d *bench.Description, b *bench.Bench) *evidence.Record {
	host, _ := os.Hostname() // Without it the station is left blank.
	return &evidence.Record{
		Setup: b.Setup, Tool: tool(), Unit: f.unit,
		Operator: cmp.Or(f.operator, bench.Login()), Station: cmp.Or(f.station, d.Station, host),
	}
}

func (f *runFlags) checkOutput(ctx context.Context) error {
	if f.out != "" {
		if err := folder.CheckFree(f.out); err != nil {
			return err
		}
	}
	if f.key != "" {
		return folder.CheckKey(ctx, f.key)
	}
	return nil
}

func (a *app) runWithEvidence(ctx context.Context, c *campaign.Campaign, b *bench.Bench, f runFlags) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	writer, err := drive.KeepEvidence(c, f.out, stop)
	if err != nil {
		return err
	}
	if err := c.Run(ctx); err != nil {
		return err
	}
	b.Close()
	if c.Record.Verdict == evidence.Failed {
		c.Record.Hints = diagnosis.BuiltIn().Hints(c.Record)
	}
	err = writer.Seal(ctx, c.Record, f.key)
	progress.Summarise(a.stdout, c.Record)
	fmt.Fprintln(a.stdout, "Evidence:", writer.Dir)
	a.printCommissioned(c.Record, writer.Dir)
	if err != nil {
		return exit{benchFault, err}
	}
	return exitFor(c.Record.Verdict)
}
