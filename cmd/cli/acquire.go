package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/egse"
	"example.com/egse/lsl"
	"example.com/egse/stimulus/psd"
)

// maxSeconds is a year, which keeps frame numbers well within their 32 bits.
const maxSeconds = 366 * 24 * 3600

type acquireFlags struct {
	benchFlags
	config, stimulus, events, hk, hsl, tm string
	seconds                               int
	diag                                  bool
}

func (a *app) acquireCommand() *cobra.Command {
	var f acquireFlags
	c := &cobra.Command{
		Use:   "acquire --stimulus FILE|flight --seconds N",
		Short: "Configure the unit, acquire data and print a summary",
		Args:  arguments(0),
		Long: `Configure the unit, let it settle for two seconds, and acquire N whole seconds. The unit then runs
on until it has sent all the data of those seconds.

Events come over the High Speed Link (HSL), and housekeeping (HK) over the Low Speed Link (LSL). The
summary counts single events (SE), multiple events (ME), and events that the pulse shape
discriminator (PSD) also saw (PE).

The exit status is 1 if a packet is damaged, a command gets no good reply, or the housekeeping
breaks a health rule.`,
		Example: `  egse acquire --stimulus flight --seconds 60 --hk hk.hex
  egse acquire --config my.toml --stimulus pulses.csv --seconds 1 --events -`,
		RunE: func(c *cobra.Command, _ []string) error { return a.acquire(c, f) },
	}
	f.add(c)
	c.Flags().StringVar(&f.config, "config", "", "the configuration `FILE` (default: the bench's)")
	c.Flags().StringVar(&f.stimulus, "stimulus", "",
		"the pulses to play: a pulse list `FILE`, flight for the rates in orbit, or none")
	c.Flags().IntVar(&f.seconds, "seconds", 0, "acquire `N` seconds")
	c.Flags().BoolVar(&f.diag, "diag", false, "run in the diagnostic mode (DIAG), not the operational one (OPER)")
	c.Flags().StringVar(&f.events, "events", "", "write the events to `FILE`, as JSON lines")
	c.Flags().StringVar(&f.hk, "hk", "", "write housekeeping blocks $04 to $0B to `FILE`, in hex")
	c.Flags().StringVar(&f.hsl, "hsl", "", "write the raw High Speed Link packets to `FILE`")
	c.Flags().StringVar(&f.tm, "tm", "", "write SPI telemetry to `FILE`")
	_ = c.MarkFlagRequired("stimulus")
	_ = c.MarkFlagRequired("seconds")
	return c
}

func (a *app) acquire(c *cobra.Command, f acquireFlags) error {
	if f.seconds < 1 || f.seconds > maxSeconds {
		return fmt.Errorf("--seconds is %d; it must be 1 to %d", f.seconds, maxSeconds)
	}
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	config, pulses, err := a.readInputs(d, f)
	if err != nil {
		return err
	}
	defer pulses.Close()
	ctx := f.context(c) // No sooner, or Ctrl-C could not end a wait for standard input.
	b, err := d.OpenToCarry(ctx, a.benchOptions(f.benchFlags), pulses.Demand)
	if err != nil {
		return err
	}
	defer b.Close()
	job := acquire.Job{
		Config: config, Stimulus: pulses.Source, Seconds: f.seconds, Diagnostic: f.diag, ClockTolerance: d.Limits.ClockPPM,
	}
	files := output.Protecting(f.config, f.stimulus, f.address, d.ConfigFile, d.ProfileFile)
	defer files.Close()
	report, err := a.createAll(files,
		output.To(f.events, &job.Events), output.To(f.hk, &job.HK), output.To(f.hsl, &job.HSL), output.To(f.tm, &job.TM))
	if err != nil {
		return err
	}
	if f.stimulus == acquire.Flight && f.tm != "" {
		job.PSD = psd.NewUnit(f.seed)
	}
	return a.drive(ctx, b, b.Setup, func(dpe *egse.DPE) error { return a.runJob(ctx, job, dpe, files, report, f.hsl) })
}

// readInputs reads the configuration and opens the stimulus.
func (a *app) readInputs(d *bench.Description, f acquireFlags) (config lsl.Config, _ *acquire.Stimulus, err error) {
	if config = d.Config; f.config == "" {
		a.advise(d.ConfigFile, config)
	} else if config, err = a.readConfig(f.config); err != nil {
		return config, nil, err
	} else if err := config.Operable(); err != nil {
		return config, nil, fmt.Errorf("%s: %w", f.config, err)
	}
	pulses, err := acquire.OpenStimulus(f.stimulus, a.stdin, f.seed, f.seconds)
	if err != nil {
		return config, nil, err
	}
	for _, warning := range pulses.Warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
	pulses.Demand.Words = int(config.HslXferLength)
	return config, pulses, nil
}

func (a *app) runJob(
	ctx context.Context, job acquire.Job, dpe *egse.DPE, files *output.Files, report io.Writer, capturePath string,
) error {
	const mostComplaints = 20
	bar, complaints := progress.NewBar(a.stderr, job.Seconds), 0
	job.OnSecond = func(done int) { bar.Set(done, "acquiring") }
	job.Complain = func(text string) {
		if complaints++; complaints <= mostComplaints {
			bar.Clear()
			fmt.Fprintln(a.stderr, text)
		}
	}
	summary, err := job.Run(ctx, dpe)
	bar.Clear()
	summary.Print(report)
	if dpe.Info().Emulated {
		fmt.Fprintln(report, "The unit was an emulator.")
	}
	if err = cmp.Or(err, files.Close()); err != nil || !summary.Failed() {
		return err
	}
	if summary.Damaged > 0 && !dpe.Profile().Confirmed("hsl") {
		return exit{incomplete, fmt.Errorf("packets do not decode, and [hsl] in the interface profile "+
			"is not confirmed; it is likely wrong. %s", howToLearn(capturePath))}
	}
	return exit{status: failed}
}
