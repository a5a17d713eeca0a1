package refmodel_test

import (
	"slices"

	"example.com/egse/lsl"
)

var profile = lsl.DefaultProfile()

// outcome is what the links show of a run.
type outcome struct {
	packets map[int][]uint16 // By frame.
	seconds map[int]second
}

type second struct {
	lsl.Counters
	status lsl.Status
}

// model is the ASIC, with as much of the software as gathers its status.
type model struct {
	lsl.Config
	situations
	now   clock
	frame int

	frontEnd     *frontEnd
	below, above gate
	shieldIsWide bool
	previous     signals

	open      *object
	queue     []*object
	receivers receivers
	collector collector
	halted    bool // By a reset or a P-PA event. The front end, the counters and the receivers go on.

	tables       [tableCount][]uint16
	spectra      [detectors][]uint16
	nextSpectrum int
	transfer     []uint16 // This frame's, once the swap has come.

	counters lsl.Counters
	status   lsl.Status // Of this frame.
}

// runModel plays a trial up to the end of lastFrame.
func runModel(t trial, lastFrame int) (outcome, situations) {
	reached := situations{}
	m := &model{
		Config:     t.config,
		frontEnd:   newFrontEnd(&t.config, t.pulses, reached),
		below:      gate{extension: max(int(t.config.XtndGateBelow)-1, 0)},
		above:      gate{extension: max(4*int(t.config.XtndGateAbove)-1, 0)},
		receivers:  newReceivers(&t.config, t.pulses),
		situations: reached,
	}
	m.halted = m.pathInReset() || m.RstFrontTFrame
	out := outcome{map[int][]uint16{}, map[int]second{}}
	var gathered lsl.Status
	lagging, laggingFailed := lsl.WarnRunProgr|lsl.WarnHslClkOp|lsl.AlrtSmNRun, false
	for m.frame = firstFrame; m.frame <= lastFrame; m.frame++ {
		// The software reads each frame's status during the next.
		place := (m.frame - firstFrame) % framesPerSecond
		gathered |= lagging | lsl.Status(oneIf(laggingFailed))*lsl.WarnHslErrTF1<<place

		transfer, halted := m.playFrame()
		lagging, laggingFailed = m.status, transfer == nil || halted
		if out.packets[m.frame] = transfer; transfer == nil {
			out.packets[m.frame] = slices.Repeat([]uint16{idleLine}, int(m.HslXferLength))
		}
		if place == framesPerSecond-1 {
			out.seconds[(m.frame-place)/framesPerSecond] = second{m.readOutCounters(), gathered | lsl.NormalStatus}
			gathered = 0
		}
	}
	return out, reached
}

// tooLate is the clocks at a frame's end in which a swap or a stall counts for the next frame's transfer.
const tooLate = 1029

// playFrame gives the frame's transfer, and whether the ASIC had halted in time to spoil it.
func (m *model) playFrame() (transfer []uint16, halted bool) {
	m.status, m.now = 0, frameStart(m.frame)
	m.playUntil(frameStart(m.frame+1) - tooLate)
	missed := m.transfer == nil && !m.halted
	if missed {
		m.send([tableCount][]uint16{})
	}
	transfer, halted, m.transfer = m.transfer, m.halted, nil
	m.playUntil(frameStart(m.frame + 1))
	if m.pathInReset() || m.RstRcveSerial {
		m.raise(lsl.AlrtSmNRun, machineReset)
	}
	if m.RstFrontTFrame {
		m.raise(lsl.WarnRunProgr|lsl.Note8HzProgr, frameReset)
	}
	if missed {
		m.raise(lsl.Note8HzProgr, swapMissed)
	}
	return transfer, halted
}

func (m *model) playUntil(end clock) {
	for ; m.now < end; m.now = m.nextBusyClock() {
		m.step()
	}
}

// pathInReset tells whether a state machine that events must pass through is in reset.
func (m *model) pathInReset() bool {
	return m.RstAssoSm || m.RstPobjSm || m.RstRcveSm || m.RstAcqSm || m.RstDialSm
}

// step is one clock. The order of its parts settles what happens first within the clock.
func (m *model) step() {
	m.receive()
	if !m.halted && m.now == frameStart(m.frame) {
		m.passBoundary()
	}
	if !m.halted {
		m.closeExpiredObject()
	}
	if m.frontBusy(m.now) {
		s := m.align()
		m.count(s)
		if !m.halted {
			m.associate(s)
		}
		m.previous = s
	}
	if !m.halted {
		m.collect()
	}
}

func (m *model) frontBusy(at clock) bool { return m.previous.gate() || m.frontEnd.wakesAt(at) <= at }

// nextBusyClock jumps over clocks on which everything is idle.
func (m *model) nextBusyClock() clock {
	next := m.now + 1
	if !m.halted && (m.open != nil || len(m.queue) > 0) || m.frontBusy(next) {
		return next
	}
	return min(m.frontEnd.wakesAt(next), m.receivers.wakesAt())
}

func (m *model) raise(status lsl.Status, cause situation) {
	m.status |= status
	m.reach(cause)
}
