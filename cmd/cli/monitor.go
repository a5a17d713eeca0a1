package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/monitor"
	"example.com/egse/egse"
)

type monitorFlags struct {
	acquireFlags
	listen string
	speed  float64
}

func (a *app) monitorCommand() *cobra.Command {
	f := monitorFlags{acquireFlags: acquireFlags{seconds: maxSeconds}}
	c := &cobra.Command{
		Use: "monitor [DIR|FILE.pcapng]", Short: "Show a bench or a recording as a live page", Args: cobra.MaximumNArgs(1),
		Long: `Show a unit's rates, spectra and status on a web page. The first line printed is the page's address.
Nothing can be commanded from the page.

With no argument, configure the bench's unit and run it until Ctrl-C, then make it safe. With an
evidence folder or its .pcapng file, play that recording instead.`,
		Example: `  egse monitor
  egse monitor --bench bench.toml --config aligned.toml
  egse monitor fm2-before-vibration --speed 20`,
		RunE: func(c *cobra.Command, args []string) error {
			if !(f.speed > 0) {
				return errors.New("--speed must be above 0")
			} else if len(args) == 1 {
				return a.monitorRecording(f.context(c), args[0], f)
			}
			return a.monitorBench(c, f)
		},
	}
	f.add(c)
	c.Flags().StringVar(&f.config, "config", "", "the configuration `FILE` (default: the bench's)")
	c.Flags().StringVar(&f.stimulus, "stimulus", "",
		"a pulse list `FILE`, flight for the rates in orbit, or none (default: flight on the emulator, else none)")
	c.Flags().StringVar(&f.listen, "listen", monitor.DefaultAddress, "serve the page at `HOST:PORT`; port 0 picks a free one")
	c.Flags().Float64Var(&f.speed, "speed", 1, "play a recording or the built-in emulator `N` times faster than real time")
	return c
}

// servePage serves until stop is called, and returns the page's address.
func (a *app) servePage(m *monitor.Monitor, address string) (url string, stop func(), err error) {
	site, err := m.Listen(address)
	if err != nil {
		return "", nil, err
	}
	if site.Public {
		fmt.Fprintln(a.stderr, "warning: anyone who can reach this machine can read the page")
	}
	return site.URL, site.Stop, nil
}

func (a *app) monitorBench(c *cobra.Command, f monitorFlags) error {
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	if d.InProcess() {
		f.stimulus = cmp.Or(f.stimulus, acquire.Flight)
	} else {
		f.stimulus = cmp.Or(f.stimulus, acquire.NoStimulus)
	}
	config, pulses, err := a.readInputs(d, f.acquireFlags)
	if err != nil {
		return err
	}
	defer pulses.Close()
	ctx := f.context(c)
	b, err := d.OpenToCarry(ctx, a.benchOptions(f.benchFlags), pulses.Demand)
	if err != nil {
		return err
	}
	defer b.Close()
	m := monitor.New(ctx, f.address, d.Profile, b.Info())
	url, stop, err := a.servePage(m, f.listen)
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(a.stdout, url)
	box := m.Watch(b)
	if d.InProcess() {
		box = monitor.Paced(ctx, box, f.speed)
	}
	plan := egse.Plan{Config: config, Seconds: f.seconds, Stimulus: pulses.Source}
	return a.drive(ctx, box, b.Setup, func(dpe *egse.DPE) error { return monitor.UnlessStopped(dpe.Acquire(ctx, plan)) })
}

func (a *app) monitorRecording(ctx context.Context, path string, f monitorFlags) error {
	stored, err := monitor.OpenRecording(path)
	if err != nil {
		return err
	}
	defer stored.Close()
	if stored.Record == nil {
		fmt.Fprintln(a.stderr, "warning: there is no readable record beside the recording, so the built-in profile is used")
	}
	m := stored.NewMonitor(ctx)
	url, stop, err := a.servePage(m, f.listen)
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(a.stdout, url)
	if err := stored.Play(ctx, m, f.speed); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}
