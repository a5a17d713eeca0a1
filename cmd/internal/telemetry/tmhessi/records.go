package tmhessi

import (
	"encoding/hex"
	"fmt"

	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
)

var (
	eventTypes  = [...]string{"photon", "reset", "oversize", "stamp"}
	sides       = [...]string{"front", "rear"}
	bandColumns = []string{"ctr0", "ctr1", "ctr2", "ctr3"}
)

var monitorNames = func() (names []string) {
	for i := range 16 {
		names = append(names, fmt.Sprintf("particles_%s_%d", []string{"low", "high"}[i%2], i/2))
	}
	for segment := range 2 * hessi.Detectors {
		for _, counter := range hessi.MonitorCounters {
			names = append(names, fmt.Sprintf("%s_%s_%d", counter, sides[segment%2], segment/2))
		}
	}
	return names
}()

// records names the keys of each kind. Out may be nil.
type records struct {
	out    tmout.Records
	raw    bool
	values []int64
}

func (r *records) begin(kind string) bool { return r.out != nil && r.out.Begin(kind) }

func (r *records) numberIf(known bool, key string, n int64) {
	if known {
		r.out.Number(key, n)
	} else {
		r.out.Absent(key)
	}
}

func (r *records) timeIf(known bool, t hessi.Time) {
	if known {
		r.out.Seconds("time", int64(t), hessi.TimeBits)
	} else {
		r.out.Absent("time")
	}
}

func (r *records) Frame(f *hessi.Frame) {
	if !r.begin("frame") {
		return
	}
	r.out.Number("offset", int64(f.At/8))
	r.out.Number("bit", int64(f.At%8))
	r.out.Flag("inverted", f.Inverted)
	r.out.Number("corrected", int64(f.Corrected))
	r.out.Number("version", int64(f.Version))
	r.out.Number("spacecraft", int64(f.Spacecraft))
	r.out.Number("vc", int64(f.Channel))
	r.numberIf(f.Ours, "mc_count", int64(f.MasterCount))
	r.numberIf(f.Ours, "vc_count", int64(f.ChannelCount))
	r.timeIf(f.Ours, f.Time)
	r.numberIf(f.Ours, "clcw", int64(f.Control))
	flags, report := f.Control.Fields()
	for i, name := range hessi.ControlFields {
		if f.Ours {
			r.out.Flag(name, flags[i])
		} else {
			r.out.Absent(name)
		}
	}
	if r.numberIf(f.Ours, "report", int64(report)); r.raw {
		r.out.Text("data", hex.EncodeToString(f.Data[:]))
	}
	r.out.End()
}

func (r *records) Packet(p *hessi.Packet) {
	if !r.begin("packet") {
		return
	}
	r.out.Number("offset", p.Offset)
	r.numberIf(p.Channel != hessi.Bare, "vc", int64(p.Channel))
	r.out.Number("apid", int64(p.APID))
	r.out.Number("count", int64(p.Count))
	r.out.Number("length", int64(p.Length))
	r.timeIf(p.Content != hessi.Foreign, p.Time)
	r.out.Text("content", string(p.Content))
	if r.raw || p.Content == hessi.Health || p.Content == hessi.Diagnostic || p.Content == hessi.Aspect {
		r.out.Text("data", hex.EncodeToString(p.Data))
	} else {
		r.out.Absent("data")
	}
	r.out.End()
}

func segmentOf(e *hessi.Event) string {
	switch {
	case e.HighRange:
		return "rear-high"
	case e.Segment.Rear():
		return sides[1]
	}
	return sides[0]
}

func (r *records) Events(events []hessi.Event) {
	for i := 0; i < len(events) && r.begin("event"); i++ {
		e := &events[i]
		r.timeIf(true, e.Time)
		r.out.Text("type", eventTypes[e.Type])
		if r.numberIf(e.Type != hessi.Stamp, "detector", int64(e.Segment.Detector())); e.Type != hessi.Stamp {
			r.out.Text("segment", segmentOf(e))
		} else {
			r.out.Absent("segment")
		}
		r.numberIf(e.Type == hessi.Photon, "energy", int64(e.Energy))
		r.numberIf(e.Live != hessi.NoLiveTime, "live", int64(e.Live))
		r.out.End()
	}
}

func (r *records) Fast(f *hessi.Fast) {
	if !r.begin("fast") {
		return
	}
	r.values = r.values[:0]
	for _, sample := range f.Samples {
		for _, count := range sample {
			r.values = append(r.values, int64(count))
		}
	}
	r.timeIf(true, f.Time)
	r.out.Number("detector", int64(f.Detector))
	r.out.Table("samples", bandColumns, r.values)
	r.out.End()
}

func (r *records) Monitor(m *hessi.Monitor) {
	if r.begin("monitor") {
		r.values = r.values[:0]
		m.Each(func(count *uint32) { r.values = append(r.values, int64(*count)) })
		r.timeIf(true, m.Time)
		r.out.Fields("fields", monitorNames, r.values)
		r.out.End()
	}
}

func (r *records) Gap(g hessi.Gap) {
	if r.begin("gap") {
		r.out.Number("offset", g.Offset)
		r.out.Text("counter", string(g.Counter))
		r.numberIf(g.Channel != hessi.Bare, "vc", int64(g.Channel))
		r.numberIf(g.Counter == hessi.PacketCounter, "apid", int64(g.APID))
		r.out.Number("due", int64(g.Due))
		r.out.Number("count", int64(g.Count))
		r.out.Number("missing", int64(g.Missing))
		r.out.End()
	}
}
