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
)

// oneFullBlock is a packet length that holds one full block beside all the empty ones.
const oneFullBlock = 8400

// background is what a memory test lays over its numbered words. Between them, the three give each bit of a cell
// both values, and part each bit from its neighbours. A word and its inverse alone would hide two swapped bits.
type background struct {
	wordMask hsl.Word
	// channels take turns. Their numbers do for a label's five detector bits what the mask does for a word.
	channels [6]lsl.Detector
}

var (
	plainCells     = background{0x0000, [...]lsl.Detector{13, 14, 15, 16, 17, 18}}
	invertedCells  = background{0xFFFF, [...]lsl.Detector{18, 17, 16, 15, 14, 13}}
	chequeredCells = background{0x5555, [...]lsl.Detector{9, 11, 5, 10, 4, 6}}
)

// tablePass is one filling of an event table.
type tablePass struct {
	background
	// firstTime is the first event's time, if the rest then fit the frame. Times cannot be inverted, since they rise.
	// But three starts a third of 1024 apart give both values to each of a cell's ten lower time bits.
	firstTime hsl.Time
	// leadingTriples is how many MEs of three tags come first. They shift the rest, so that a cell that held
	// a label or a ΔT in one pass holds an energy in another.
	leadingTriples int
}

var tablePasses = []tablePass{
	{plainCells, 10, 0}, {invertedCells, 10 + 341, 0}, {chequeredCells, 10 + 85, 0},
	{plainCells, 10 + 682, 1}, {invertedCells, lastTime, 1}, {chequeredCells, 10 + 598, 1},
	{plainCells, 10 + 170, 3}, {invertedCells, 10 + 511, 3}, {chequeredCells, 10 + 300, 3},
}

// triplesInTable is how many MEs of three tags make the ME table 8191 words long. One word more would mark it as cut.
const triplesInTable = 3

// objects fills one table with whole events.
func (p tablePass) objects(kind hsl.Kind, wordTime time.Duration) []sentObject {
	const tagPeriod, tripleWords = 6400 * ns, meWords + 2
	count := hsl.MaxBlock / wordsPerEvent[kind]
	if kind == hsl.ME {
		count = triplesInTable + (hsl.MaxBlock-triplesInTable*tripleWords)/meWords
	}

	objects := make([]sentObject, count)
	var at time.Duration
	tags := 0
	for i := range objects {
		o := &objects[i]
		o.at, o.block = at, blockOfKind[kind]
		for range p.tagsIn(kind, i, count) {
			o.add(p.channels[tags%len(p.channels)], energy(tags)^p.wordMask)
			tags++
			at += tagPeriod
		}
		if kind == hsl.PE {
			o.add(hsl.PSD, ^energy(i)^p.wordMask)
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
