package egse

import (
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Lead is how many frames ahead the box is handed its work, and so how long the host may stall.
const Lead = lsl.FramesPerSecond

// Plan is one run of the unit. The unit settles for two seconds, acquires, and then runs on
// for a second or more, until its status and its spectra are all in.
//
// Frames and seconds count from the first acquired one, so those of the settling are negative.
type Plan struct {
	Config lsl.Config
	// Configured says that the unit is in CONF and holds Config already.
	Configured bool
	// Diagnostic runs in DIAG, which also reads HK $0C to $12 every other second.
	Diagnostic bool
	// StartFrames, if set, takes the place of the profile's start_frames.
	StartFrames int
	Seconds     int
	// Frames, if set, makes the run brief, and takes the place of Seconds. A brief run settles for one second, acquires
	// so many frames, and ends when their packets are in. It reads no housekeeping, since none is valid so early.
	Frames int
	// Stimulus plays during the acquired seconds. It may be nil.
	Stimulus stimulus.Source
	// Transfers gives the words to clock in some frames, in place of HslXferLength. 0 withholds the transfer.
	Transfers map[int]int
	// SummaryPeriod is the seconds between reads of HK $00; 0 is the manual's 8. It is also read, to clear it,
	// when the settling ends, and after the last second.
	SummaryPeriod int
	// Polls are more blocks to read in some frames, from frame -8 on. They go to OnBlock.
	Polls map[int][]lsl.BlockID

	// Each of these may be nil. An error from one ends the run. What they are given is theirs only during the call.
	OnPlay     func(Played) error
	OnTransfer func(Transfer) error
	OnSecond   func(Second) error
	OnBlock    func(frame int, b lsl.Block) error
}

// Played is one frame's pulses, as the box was given them.
type Played struct {
	Frame  int
	Pulses []stimulus.Pulse
	// Crowded counts the words that had to wait for the one before on their line.
	Crowded int
}

// Transfer is one frame's HSL transfer. It carries the events of the frame before.
type Transfer struct {
	Frame    int
	BoxFrame hw.Frame
	Bytes    []byte
	// Packet is nil when Damage is not.
	Packet *hsl.Packet
	Damage error
}

// Second is one second's housekeeping. The status of its last frame is in the next second's.
type Second struct {
	Index int
	lsl.Second
	// Blocks are HK $04 to $0B as they came. One that failed is missing, and its part of the Second is zero.
	Blocks []lsl.Block
}

// Complete tells whether every block came.
func (s Second) Complete() bool { return len(s.Blocks) == len(lsl.ScienceBlocks()) }
