package refmodel_test

// situation is something that the random trials must bring about, or their agreement shows little.
type situation string

const (
	gatesOverlap         situation = "below and above gates overlap"
	counterSaturated     situation = "a counter saturates"
	tagOnFrameEdge       situation = "an object opens on a frame's first clock"
	objectSpansFrames    situation = "an object spans a frame boundary"
	objectSpansSeconds   situation = "an object spans a second boundary"
	backlogAtBoundary    situation = "a backlog delays the swap"
	swapMissed           situation = "a backlog delays the swap for a whole frame"
	tablesOvertaken      situation = "events are lost to a second swap in one frame"
	lostObjectAtBoundary situation = "a lost object spans a frame boundary"
	boundaryLost         situation = "a frame boundary finds the queue full"
	itemOverflow         situation = "an object overflows"
	queueOverflow        situation = "the queue overflows"
	stall                situation = "a P-PA event"
	timeOut              situation = "a tag times out"
	wordOnDeadline       situation = "a word arrives on its deadline"
	strayWordTaken       situation = "a tag takes an older word"
	wordExpired          situation = "a word is dropped for its age"
	wordPushedOut        situation = "a word is dropped for later ones"
	objectVetoed         situation = "an object is vetoed"
	singleStored         situation = "an SE is stored"
	multipleStored       situation = "an ME is stored"
	purePSDStored        situation = "a pure PSD event is stored"
	pairStored           situation = "a PE is stored"
	demotedStored        situation = "a demoted PE is stored"
	addressMismatch      situation = "a PE's detectors differ"
	higherDetectorFirst  situation = "an ME's first ΔT is 1"
	lowerDetectorFirst   situation = "an ME's first ΔT is 3"
	fakeTagsAdjacent     situation = "an ME opens with two PSD elements at a ΔT of 1"
	wordsOnOneClock      situation = "two words reach a line on one clock"
	overdueWordTaken     situation = "a word that came after its deadline is taken"
	seOverflow           situation = "the SE table overflows"
	meOverflow           situation = "the ME table overflows"
	peOverflow           situation = "the PE table overflows"
	spectrumOverflow     situation = "a spectrum overflows"
	sePartial            situation = "an SE block is partial"
	mePartial            situation = "an ME block is partial"
	pePartial            situation = "a PE block is partial"
	spectrumPartial      situation = "an SP block is partial"
	tableLeftOut         situation = "no word of a table is sent"
	machineReset         situation = "a state machine is in reset"
	frameReset           situation = "the frame unit is in reset"
	glitchIgnored        situation = "the filter removes a pulse"
	gapBridged           situation = "the filter bridges a gap"
	pulsesOverlap        situation = "pulses overlap on a line"
	lowResolution        situation = "an event is stored in low resolution"
	timingFormat         situation = "a PE is in the timing format"
)

var (
	routeModes = [...]situation{"an event is stored under NoRouting", "an event is stored under RouteSat",
		"an event is stored under RouteAcLeft", "an event is stored under RouteAcBoth"}
	acModes = [...]situation{"an event is stored under AcOff", "an event is stored under AcOn",
		"an event is stored under AcInverted", "an event is stored under AcForced"}
	speModes = [...]situation{"an event is stored under SpeNone", "an event is stored under SpeVetoedOnly",
		"an event is stored under SpeSENonVetoedOnly", "an event is stored under SpeAll"}
)

func allSituations() []situation {
	all := []situation{
		gatesOverlap, counterSaturated, tagOnFrameEdge, objectSpansFrames, objectSpansSeconds, backlogAtBoundary,
		swapMissed, tablesOvertaken, lostObjectAtBoundary, itemOverflow, queueOverflow, stall, timeOut, wordOnDeadline, strayWordTaken,
		wordExpired, wordPushedOut, objectVetoed, singleStored, multipleStored, purePSDStored, pairStored,
		demotedStored, addressMismatch, higherDetectorFirst, lowerDetectorFirst, seOverflow, meOverflow, peOverflow,
		spectrumOverflow, sePartial, mePartial, pePartial, spectrumPartial, tableLeftOut, machineReset, frameReset,
		glitchIgnored, gapBridged, pulsesOverlap, lowResolution, timingFormat,
		fakeTagsAdjacent, wordsOnOneClock, overdueWordTaken, boundaryLost,
	}
	return append(append(append(all, routeModes[:]...), acModes[:]...), speModes[:]...)
}

type situations map[situation]bool

func (reached situations) reach(s situation) { reached[s] = true }

func (reached situations) reachIf(condition bool, s situation) {
	if condition {
		reached.reach(s)
	}
}

// reachSettings notes the modes under which an event was stored, since a mode with no events tests nothing.
func (m *model) reachSettings() {
	m.reach(routeModes[m.RouteMode])
	m.reach(acModes[m.AcMode])
	m.reach(speModes[m.SpeStorageMode])
	m.reachIf(m.LowResMode, lowResolution)
}
