// Package tmspi feeds the outputs of package tmout from a file of SPI telemetry.
package tmspi

import (
	"io"

	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
)

// Kinds are the kinds of record.
var Kinds = []string{"packet", "hk", "cycle", "SE", "ME", "PE", "curve", "spectrum", "gap"}

// Decode reads a file to its end. The page has sections only if charts were asked for. The error is the reader's.
func Decode(name string, r io.Reader, o tmout.Options) (tmout.Page, error) {
	page := tmout.Page{Title: "SPI telemetry"}
	count := func(apid telemetry.APID, packets, missing int) {
		s := page.Summary.Source(uint16(apid))
		s.Content, s.Packets, s.Missing = apid.Content(), s.Packets+packets, s.Missing+missing
	}
	out := records{Records: o.Records}
	var plots *charts
	if o.Charts {
		plots = new(charts)
	}
	d := telemetry.NewDecoder(telemetry.Handler{
		OnPacket:       func(p telemetry.PacketInfo) { count(p.APID, 1, 0); out.packet(p) },
		OnGap:          func(g telemetry.Gap) { count(g.APID, 0, g.Missing); out.gap(g) },
		OnHousekeeping: func(obt telemetry.OBT, b lsl.Block) { out.reply(obt, b); plots.reply(obt, b) },
		OnCycle:        func(c *telemetry.Cycle) { out.cycle(c); plots.cycle(c) },
		OnSpectrum:     func(s *telemetry.Spectrum) { out.spectrum(s); plots.spectrum(s) },
		OnError: func(err error) {
			page.Note(err)
			o.OnError(err)
		},
	})
	if _, err := io.Copy(d, r); err != nil {
		return page, err
	}
	err := d.Close()
	page.Summary.File, page.Sections = name, plots.sections()
	summarise(&page.Summary, d.Totals())
	return page, err
}

func summarise(s *tmout.Summary, t telemetry.Totals) {
	s.Damaged, s.Empty = t.Errors > 0 || t.ParityBlocks > 0, t.Packets+t.Errors == 0
	s.Count("packets", t.Packets)
	s.CountIfAny("packets of other APIDs, passed over", int64(t.OtherPackets))
	s.Count("housekeeping replies", t.Replies)
	s.Count("cycles", t.Cycles)
	s.Count("SE", t.Singles)
	s.Count("ME", t.Multiples)
	s.Count("PE", t.PSDEvents)
	s.Count("curves", t.Curves)
	s.Count("spectra", t.Spectra)
	s.Count("gaps", t.Gaps)
	s.CountIfAny("packets missing in the gaps", int64(t.MissingPackets))
	s.CountIfAny("bytes skipped, of no whole cycle or spectrum", t.SkippedBytes)
	s.CountIfAny("ME sub-blocks not decodable: reduced on board (pattern D48C)", int64(t.ReducedBlocks))
	s.CountIfAny("sub-blocks cut on board", int64(t.PartialBlocks))
	s.CountIfAny("sub-blocks with the parity flag; their events may be altered or lost", int64(t.ParityBlocks))
	s.CountIfAny("bytes in no sound packet", t.DamagedBytes)
	s.Count("errors", t.Errors)
}
