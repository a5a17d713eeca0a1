// Package tmspi feeds the outputs of package tmout from a file of SPI telemetry.
package tmspi

import (
	"io"
	"maps"
	"slices"

	"example.com/egse/egse/telemetry"
	"example.com/egse/internal/tmout"
	"example.com/egse/lsl"
)

const errorsOnPage = 20

// Kinds are the kinds of record.
var Kinds = []string{"packet", "hk", "cycle", "SE", "ME", "PE", "curve", "spectrum", "gap"}

// Options say what to make of a file.
type Options struct {
	Records tmout.Records // Nil for none.
	Charts  bool
	OnError func(error)
}

// Decode reads a file to its end. The page has sections only if charts were asked for. The error is the reader's.
func Decode(name string, r io.Reader, o Options) (tmout.Page, error) {
	page := tmout.Page{Title: "SPI telemetry"}
	sources := map[telemetry.APID]tmout.Source{}
	count := func(apid telemetry.APID, packets, missing int) {
		s := sources[apid]
		sources[apid] = tmout.Source{APID: uint16(apid), Content: apid.Content(), Packets: s.Packets + packets, Missing: s.Missing + missing}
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
			if len(page.Errors) < errorsOnPage {
				page.Errors = append(page.Errors, err.Error())
			}
			o.OnError(err)
		},
	})
	if _, err := io.Copy(d, r); err != nil {
		return page, err
	}
	err := d.Close()
	page.Summary, page.Sections = summarise(name, d.Totals()), plots.sections()
	for _, apid := range slices.Sorted(maps.Keys(sources)) {
		page.Summary.Sources = append(page.Summary.Sources, sources[apid])
	}
	return page, err
}

func summarise(name string, t telemetry.Totals) tmout.Summary {
	s := tmout.Summary{File: name, Damaged: t.Errors > 0 || t.ParityBlocks > 0}
	always := func(what string, n int) { s.Counts = append(s.Counts, tmout.Count{Name: what, Value: int64(n)}) }
	ifAny := func(what string, n int64) {
		if n > 0 {
			s.Counts = append(s.Counts, tmout.Count{Name: what, Value: n})
		}
	}
	always("packets", t.Packets)
	ifAny("packets of other APIDs, passed over", int64(t.OtherPackets))
	always("housekeeping replies", t.Replies)
	always("cycles", t.Cycles)
	always("SE", t.Singles)
	always("ME", t.Multiples)
	always("PE", t.PSDEvents)
	always("curves", t.Curves)
	always("spectra", t.Spectra)
	always("gaps", t.Gaps)
	ifAny("packets missing in the gaps", int64(t.MissingPackets))
	ifAny("bytes skipped, of no whole cycle or spectrum", t.SkippedBytes)
	ifAny("ME sub-blocks not decodable: reduced on board (pattern D48C)", int64(t.ReducedBlocks))
	ifAny("sub-blocks cut on board", int64(t.PartialBlocks))
	ifAny("sub-blocks with the parity flag; their events may be altered or lost", int64(t.ParityBlocks))
	ifAny("bytes in no sound packet", t.DamagedBytes)
	always("errors", t.Errors)
	return s
}
