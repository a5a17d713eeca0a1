package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

// maxSeconds is a year, which keeps frame numbers well within their 32 bits.
const maxSeconds = 366 * 24 * 3600

type acquireFlags struct {
	benchFlags
	config, stimulus, events, hk, hsl, tm string
	seconds                               int
}

func (a *app) acquireCommand() *cobra.Command {
	var f acquireFlags
	c := &cobra.Command{
		Use: "acquire --stimulus FILE|flight --seconds N", Short: "Configure the unit, acquire data and print a summary", Args: arguments(0),
		Long: `Configure the unit, let it settle for two seconds, acquire N whole seconds, and run on until all their data is in.
A damaged packet, a failed exchange or a breach of the health rules gives exit status 1.`,
		Example: "  egse acquire --stimulus flight --seconds 60 --hk hk.hex\n  egse acquire --config my.toml --stimulus pulses.csv --seconds 1 --events -",
		RunE:    func(c *cobra.Command, _ []string) error { return a.acquire(c, f) },
	}
	f.add(c)
	c.Flags().StringVar(&f.config, "config", "", "the configuration `FILE` (default: the bench's)")
	c.Flags().StringVar(&f.stimulus, "stimulus", "", "a pulse list `FILE`, flight for the load in orbit, or none")
	c.Flags().IntVar(&f.seconds, "seconds", 0, "acquire `N` seconds")
	c.Flags().StringVar(&f.events, "events", "", "write the events to `FILE`, as JSON lines")
	c.Flags().StringVar(&f.hk, "hk", "", "write HK $04 to $0B to `FILE`, in hex")
	c.Flags().StringVar(&f.hsl, "hsl", "", "write the raw packets to `FILE`")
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
	config, source, err := a.readInputs(d, f)
	if err != nil {
		return err
	}
	defer source.close()
	ctx := f.context(c) // No sooner, or Ctrl-C could not end a wait for standard input.
	b, err := a.openToCarry(ctx, d, f.benchFlags, source.demand)
	if err != nil {
		return err
	}
	defer b.Close()
	job := acquire.Job{Config: config, Stimulus: source.Source, Seconds: f.seconds, ClockTolerance: d.Limits.ClockPPM}
	files := outputs{inputs: slices.DeleteFunc([]string{f.config, f.stimulus, f.address, d.ConfigFile, d.ProfileFile}, func(path string) bool { return path == "-" })}
	defer files.close()
	report, err := a.createAll(&files, map[*string]*io.Writer{&f.events: &job.Events, &f.hk: &job.HK, &f.hsl: &job.HSL, &f.tm: &job.TM})
	if err != nil {
		return err
	}
	if f.stimulus == "flight" && f.tm != "" {
		job.PSD = psd.NewUnit(f.seed)
	}
	return a.drive(ctx, d, b, f.benchFlags, func(dpe *egse.DPE) error { return a.runJob(ctx, job, dpe, &files, report, f.hsl) })
}

func (a *app) readInputs(d *bench.Description, f acquireFlags) (config lsl.Config, source pulseSource, err error) {
	if config = d.Config; f.config != "" {
		if config, err = a.readConfig(f.config); err != nil {
			return config, source, err
		} else if err := config.Operable(); err != nil {
			return config, source, fmt.Errorf("%s: %w", f.config, err)
		}
	}
	source, err = a.openStimulus(f)
	source.demand.Words = int(config.HslXferLength)
	return config, source, err
}

func (a *app) runJob(ctx context.Context, job acquire.Job, dpe *egse.DPE, files *outputs, report io.Writer, capture string) error {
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
	if err = cmp.Or(err, files.close()); err != nil || !summary.Failed() {
		return err
	}
	if summary.Damaged > 0 && !dpe.Profile().Confirmed("hsl") {
		return exit{incomplete, fmt.Errorf("packets do not decode, and [hsl] in the interface profile is not confirmed; it is likely wrong. %s", howToLearn(capture))}
	}
	return exit{status: failed}
}

// pulseSource is a stimulus, with what it asks of the link.
type pulseSource struct {
	stimulus.Source
	demand bench.Demand
	close  func()
}

func flightDemand(seed uint64) (demand bench.Demand) {
	sample, _ := stimulus.Flight(seed).Next(nil)                            // It cannot fail.
	demand.Add(hw.Play{Pulses: append(sample, sample[:len(sample)/20]...)}) // Other frames are within 5 %.
	return demand
}

func (a *app) openStimulus(f acquireFlags) (pulseSource, error) {
	switch f.stimulus {
	case "flight":
		return pulseSource{stimulus.Flight(f.seed), flightDemand(f.seed), func() {}}, nil
	case "none":
		return pulseSource{close: func() {}}, nil
	}
	file, name, closeFile, err := a.seekable(f.stimulus)
	if err != nil {
		return pulseSource{}, err
	}
	list, err := stimulus.ReadList(name, file)
	if err != nil {
		closeFile()
		return pulseSource{}, err
	}
	if list.Pulses == 0 {
		fmt.Fprintf(a.stderr, "warning: %s has no pulses\n", name)
	}
	if end := time.Duration(f.seconds) * time.Second; list.Last >= end {
		fmt.Fprintf(a.stderr, "warning: %s goes on to %v, but only its first %v will be played; raise --seconds to play it all\n", name, list.Last, end)
	}
	return pulseSource{list, bench.DemandOf(list.Busiest), closeFile}, nil
}

// seekable opens a file that will be read twice. A pipe is copied to a temporary file first.
func (a *app) seekable(path string) (file *os.File, name string, closeFile func(), err error) {
	file, name = a.stdin, stdinName
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, "", nil, err
		}
		name = path
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file, name, func() { file.Close() }, nil
	} else if err == nil && info.IsDir() {
		file.Close()
		return nil, "", nil, fmt.Errorf("%s is a folder, not a file", name)
	}
	defer file.Close()
	spool, err := os.CreateTemp("", "egse-*")
	if err != nil {
		return nil, "", nil, err
	}
	closeFile = func() {
		spool.Close()
		os.Remove(spool.Name())
	}
	const most = 4 << 30
	n, err := io.Copy(spool, io.LimitReader(file, most))
	if n == most {
		err = fmt.Errorf("%s: a pipe may give at most 4 GiB; save it to a file", name)
	}
	if _, rewind := spool.Seek(0, io.SeekStart); cmp.Or(err, rewind) != nil {
		closeFile()
		return nil, "", nil, cmp.Or(err, rewind)
	}
	return spool, name, closeFile, nil
}
