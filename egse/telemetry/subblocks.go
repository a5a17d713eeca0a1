package telemetry

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// cycleReader holds the memory that reading cycles reuses.
type cycleReader struct {
	cycle  Cycle
	events [eventBlocks]hsl.Decoder
}

// readCycle leaves out a damaged sub-block, and keeps the others.
func (f *photonFlow) readCycle(obt OBT, blocks *[subBlocks]subBlock) {
	d := f.decoder
	c := &d.cycles.cycle
	*c = Cycle{OBT: obt, Mode: f.mode, Curves: c.Curves[:0]}
	c.Singles = f.readEvents(c, hsl.SE, blocks[hsl.SE]).Singles
	c.Multiples = f.readEvents(c, hsl.ME, blocks[hsl.ME]).Multiples
	c.PSDEvents = f.readEvents(c, hsl.PE, blocks[hsl.PE]).PSDEvents
	for words := range slices.Chunk(blocks[curveBlock].body, curveWords) {
		if curve := curveAt(words); curve.Correlated && curve.Detector >= lsl.Detectors {
			d.failInPacket("a curve of the cycle at OBT $%012X names detector %d; they end at 18", obt, curve.Detector)
		} else {
			c.Curves = append(c.Curves, curve)
		}
	}
	d.totals.Cycles++
	d.totals.Singles += len(c.Singles)
	d.totals.Multiples += len(c.Multiples)
	d.totals.PSDEvents += len(c.PSDEvents)
	d.totals.Curves += len(c.Curves)
	if d.handler.OnCycle != nil {
		d.handler.OnCycle(c)
	}
}

func (f *photonFlow) readEvents(c *Cycle, kind hsl.Kind, b subBlock) (events hsl.Packet) {
	d := f.decoder
	if b.trailer == 0 || b.trailer == notSent && !f.mode.sends(kind) {
		return events
	}
	flags := Flags{Partial: b.trailer&partialFlag != 0, Parity: b.trailer&parityFlag != 0}
	c.Flags[kind] = flags
	if flags.Partial || len(b.body) == hsl.MaxBlock {
		d.totals.PartialBlocks++
	}
	if flags.Parity {
		d.totals.ParityBlocks++
	}
	if kind != hsl.ME || f.format != reducedFormat {
		p, err := d.cycles.events[kind].DecodeBlock(hsl.Block{Kind: kind, Partial: flags.Partial}, b.body)
		if err == nil {
			return *p
		}
		if kind != hsl.ME || f.format == plainFormat {
			d.failInPacket("the %v sub-block of the cycle at OBT $%012X: %w", kind, c.OBT, err)
			return events
		}
		// No pattern has come yet, and the CRC is right: reduction is the likely cause.
		f.format = reducedFormat
	}
	if c.ReducedWords = len(b.body); c.ReducedWords > 0 {
		d.totals.ReducedBlocks++
	}
	return events
}
