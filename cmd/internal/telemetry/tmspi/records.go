package tmspi

import (
	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

var (
	elementColumns = []string{"detector", "dt", "word"}
	partialKeys    = [...]string{"se_partial", "me_partial", "pe_partial"}
	parityKeys     = [...]string{"se_parity", "me_parity", "pe_parity"}
)

// records names the keys of each kind. Events have those of egse hsl decode.
type records struct {
	tmout.Records
	names  []string
	values []int64
}

func (r *records) begin(kind string) bool { return r.Records != nil && r.Begin(kind) }

func (r *records) beginAt(kind string, obt telemetry.OBT) bool {
	if !r.begin(kind) {
		return false
	}
	r.Number("obt", int64(obt))
	return true
}

func (r *records) packet(p telemetry.PacketInfo) {
	if r.begin("packet") {
		r.Number("offset", p.Offset)
		r.Number("apid", int64(p.APID))
		r.Number("count", int64(p.Count))
		r.Number("length", int64(p.Length))
		r.Number("seconds", int64(p.Seconds))
		r.Text("content", p.APID.Content())
		r.End()
	}
}

func (r *records) gap(g telemetry.Gap) {
	if r.begin("gap") {
		r.Number("offset", g.Offset)
		r.Number("apid", int64(g.APID))
		r.Number("due", int64(g.Due))
		r.Number("count", int64(g.Count))
		r.Number("missing", int64(g.Missing))
		r.End()
	}
}

func (r *records) reply(obt telemetry.OBT, b lsl.Block) {
	if r.beginAt("hk", obt) {
		r.names, r.values = r.names[:0], r.values[:0]
		for _, f := range lsl.Layout(b.ID()) {
			r.names, r.values = append(r.names, f.Name), append(r.values, int64(b.Value(f)))
		}
		r.Number("id", int64(b.ID()))
		r.Fields("fields", r.names, r.values)
		r.End()
	}
}

func (r *records) cycle(c *telemetry.Cycle) {
	if r.beginAt("cycle", c.OBT) {
		r.Text("mode", c.Mode.String())
		r.Number("se", int64(len(c.Singles)))
		r.Number("me", int64(len(c.Multiples)))
		r.Number("pe", int64(len(c.PSDEvents)))
		r.Number("curves", int64(len(c.Curves)))
		for kind, flags := range c.Flags {
			r.Flag(partialKeys[kind], flags.Partial)
			r.Flag(parityKeys[kind], flags.Parity)
		}
		r.Number("me_words_not_decodable", int64(c.ReducedWords))
		r.End()
	}
	for _, e := range c.Singles {
		if r.beginAt("SE", c.OBT) {
			r.photon(e.Time, e.Detector, e.Energy)
			r.End()
		}
	}
	for _, m := range c.Multiples {
		if r.beginAt("ME", c.OBT) {
			r.values = r.values[:0]
			for _, e := range m.Elements {
				r.values = append(r.values, int64(e.Detector), int64(e.DT), int64(e.Word))
			}
			r.Number("time", int64(m.Time))
			r.Table("elements", elementColumns, r.values)
			r.End()
		}
	}
	for _, e := range c.PSDEvents {
		if r.beginAt("PE", c.OBT) {
			r.photon(e.Time, e.Detector, e.Energy)
			r.Number("psd", int64(e.ID))
			r.End()
		}
	}
	for i := range c.Curves {
		r.curve(c.OBT, &c.Curves[i])
	}
}

func (r *records) photon(t hsl.Time, d lsl.Detector, energy hsl.Word) {
	r.Number("time", int64(t))
	r.Number("detector", int64(d))
	r.Number("word", int64(energy))
}

func (r *records) curve(obt telemetry.OBT, c *telemetry.Curve) {
	if !r.beginAt("curve", obt) {
		return
	}
	r.Flag("correlated", c.Correlated)
	if c.Correlated {
		r.photon(c.Time, c.Detector, c.Energy)
		r.Absent("label")
	} else {
		r.Absent("time")
		r.Number("detector", int64(c.Detector))
		r.Absent("word")
		r.Number("label", int64(c.ID.Label()))
	}
	r.Number("science", int64(c.Science))
	r.List("samples", c.Samples[:])
	r.End()
}

func (r *records) spectrum(s *telemetry.Spectrum) {
	if r.begin("spectrum") {
		r.Number("detector", int64(s.Detector))
		r.Number("pointing", int64(s.Pointing))
		r.Number("start", int64(s.Start))
		r.Number("end", int64(s.End))
		r.List("low", s.Low[:])
		r.List("high", s.High[:])
		r.End()
	}
}
