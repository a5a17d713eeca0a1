package refmodel

import "math/bits"

// Corner is a set of corner cases.
type Corner uint64

const (
	singleStored Corner = 1 << iota
	multipleStored
	pairStored
	purePSDStored
	demotedStored
	multipleWithPSD
	multipleWithTwoPSDs
	channelTwice
	longCascade
	fullCascade
	tagsTogether
	justJoined
	justParted
	vetoedObject
	partlyGated
	vetoedByPSDAlone
	psdTagInGate
	saturatingTag
	narrowShield
	wideShield
	classesOverlap
	sameClassOverlaps
	missingWord
	droppedWord
	strayWordTaken
	timedOutInPE
	timedOutInSpectrum
	timedOutID
	forcedPE
	wrongAddress
	timingPE
	lowResolutionPE
	gateLabelInPE
	deadGateUnseen
	timedOutTimingID
	crowded
	overfilled
	vetoedByOverflow
)

var cornerNames = [...]string{
	"an SE", "an ME", "a PE", "a pure PSD event", "a demoted PE", "an ME with a PSD element", "an ME with two PSD elements",
	"an ME with one channel twice", "an ME of 10 elements or more", "an ME of 31 elements",
	"tags too close for their order to be known", "tags just inside the window", "tags just outside the window",
	"a vetoed object", "an object that is partly inside the gate", "an object vetoed by its PSD tag alone",
	"a PSD tag inside the gate", "a saturating tag", "an ACS pulse below the threshold", "an ACS pulse above the threshold",
	"gates of both classes that overlap", "gates of one class that overlap", "a word that times out",
	"a late word that is dropped", "a late word that another tag takes", "a timed-out energy in a PE",
	"a timed-out energy in a spectrum", "a timed-out id in a PE", "a PE without the processed flag",
	"a PE whose id names another detector", "a PE in the timing format", "a PE's ΔT in low resolution",
	"a PE with the gate's label $0E8", "a gate in the dead time while AcMode is not AcOn",
	"a timed-out id in the timing format", "17 tags or more at one instant", "an object of more than 31 tags",
	"an object vetoed by a tag past its 31st alone",
}

// AllCorners is every corner case that a prediction can note.
const AllCorners Corner = 1<<len(cornerNames) - 1

// Names words each case in the set.
func (c Corner) Names() (names []string) {
	for ; c != 0; c &= c - 1 {
		names = append(names, cornerNames[bits.TrailingZeros64(uint64(c))])
	}
	return names
}

func (p *Prediction) note(corner Corner, reached bool) {
	if reached {
		p.Corners |= corner
	}
}
