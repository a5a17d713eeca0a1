package telemetry

import "example.com/egse/hsl"

// spectraFlow cuts the words of one spectra APID into spectra.
type spectraFlow struct {
	decoder *Decoder
	words   []hsl.Word
	locked  bool // The words start with a spectrum or with padding.
}

func (f *spectraFlow) add(data []byte) {
	f.words = appendWords(f.words, data)
	rest := f.words
	for used := f.step(rest); used > 0; used = f.step(rest) {
		rest = rest[used:]
	}
	if len(rest) < len(f.words) {
		f.words = append(f.words[:0], rest...)
	}
}

func (f *spectraFlow) interrupt() {
	f.decoder.skip(len(f.words))
	f.words, f.locked = f.words[:0], false
}

// step gives the words that it used, or 0 if it needs more.
func (f *spectraFlow) step(words []hsl.Word) int {
	d := f.decoder
	switch {
	case f.locked && len(words) > 0 && words[0] == 0:
		return 1
	case len(words) < spectrumHead:
		return 0
	case marker(words) != spectrumMarker:
		if f.locked {
			d.failInPacket("$%04X stands where a spectrum should start", words[0])
		}
		return f.unlock()
	}
	length := spectrumHead + int(words[lengthAt])
	if length > len(words) {
		return 0
	}
	s, err := d.spectra.read(words[:length])
	if err != nil {
		d.failInPacket("%w", err)
		return f.unlock()
	}
	f.locked = true
	d.totals.Spectra++
	if d.handler.OnSpectrum != nil {
		d.handler.OnSpectrum(s)
	}
	return length
}

func (f *spectraFlow) unlock() (used int) {
	f.locked = false
	f.decoder.skip(1)
	return 1
}
