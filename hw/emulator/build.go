package emulator

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// build is how one unit was made. The model reads its constants and seams from here,
// and never asks whether there is a fault: a fault is a build that differs from the sound one.
type build struct {
	Options

	deglitch                                  lsl.Clocks
	thresholdOffset, belowOffset, aboveOffset lsl.Clocks
	windowOffset, tmissOffset, dropPeriods    lsl.Clocks
	maxElements, queueDepth                   int
	tableSize, spectrumSize                   int

	packetsNeeded, alertOffset                    int
	survivesReading                               lsl.Status
	ramTestResult, codeTestResult, asicTestResult lsl.Status

	// loadRegisters gives the configuration that the ASIC acts on.
	loadRegisters func(lsl.Config) lsl.Config
	// alterSecond sees each second's housekeeping before it is published.
	alterSecond func(*lsl.Second)
}

func soundBuild(o Options) *build {
	return &build{
		Options:  o,
		deglitch: 3, thresholdOffset: 2, belowOffset: -1, aboveOffset: -1, dropPeriods: 2,
		maxElements: hsl.MaxElements, queueDepth: 64, tableSize: hsl.MaxBlock, spectrumSize: hsl.MaxBlock,
		packetsNeeded: len(lsl.ConfigBlocks()),
		loadRegisters: func(c lsl.Config) lsl.Config { return c },
		alterSecond:   func(*lsl.Second) {},
	}
}
