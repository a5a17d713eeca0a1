package dfee

import (
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// seam is a place in the model where a build can alter what passes. The sound build leaves all empty.
type seam[T any] []func(*T)

func (s *seam[T]) add(alter func(*T)) { *s = append(*s, alter) }

func (s seam[T]) pass(v *T) {
	for _, alter := range s {
		alter(v)
	}
}

// build is how one unit was made. The model reads its constants and seams from here,
// and never asks whether there is a fault or a variant: each is a build that differs from the sound one.
type build struct {
	Options

	deglitch                                  lsl.Clocks
	thresholdOffset, belowOffset, aboveOffset lsl.Clocks
	windowOffset, tmissOffset, dropPeriods    lsl.Clocks
	elementTime                               lsl.Clocks // To store one element.
	maxElements, queueDepth, receiverDepth    int
	tableSize, spectrumSize                   int
	boundaryQueues                            bool // A frame boundary needs room in the queue.
	sendsWithoutSwap                          bool // A frame with no buffer swap still has a packet.
	keepsSecond                               bool // A new run starts with the last run's housekeeping.
	oneWordReceivers                          bool // A receiver that holds a word ignores its line.

	packetsNeeded               int
	survivesReading             lsl.Status
	powerOnConfig               lsl.Config
	addressLines                lsl.Address
	ramTest, codeTest, asicTest testSection

	// A command's bytes have come; it has been parsed and checked; it has been carried out.
	commandIn, commandJudged, replyOut seam[transaction]
	// What the ASIC's registers hold, which the software can see; and what its logic makes of them.
	registersLoaded, registersDecoded seam[lsl.Config]

	frameIn         seam[frameInput]
	asicStarted     seam[asic]
	objectCollected seam[asic] // The object at the head of the queue has its words.
	beforeSwap      seam[asic]
	packetOut       seam[asic]
	errorsJudged    seam[errorVerdict]
	secondPublished seam[software]

	selfTestBegun, modeChanged seam[software]
	commandDue                 seam[transaction] // Its verdict is final, and it is about to be carried out.
	transferBegun              seam[software]
	transferJudged             seam[software]
	edgeReached                seam[asic]
	boundaryCrossed            seam[asic]
	advancing                  seam[asic]
	tagTaken, tagLeftOut       seam[asic]
	multipleBuilt              seam[asic]
	objectStored               seam[asic]
	buffersSwapping            seam[asic]

	// Each of these is nil in the sound build.
	hasRoom       func(a *asic, closed *object) bool
	deadTimeAdded func(a *asic, d lsl.Detector, from, to lsl.Clocks)
	idlePacket    func(in *frameInput, words int) []byte // What the HSL carries outside a run.
}

func soundBuild(o Options) *build {
	return &build{
		Options:  o,
		deglitch: 3, thresholdOffset: 2, belowOffset: -1, aboveOffset: -1, dropPeriods: 2, elementTime: 4,
		maxElements: hsl.MaxElements, queueDepth: 64, receiverDepth: 64, tableSize: hsl.MaxBlock, spectrumSize: hsl.MaxBlock,
		boundaryQueues: true, sendsWithoutSwap: true,
		packetsNeeded: len(lsl.ConfigBlocks()), addressLines: 0xFFFF,
		ramTest:  testSection{time: 1500 * time.Millisecond},
		codeTest: testSection{time: time.Second},
		asicTest: testSection{time: 3 * time.Second},
	}
}
