package dfee

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// output holds the event tables and the spectra, and turns them into packets.
// The packet is built at the buffer swap, so it stands for the second buffer.
type output struct {
	encoder *hsl.Encoder
	length  int
	tables  [hsl.SP][]hsl.Word
	altered [hsl.SP]bool // The table fails its parity check.
	spectra [lsl.Detectors][]hsl.Word
	resume  lsl.Detector

	requested bool   // The DPE clocks the link in this frame.
	swapped   bool   // The buffers have swapped in this frame.
	packet    []byte // This frame's, or nil.

	used        int          // The words of the packet so far, had every block fitted.
	eventsDue   seam[output] // The event blocks are about to start.
	spectrumDue seam[output] // An SP block is about to start.
	closed      bool         // No more SP blocks go into this packet.
}

// eventBuffer is a set of event tables that is not being filled.
type eventBuffer struct {
	tables  [hsl.SP][]hsl.Word
	altered [hsl.SP]bool
}

func (o *output) exchange(b *eventBuffer) {
	o.tables, b.tables = b.tables, o.tables
	o.altered, b.altered = b.altered, o.altered
}

func newOutput(b *build, c *lsl.Config) output {
	return output{encoder: hsl.NewEncoder(b.Profile), length: int(c.HslXferLength)}
}

func (o *output) beginFrame(requested bool) { o.requested, o.swapped, o.packet = requested, false, nil }

// sends tells whether a swap now would make this frame's packet.
func (o *output) sends() bool { return o.requested && !o.swapped }

func (o *output) swap() (status lsl.Status) {
	if o.sends() {
		o.encoder.Begin(o.length)
		complete := o.sendEvents()
		if !o.sendSpectra() || !complete {
			status = lsl.NoteDialPrtl
		}
		if slices.Contains(o.altered[:], true) {
			status |= lsl.WarnDialPrty
		}
		o.packet = o.encoder.Finish()
	}
	o.swapped = true
	for kind := range o.tables {
		o.tables[kind], o.altered[kind] = o.tables[kind][:0], false
	}
	return status
}

func (o *output) sendEvents() (complete bool) {
	complete = true
	o.used, o.closed = 0, false
	o.eventsDue.pass(o)
	for kind, table := range o.tables {
		sent, _ := o.encoder.Add(hsl.Block{Kind: hsl.Kind(kind), ParityError: o.altered[kind]}, table)
		complete = complete && sent == len(table)
		o.used += hsl.BlockOverhead + sent
	}
	return complete
}

func (o *output) sendSpectra() (complete bool) {
	for range lsl.Detectors {
		if o.spectrumDue.pass(o); o.closed {
			return o.drained()
		}
		buffer := &o.spectra[o.resume]
		sent, fitted := o.encoder.Add(hsl.Block{Kind: hsl.SP, Detector: o.resume}, *buffer)
		if *buffer = slices.Delete(*buffer, 0, sent); !fitted || len(*buffer) > 0 {
			return o.drained()
		}
		o.used += hsl.BlockOverhead + sent
		o.resume = (o.resume + 1) % lsl.Detectors
	}
	return true
}

func (o *output) drained() bool {
	return !slices.ContainsFunc(o.spectra[:], func(words []hsl.Word) bool { return len(words) > 0 })
}

func (o *output) clear() {
	o.tables, o.spectra = [hsl.SP][]hsl.Word{}, [lsl.Detectors][]hsl.Word{}
}
