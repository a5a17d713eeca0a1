package suites

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// oneFullBlock is a packet length that holds one full block beside all the empty ones.
const oneFullBlock = 8400

// tablePass is one filling of an event table.
type tablePass struct {
	inverse bool
	// firstTime is the first event's time, if the rest then fit the frame. Times cannot be inverted, since they rise.
	// But three starts a third of 1024 apart give both values to each of a cell's ten lower time bits.
	firstTime hsl.Time
	// leadingTriples is how many MEs of three tags come first. They shift the rest, so that a cell that held
	// a label or a ΔT in one pass holds an energy in another.
	leadingTriples int
}

var tablePasses = []tablePass{
	{false, 10, 0}, {true, 10 + 341, 0},
	{false, 10 + 682, 1}, {true, lastTime, 1},
	{false, 10 + 170, 3}, {true, 10 + 511, 3},
}

// triplesInTable is how many MEs of three tags make the ME table 8191 words long. One word more would mark it as cut.
const triplesInTable = 3

// objects fills one table with whole events.
func (p tablePass) objects(kind hsl.Kind, wordTime time.Duration) []sentObject {
	// The detectors from 13 to 18 are each other's inverses in five bits.
	const firstChannel, channels, channelBits = 13, 6, 0x1F
	const tagPeriod, tripleWords = 6400 * ns, meWords + 2
	count := hsl.MaxBlock / wordsPerEvent[kind]
	if kind == hsl.ME {
		count = triplesInTable + (hsl.MaxBlock-triplesInTable*tripleWords)/meWords
	}
	var wordMask hsl.Word
	var channelMask lsl.Detector
	if p.inverse {
		wordMask, channelMask = ^wordMask, channelBits
	}

	objects := make([]sentObject, count)
	var at time.Duration
	tags := 0
	for i := range objects {
		o := &objects[i]
		o.at, o.block = at, blockOfKind[kind]
		for range p.tagsIn(kind, i, count) {
			o.add(lsl.Detector(firstChannel+tags%channels)^channelMask, energy(tags)^wordMask)
			tags++
			at += tagPeriod
		}
		if kind == hsl.PE {
			o.add(hsl.PSD, ^energy(i)^wordMask)
			at += max(tagPeriod, wordTime+us-tagPeriod)
		}
	}
	// An event at the edge of its unit may have either time. The last passes move it by half a unit.
	oddPart := time.Duration(p.leadingTriples) * 17 * us
	start := min(p.firstTime.Duration()+oddPart, lsl.FramePeriod-ms/2-at)
	for i := range objects {
		objects[i].at += start
	}
	return objects
}

var blockOfKind = [hsl.SP]destination{hsl.SE: seBlock, hsl.ME: meBlock, hsl.PE: peBlock}

// tagsIn is the AFEE tags in the i-th of a table's events.
func (p tablePass) tagsIn(kind hsl.Kind, i, events int) int {
	switch {
	case kind != hsl.ME:
		return 1
	case i < p.leadingTriples || i >= events-(triplesInTable-p.leadingTriples):
		return 3
	default:
		return 2
	}
}

func cellSpecs() {
	It("keeps a pattern and its inverse in every cell of both buffers of each event table",
		Verifies("HSL-07"), Needs(Pulsing), With(func(dfee *DFEE) {
			const buffers = 2
			dfee.Step("filling each table %d times in even frames and as often in odd ones", len(tablePasses))
			var sent [][]sentObject
			var cases []string
			for kind := range hsl.SP {
				for i, pass := range tablePasses {
					objects := pass.objects(kind, dfee.Profile().Words.WordTime())
					for buffer := range buffers {
						sent = append(sent, objects)
						cases = append(cases, fmt.Sprintf("%v table, buffer %d, pass %d", kind, buffer, i+1))
					}
				}
			}
			config := configured(wideWindow)
			config.HslXferLength, config.EvtForceProcPE = oneFullBlock, true
			seen := dfee.Acquire(Run{Config: config, Script: scriptOf(sent)})

			allowForOverflow(dfee, seen)
			misstoredFrames(sent, seen).Measure("full tables with a wrong word").To(BeZero())
			coverage := evidence.NewCoverage("fillings of the event tables", cases...)
			for frame, name := range cases {
				if EventsOf(seen.Events(frame, frame+1)).Count() == len(sent[frame]) {
					coverage.Reach(name)
				}
			}
			campaign.Current().Cover(coverage)
		}))
}

// fillSpectra sends each spectrum buffer its fill of numbered energies, and later their inverses.
func fillSpectra(dfee *DFEE) {
	dfee.Step("sending each channel in turn %d energies, within a frame if the bit rate allows, "+
		"and then their inverses", hsl.MaxBlock)
	words := numberedEnergies(hsl.MaxBlock)
	for _, w := range words[:hsl.MaxBlock] {
		words = append(words, ^w)
	}
	source := &spectrumFiller{period: spectrumPeriod(dfee), words: words}
	config := configured(spectraAlone)
	config.HslXferLength = oneFullBlock
	seconds := (source.frames() + frames - 1) / frames
	seen := dfee.Acquire(Run{Config: config, Source: source, Seconds: seconds})

	allowForOverflow(dfee, seen)
	for _, spectrum := range seen.All().Spectra {
		AsDue("the spectrum holds a pattern and then its inverse", CompareSpectrum(spectrum, words)).
			On(spectrum.Detector).To(BeSet())
	}
}

// spectrumFiller plays its words into the channels, a buffer's fill at a time and one channel after another.
type spectrumFiller struct {
	period time.Duration
	words  []hsl.Word
	frame  int
}

func (f *spectrumFiller) perFrame() int      { return int((lsl.FramePeriod - 2*ms) / f.period) }
func (f *spectrumFiller) framesPerFill() int { return (hsl.MaxBlock-1)/f.perFrame() + 1 }
func (f *spectrumFiller) frames() int {
	return len(f.words) / hsl.MaxBlock * lsl.Detectors * f.framesPerFill()
}

func (f *spectrumFiller) Recipe() string { return fmt.Sprint("spectrum fills v1 every ", f.period) }

func (f *spectrumFiller) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	if f.frame == f.frames() {
		return dst, nil
	}
	fill, first := f.frame/f.framesPerFill(), f.frame%f.framesPerFill()*f.perFrame()
	f.frame++
	words := f.words[fill/lsl.Detectors*hsl.MaxBlock:][first:min(first+f.perFrame(), hsl.MaxBlock)]
	for i, w := range words {
		dst = append(dst, briefTag(nth(fill), w).After(ms+time.Duration(i)*f.period))
	}
	return dst, nil
}
