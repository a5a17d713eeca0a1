package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/monitor"
	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
	"example.com/egse/internal/evidence/recording"
	"example.com/egse/lsl"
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
		Long: `With no argument, configure and run the bench's unit until Ctrl-C, and then make it safe. With one, play the recording of a run.
The first line printed is the page's address. The page is read-only.`,
		Example: "  egse monitor\n  egse monitor --bench bench.toml --config aligned.toml\n  egse monitor fm2-before-vibration --speed 20",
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
	c.Flags().StringVar(&f.stimulus, "stimulus", "", "a pulse list `FILE`, flight or none (default: flight on the built-in emulator, otherwise none)")
	c.Flags().StringVar(&f.listen, "listen", monitor.DefaultAddress, "serve the page at `HOST:PORT`; port 0 picks a free one")
	c.Flags().Float64Var(&f.speed, "speed", 1, "play a recording or the built-in emulator `N` times faster than real time")
	return c
}

// servePage serves until stop is called, and returns the page's address.
func (a *app) servePage(m *monitor.Monitor, address string) (url string, stop func(), err error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return "", nil, fmt.Errorf("the page's address must be HOST:PORT, such as %s: %w", monitor.DefaultAddress, err)
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return "", nil, fmt.Errorf("the page cannot be served; try another port: %w", err)
	}
	if at, ok := listener.Addr().(*net.TCPAddr); ok && !at.IP.IsLoopback() {
		fmt.Fprintln(a.stderr, "warning: anyone who can reach this machine can read the page")
	}
	go m.Serve(listener, host)
	return fmt.Sprintf("http://%v/", listener.Addr()), func() { listener.Close() }, nil
}

// pacer holds back what would otherwise run flat out.
type pacer struct {
	speed float64
	next  time.Time
}

func (p *pacer) pace(ctx context.Context, report hw.Report) {
	if _, tick := report.(hw.Tick); !tick {
		return
	}
	if time.Since(p.next) > time.Second {
		p.next = time.Now()
	}
	p.next = p.next.Add(time.Duration(float64(lsl.FramePeriod) / p.speed))
	select {
	case <-time.After(time.Until(p.next)):
	case <-ctx.Done():
	}
}

type pacedBox struct {
	hw.Box
	pace func(hw.Report)
}

func (p pacedBox) Next(ctx context.Context) (hw.Report, error) {
	report, err := p.Box.Next(ctx)
	p.pace(report)
	return report, err
}

// unlessStopped makes nothing of the error with which Ctrl-C or the time-out ends open-ended work.
func unlessStopped(err error) error {
	if _, stopped := errors.AsType[campaign.Abort](err); stopped {
		return nil
	}
	return err
}

func (a *app) monitorBench(c *cobra.Command, f monitorFlags) error {
	d, err := bench.Describe(f.address)
	if err != nil {
		return err
	}
	f.stimulus = cmp.Or(f.stimulus, map[bool]string{true: "flight", false: "none"}[d.InProcess()])
	config, source, err := a.readInputs(d, f.acquireFlags)
	if err != nil {
		return err
	}
	defer source.close()
	ctx := f.context(c)
	b, err := a.openToCarry(ctx, d, f.benchFlags, source.demand)
	if err != nil {
		return err
	}
	defer b.Close()
	m := monitor.New(ctx, f.address, d.Profile, b.Info().Emulated)
	url, stop, err := a.servePage(m, f.listen)
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(a.stdout, url)
	box, clock := m.Watch(b), &pacer{speed: f.speed}
	return a.driveThrough(ctx, pacedBox{box, func(r hw.Report) {
		if d.InProcess() {
			clock.pace(ctx, r)
		}
	}}, d, b, f.benchFlags, func(dpe *egse.DPE) error {
		return unlessStopped(dpe.Acquire(ctx, egse.Plan{Config: config, Seconds: f.seconds, Stimulus: source.Source}))
	})
}

func verdictOnPage(verdict evidence.Outcome) string {
	return fmt.Sprintf("The verdict: %s. Some specs cause errors and alerts on purpose.", verdict)
}

func (a *app) monitorRecording(ctx context.Context, path string, f monitorFlags) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, folder.LinksFile)
	}
	links, err := os.Open(path)
	if err != nil {
		return err
	}
	defer links.Close()
	profile, emulated, farewell := lsl.DefaultProfile(), false, "The recording has ended."
	if record, err := folder.ReadRecord(filepath.Dir(path)); err == nil {
		profile, emulated = record.Profile, record.Emulated
		if !record.Console {
			farewell += " " + verdictOnPage(record.Verdict)
		}
	} else {
		fmt.Fprintln(a.stderr, "warning: there is no readable record beside the recording, so the built-in profile is used")
	}
	m, clock := monitor.New(ctx, "recording "+path, profile, emulated), &pacer{speed: f.speed}
	url, stop, err := a.servePage(m, f.listen)
	if err != nil {
		return err
	}
	defer stop()
	fmt.Fprintln(a.stdout, url)
	err = recording.Walk(links, m.Exchange, func(r hw.Report) error {
		clock.pace(ctx, r)
		m.Report(r)
		return context.Cause(ctx)
	})
	if err := unlessStopped(err); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	m.End(farewell)
	<-ctx.Done()
	return nil
}
