// Package tmhessi feeds the outputs of package tmout from HESSI's telemetry.
package tmhessi

import (
	"io"

	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
)

// Kinds are the kinds of record.
var Kinds = []string{"frame", "packet", "event", "fast", "monitor", "gap"}

// Options are HESSI's own.
type Options struct {
	Input hessi.Input
	// Raw adds the bytes of every frame and packet.
	NRZM, Raw bool
}

// reading is a file on its way to the outputs.
type reading struct {
	records
	tmout.Options
	page   tmout.Page
	charts *charts

	foreign, fill, packets, fast, monitor, gaps, errors int
	events                                              [hessi.Stamp + 1]int
}

// Decode reads a file to its end. The error is the reader's.
func Decode(name string, in io.Reader, common tmout.Options, o Options) (tmout.Page, error) {
	r := &reading{records: records{out: common.Records, raw: o.Raw},
		Options: common, page: tmout.Page{Title: "HESSI telemetry"}}
	if common.Charts {
		r.charts = new(charts)
	}
	totals, err := hessi.Decode(in, o.Input, o.NRZM, r)
	s := &r.page.Summary
	s.File, s.Damaged, s.Empty = name, r.errors > 0, totals.Frames+r.packets+r.errors == 0
	s.Count("frames", totals.Frames)
	s.CountIfAny("fill frames", int64(r.fill))
	s.CountIfAny("frames of other spacecraft, left alone", int64(r.foreign))
	s.CountIfAny("bytes corrected", int64(totals.Corrected))
	s.Count("frames that could not be corrected", totals.Uncorrectable)
	s.CountIfAny("slips", int64(totals.Slips))
	s.CountIfAny("bits in no frame or packet", int64(totals.Skipped))
	s.Count("packets", r.packets)
	for kind, name := range []string{"photons", "resets", "oversize events", "time stamps"} {
		s.Count(name, r.events[kind])
	}
	s.Count("fast rate records", r.fast)
	s.Count("seconds of monitor rates", r.monitor)
	s.Count("gaps", r.gaps)
	s.Count("errors", r.errors)
	if r.charts != nil {
		r.page.Sections = r.charts.sections()
	}
	return r.page, err
}

func (r *reading) Frame(f *hessi.Frame) {
	if r.records.Frame(f); !f.Ours {
		r.foreign++
	} else if f.Channel == hessi.FillChannel {
		r.fill++
	}
}

func (r *reading) Packet(p *hessi.Packet) {
	r.packets++
	source := r.page.Summary.Source(uint16(p.APID))
	source.Content, source.Packets = string(p.Content), source.Packets+1
	r.records.Packet(p)
}

func (r *reading) Events(events []hessi.Event) {
	for i := range events {
		r.events[events[i].Type]++
	}
	if r.records.Events(events); r.charts != nil {
		r.charts.events(events)
	}
}

func (r *reading) Fast(f *hessi.Fast) {
	r.fast++
	if r.records.Fast(f); r.charts != nil {
		r.charts.fast(f)
	}
}

func (r *reading) Monitor(m *hessi.Monitor) {
	r.monitor++
	if r.records.Monitor(m); r.charts != nil {
		r.charts.monitor(m)
	}
}

func (r *reading) Gap(g hessi.Gap) {
	if r.gaps++; g.Counter == hessi.PacketCounter {
		r.page.Summary.Source(uint16(g.APID)).Missing += g.Missing
	}
	r.records.Gap(g)
}

func (r *reading) Error(err error) {
	r.errors++
	r.page.Note(err)
	r.OnError(err)
}
