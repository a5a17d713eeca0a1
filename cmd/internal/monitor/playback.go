package monitor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/folder"
	"example.com/egse/internal/evidence/recording"
	"example.com/egse/lsl"
)

// Recording is the stored traffic of a run.
type Recording struct {
	// Record is nil if there is no readable one beside the traffic.
	Record *evidence.Record
	links  *os.File
}

// OpenRecording opens an evidence folder, or the pcapng file in one.
func OpenRecording(path string) (*Recording, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, folder.LinksFile)
	}
	links, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Recording{links: links}
	if record, err := folder.ReadRecord(filepath.Dir(path)); err == nil {
		r.Record = record
	}
	return r, nil
}

// Close closes the file.
func (r *Recording) Close() error { return r.links.Close() }

// NewMonitor starts a monitor with the recording's interface profile, or else the built-in one.
func (r *Recording) NewMonitor(ctx context.Context) *Monitor {
	title := "recording " + r.links.Name()
	if r.Record == nil {
		return New(ctx, title, lsl.DefaultProfile(), hw.Info{})
	}
	return New(ctx, title, r.Record.Profile, r.Record.Bench.Combined)
}

// Play shows the recording at so many times real time.
func (r *Recording) Play(ctx context.Context, m *Monitor, speed float64) error {
	clock := &pacer{speed: speed}
	err := recording.Walk(r.links, m.Exchange, func(report hw.Report) error {
		clock.pace(ctx, report)
		m.Report(report)
		return context.Cause(ctx)
	})
	if err := UnlessStopped(err); err != nil {
		return fmt.Errorf("%s: %w", r.links.Name(), err)
	}
	farewell := "The recording has ended."
	if r.Record != nil && !r.Record.Console {
		farewell += " " + verdictText(r.Record.Verdict)
	}
	m.End(farewell)
	return nil
}

// EndRun puts a live run's verdict on the page, and waits long enough for an open page to fetch it.
func (m *Monitor) EndRun(verdict evidence.Outcome) {
	m.End("The run has ended. " + verdictText(verdict))
	time.Sleep(time.Second)
}

func verdictText(verdict evidence.Outcome) string {
	return fmt.Sprintf("The verdict: %s. Some specs cause errors and alerts on purpose.", verdict)
}

// UnlessStopped makes nothing of the error with which Ctrl-C or the time-out ends open-ended work.
func UnlessStopped(err error) error {
	if _, stopped := errors.AsType[campaign.Abort](err); stopped {
		return nil
	}
	return err
}
