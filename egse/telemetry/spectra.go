package telemetry

import (
	"fmt"
	"math"

	"example.com/egse/hsl"
	"example.com/egse/internal/ccsds/rice"
	"example.com/egse/lsl"
)

// The eight tables hold the low range's channels, then part of the high range's.
const (
	lowChannels  = 16000
	firstHigh    = 3282
	highChannels = 15122
	tableCounts  = lowChannels + highChannels - firstHigh
)

var tableSizes = [...]int{4096, 4096, 4096, 832, 4096, 2432, 4096, 4096}

// The head of a detector's spectrum is assumed, since the manual's figure is not available.
// Each detector repeats it, so that a lost packet costs only the spectra that it touches.
var spectrumMarker = [markerWords]hsl.Word{0x5350, 0x4543, 0x5452, 0x554D} // "SPECTRUM"

const (
	pointingAt   = markerWords
	startAt      = pointingAt + 2
	endAt        = startAt + obtWords
	detectorAt   = endAt + obtWords
	lengthAt     = detectorAt + 1
	spectrumHead = lengthAt + 1
)

// Spectra are the spectra of all detectors over one accumulation. The zero value is empty.
type Spectra struct {
	Mode       Mode
	Pointing   uint32
	Start, End OBT
	counts     [lsl.Detectors][tableCounts]uint16
}

func tableIndex(d lsl.Detector, energy hsl.Word, manual bool) (index int, ok bool) {
	channel, high := energy.Channel()
	switch {
	case d >= lsl.Detectors || energy == hsl.TimedOut:
		return 0, false
	case high && !manual:
		return lowChannels + int(channel) - firstHigh, channel >= firstHigh && channel < highChannels
	}
	return int(channel), channel < lowChannels
}

// Add counts a photon, up to 65535 in a channel. In the AFEE's manual mode every photon counts
// as of the low range. It is false for an energy that is outside the tables or timed out.
func (s *Spectra) Add(d lsl.Detector, energy hsl.Word, manual bool) bool {
	i, ok := tableIndex(d, energy, manual)
	if ok && s.counts[d][i] < math.MaxUint16 {
		s.counts[d][i]++
	}
	return ok
}

// Count is the photons in the channel and range of energy.
func (s *Spectra) Count(d lsl.Detector, energy hsl.Word) uint16 {
	if i, ok := tableIndex(d, energy, false); ok {
		return s.counts[d][i]
	}
	return 0
}

func (s *Spectra) append(words []hsl.Word, d lsl.Detector) []hsl.Word {
	words = append(append(words, spectrumMarker[:]...), hsl.Word(s.Pointing>>16), hsl.Word(s.Pointing))
	words = append(s.End.append(s.Start.append(words)), hsl.Word(d), 0)
	start, counts := len(words), s.counts[d][:]
	var coded []byte
	for _, size := range tableSizes {
		var bits int
		coded, bits = rice.Encode(coded[:0], counts[:size])
		if len(coded)%2 != 0 {
			coded = append(coded, 0)
		}
		words = appendWords(append(words, hsl.Word(bits/16), hsl.Word(bits%16)), coded)
		if bits%16 != 0 {
			words[len(words)-1] |= math.MaxUint16 >> (bits % 16)
		}
		counts = counts[size:]
	}
	words[start-1] = hsl.Word(len(words) - start)
	return words
}

// Spectrum is one detector's spectrum, as read.
type Spectrum struct {
	Detector   lsl.Detector
	Pointing   uint32
	Start, End OBT
	// Low and High are the counts of each range, by channel. High is 0 below channel 3282, where it is not sent.
	Low  [lowChannels]uint16
	High [highChannels]uint16
}

// Count is the photons in the channel and range of energy.
func (s *Spectrum) Count(energy hsl.Word) uint16 {
	switch i, ok := tableIndex(s.Detector, energy, false); {
	case !ok:
		return 0
	case i < lowChannels:
		return s.Low[i]
	default:
		return s.High[i-lowChannels+firstHigh]
	}
}

// spectrumReader holds the memory that reading spectra reuses.
type spectrumReader struct {
	spectrum Spectrum
	counts   [tableCounts]uint16
	coded    []byte
}

func (r *spectrumReader) read(words []hsl.Word) (*Spectrum, error) {
	if words[detectorAt] >= lsl.Detectors {
		return nil, fmt.Errorf("a spectrum names detector %d; they end at 18", words[detectorAt])
	}
	s := &r.spectrum
	s.Detector, s.Pointing = lsl.Detector(words[detectorAt]), uint32(words[pointingAt])<<16|uint32(words[pointingAt+1])
	s.Start, s.End = obtAt(words[startAt:]), obtAt(words[endAt:])
	words, counts := words[spectrumHead:], r.counts[:]
	for i, size := range tableSizes {
		used, err := r.readTable(counts[:size], words)
		if err != nil {
			return nil, fmt.Errorf("table %d of detector %d's spectrum: %w", i+1, s.Detector, err)
		}
		words, counts = words[used:], counts[size:]
	}
	if len(words) > 0 {
		return nil, fmt.Errorf("detector %d's spectrum has %d words after its last table", s.Detector, len(words))
	}
	copy(s.Low[:], r.counts[:])
	copy(s.High[firstHigh:], r.counts[lowChannels:])
	return s, nil
}

func (r *spectrumReader) readTable(counts []uint16, words []hsl.Word) (used int, err error) {
	if len(words) < 2 {
		return 0, fmt.Errorf("only %d words are left for it", len(words))
	}
	bits := 16*int(words[0]) + int(words[1])
	if used = 2 + (bits+15)/16; words[1] >= 16 || used > len(words) {
		return 0, fmt.Errorf("it claims %d words and %d bits, with %d words left", words[0], words[1], len(words)-2)
	}
	r.coded = appendBytes(r.coded[:0], words[2:used])
	read, err := rice.Decode(counts, r.coded)
	if err == nil && read != bits {
		err = fmt.Errorf("its code is %d bits long, not the %d that it claims", read, bits)
	}
	return used, err
}
