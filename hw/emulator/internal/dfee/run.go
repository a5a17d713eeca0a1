package dfee

import (
	"math/bits"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// idleStatus is what the software reads from an ASIC that is not running.
const idleStatus = lsl.WarnRunProgr | lsl.WarnHslClkOp | lsl.AlrtSmNRun

// run is the software's state in OPER or DIAG.
type run struct {
	asic      *asic
	registers lsl.Config // As the software reads them from the ASIC.
	frame     int64      // Edges since the run's first; negative before it.
	status    lsl.Status
	clocks    [lsl.FramesPerSecond]uint32
	words     int        // How many the DPE clocks in this frame.
	transfer  lsl.Status // What the last frame's transfer left to report.
	failed    bool       // Whether it was an HSL error.
}

// frame is 125 ms of the unit's life. It returns the HSL packet, or nil if the line stays idle.
func (s *software) frame(in *inputs, edge bool, pulses []stimulus.Pulse, words int) []byte {
	s.edgeSeen = s.edgeSeen || edge
	r := s.run
	if r == nil {
		if edge && s.mode == lsl.Conf {
			s.gathered |= idleStatus
		}
		return nil
	}
	if edge {
		r.frame++
	}
	if r.frame < 0 {
		return nil
	}
	if r.asic == nil {
		r.registers = s.config
		s.registersLoaded.pass(&r.registers)
		r.asic, r.transfer = startASIC(s.build, r.registers, in.edge), idleStatus
	}

	a := r.asic
	a.output.beginFrame(words > 0)
	r.words = words
	s.transferBegun.pass(s)
	slot := r.frame % lsl.FramesPerSecond
	before := a.frame(in, edge, slot == 0, pulses)
	if edge && a.output.sends() && a.working() && s.sendsWithoutSwap {
		a.send(eventBuffer{})
	}
	stalled := a.stalled
	if edge {
		s.interrupt(slot, before)
	}
	r.failed = words != a.output.length || a.output.packet == nil || stalled && !a.held
	r.transfer = 0
	if words == 0 {
		r.transfer |= lsl.WarnHslClkOp
	}
	if edge && !a.output.swapped && a.working() {
		r.transfer |= lsl.Note8HzProgr
	}
	s.transferJudged.pass(s)
	return a.output.packet
}

// interrupt is the 8 Hz task. It reads the frame before, so a second's status is one frame early.
func (s *software) interrupt(slot int64, before frozen) {
	r := s.run
	r.clocks[(slot+lsl.FramesPerSecond-1)%lsl.FramesPerSecond] = uint32(min(before.clocks, 1<<24))
	if slot == 0 && r.frame > 0 {
		second := lsl.Second{NSecFromStart: uint16(r.frame / lsl.FramesPerSecond), Status: r.status | lsl.NormalStatus, Counters: before.counters}
		second.TimeClkMonTF = r.clocks
		s.second = lsl.Housekeeping{Config: r.registers, Second: second}
		s.secondPublished.pass(s)
		s.gathered |= s.second.Second.Status
		r.status = 0
	}
	r.status |= before.status | r.transfer
	if r.failed {
		r.status |= lsl.WarnHslErrTF1 << slot
	}
	if r.registers != s.config {
		r.status |= lsl.AlrtCoherCfg
	}
	if slot == lsl.FramesPerSecond-1 {
		s.judgeErrors()
	}
}

// errorVerdict is what the software decides from a second's HSL errors.
type errorVerdict struct {
	*software
	errors       uint8
	alert, reset bool
}

func (s *software) judgeErrors() {
	r := s.run
	v := errorVerdict{software: s}
	v.decide(uint8(bits.OnesCount8(r.status.HslErrors())))
	s.errorsJudged.pass(&v)
	if v.alert {
		r.status |= lsl.AlrtHslErr
	}
	if v.reset {
		r.status |= lsl.AlrtHslErrAct
		r.asic.reset()
	}
}

func (v *errorVerdict) decide(errors uint8) {
	v.errors = errors
	v.alert = errors >= v.config.NHslErrThrshold
	v.reset = v.config.EnHslErrAct && errors >= v.config.NHslErrActThrshold
}
