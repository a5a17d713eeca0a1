// Package acquire takes data from a unit, streams it to files and sums it up.
package acquire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"example.com/egse/cmd/internal/eventjson"
	"example.com/egse/egse"
	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

// Job is one acquisition. Its writers and OnSecond may be nil.
type Job struct {
	Config              lsl.Config
	Stimulus            stimulus.Source
	Seconds             int
	Diagnostic          bool // The unit runs in DIAG, not OPER.
	ClockTolerance      float64
	Events, HK, HSL, TM io.Writer
	// PSD, if set, gives the stimulus's PSD tags their ids, and the telemetry its results and curves.
	PSD *psd.Unit
	// Complain hears of each damaged packet and failed exchange.
	Complain func(string)
	OnSecond func(done int)
}

// Run acquires, on a DPE that has been started. The summary is good as far as the run got.
func (j Job) Run(ctx context.Context, dpe *egse.DPE) (*Summary, error) {
	r := &run{Job: j, summary: new(Summary), health: lsl.Health{ClockTolerance: j.ClockTolerance}}
	if j.TM != nil {
		r.tm = &downlink{to: j.TM, encoder: telemetry.NewEncoder(false)}
		if j.PSD != nil {
			r.tm.feed, r.tm.Correlate = psd.NewFeed(j.Stimulus, j.PSD), !j.Config.EvtSetTimeFmtPE
			j.Stimulus = r.tm.feed.Seeded()
		}
	}
	dpe.OnLinkError = func(e *egse.UnitError) {
		r.summary.LinkErrors++
		j.Complain(e.Error())
	}
	err := dpe.Acquire(ctx, egse.Plan{
		Config: j.Config, Seconds: j.Seconds, Stimulus: j.Stimulus, Diagnostic: j.Diagnostic,
		OnTransfer: r.transfer, OnSecond: r.second, OnBlock: r.block,
	})
	if r.backlog && err == nil {
		j.Complain("warning: spectra were still waiting in the unit when the run ended; raise HslXferLength to get them all")
	}
	if r.tm != nil {
		err = cmp.Or(err, r.tm.close())
	}
	return r.summary, err
}

type run struct {
	Job
	summary *Summary
	health  lsl.Health
	text    []byte
	tm      *downlink
	backlog bool     // The last packet ended in a partial block.
	quiet   [][]byte // Packets after the acquired frames, held back in case data follows them.
}

// maxQuiet bounds the packets held back; a spectrum's turn comes at least this often.
const maxQuiet = lsl.Detectors

func (r *run) transfer(t egse.Transfer) (err error) {
	frame := t.Frame - 1
	if frame < 0 {
		return nil
	}
	r.backlog = t.Packet != nil && t.Packet.Blocks[len(t.Packet.Blocks)-1].Partial
	if frame >= r.Seconds*lsl.FramesPerSecond && (t.Packet == nil || !hasData(t.Packet)) {
		if r.HSL != nil && len(r.quiet) < maxQuiet {
			r.quiet = append(r.quiet, append([]byte(nil), t.Bytes...))
		}
		return nil
	}
	if r.HSL != nil {
		for _, packet := range append(r.quiet, t.Bytes) {
			_, werr := r.HSL.Write(packet)
			err = errors.Join(err, werr)
		}
		r.quiet = nil
	}
	if r.tm != nil {
		err = errors.Join(err, r.tm.frame(frame, t.Packet))
	}
	if t.Damage != nil {
		r.summary.Damaged++
		r.Complain(fmt.Sprintf("the packet of frame %d is damaged at %v", frame, t.Damage))
		return err
	}
	r.summary.addPacket(t.Packet)
	if r.Events != nil && err == nil {
		r.text = eventjson.Append(r.text[:0], frame, t.Packet, r.Config.EvtSetTimeFmtPE)
		_, err = r.Events.Write(r.text)
	}
	return err
}

func (r *run) second(s egse.Second) error {
	for _, b := range s.Blocks {
		if findings := r.health.Check(b); s.Index >= 0 {
			r.summary.Findings.Add(findings, "")
		}
		if s.Index >= 0 && s.Index < r.Seconds && r.HK != nil {
			if _, err := fmt.Fprintf(r.HK, "%x\n", []byte(b)); err != nil {
				return err
			}
		}
	}
	if s.Index >= 0 && s.Index < r.Seconds {
		r.summary.addSecond(s.Counters)
		if r.OnSecond != nil {
			r.OnSecond(s.Index + 1)
		}
		if r.tm != nil {
			return r.tm.second(s.Index, s.Blocks)
		}
	}
	return nil
}

// block adds what HK $00 alone shows; HK $04 has given the rest, second by second.
func (r *run) block(frame int, b lsl.Block) error {
	for _, f := range r.health.Check(b) {
		if frame > lsl.FramesPerSecond && f.Bit >= lsl.ExecTcNinit {
			r.summary.Findings.Add([]lsl.Finding{f}, "")
		}
	}
	return nil
}
