package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/orbit"
	"example.com/egse/cmd/internal/output"
	"example.com/egse/cmd/internal/progress"
	"example.com/egse/egse"
	"example.com/egse/egse/iasw"
)

type orbitFlags struct {
	benchFlags
	orbit.Job
	tm, messages string
}

func (a *app) orbitCommand() *cobra.Command {
	var f orbitFlags
	c := &cobra.Command{
		Use: "orbit", Short: "Simulate an orbit with the flight software, and account for every photon", Args: arguments(0),
		Long: `Simulate one orbit, with pointings, two passages through the radiation belts and an eclipse. Photons
at the rates expected in flight pass through a model of the pulse shape discriminator (PSD), the
unit itself, and a model of the flight software. The flight software reports a belt passage as a
flare.

The telemetry is decoded as it comes. The exit status is 1 if a photon is missing from it for no
known reason. On a real bench, the bench file must name a configuration from egse align.`,
		Example: "  egse orbit\n  egse orbit --duration 1h --tm orbit.tm --share 46",
		RunE:    func(c *cobra.Command, _ []string) error { return a.orbit(c, f) },
	}
	f.add(c)
	c.Flags().DurationVar(&f.Duration, "duration", 72*time.Hour, "the orbit's `DURATION`, from 1h to 1000h")
	c.Flags().Uint8Var(&f.Share, "share", 160, "the instrument's share of the downlink: `N` telemetry packets every 8 s")
	c.Flags().StringVar(&f.tm, "tm", "", "write the telemetry to `FILE`, at about 25 MB an hour")
	c.Flags().StringVar(&f.messages, "messages", "", "write the flight software's event messages to `FILE`, as JSON lines")
	return c
}

func (a *app) orbit(c *cobra.Command, f orbitFlags) error {
	const leastShare = 9 // Housekeeping takes 8.
	if f.Duration < orbit.Shortest || f.Duration > 1000*time.Hour || f.Share < leastShare {
		return fmt.Errorf("--duration must be 1h to 1000h, and --share %d to 255", leastShare)
	}
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	ctx := f.context(c)
	demand := bench.FlightDemand(f.seed)
	demand.Words, f.Config, f.Seed = int(d.Config.HslXferLength), d.Config, f.seed
	b, err := d.OpenToCarry(ctx, a.benchOptions(f.benchFlags), demand)
	if err != nil {
		return err
	}
	defer b.Close()
	files := output.Protecting(f.address, d.ConfigFile, d.ProfileFile)
	defer files.Close()
	var messages io.Writer
	report, err := a.createAll(files, output.To(f.tm, &f.Telemetry), output.To(f.messages, &messages))
	if err != nil {
		return err
	}
	bar := progress.NewBar(a.stderr, int(f.Duration.Minutes()))
	f.OnMinute = func(elapsed time.Duration, s iasw.Status) { bar.Set(int(elapsed.Minutes()), s.Mode.String()) }
	f.OnMessage = func(m iasw.Message) {
		if m.ID < iasw.PartialBlock {
			bar.Clear()
			fmt.Fprintf(report, "%12v  %v\n", max(orbit.Elapsed(m.OBT), 0).Round(time.Second), m)
		}
		if messages != nil {
			_ = json.NewEncoder(messages).Encode(struct { // Closing the file reports a failed write.
				iasw.Message
				Text string `json:"text"`
			}{m, m.String()})
		}
	}
	return a.drive(ctx, b, b.Setup, func(dpe *egse.DPE) error {
		if err := dpe.Allow("maintenance"); err != nil { // Each reconfiguration needs it.
			return err
		}
		summary, err := f.Run(ctx, dpe)
		bar.Clear()
		summary.Print(report)
		if dpe.Info().Emulated {
			fmt.Fprintln(report, "The unit was an emulator.")
		}
		if err = cmp.Or(err, files.Close()); err != nil || !summary.Failed() {
			return err
		}
		return exit{status: failed}
	})
}
