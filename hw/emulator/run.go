package emulator

import (
	"math/bits"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// idleStatus is what the software reads from an ASIC that is not running.
const idleStatus = lsl.WarnRunProgr | lsl.WarnHslClkOp | lsl.AlrtSmNRun

// run is the software's state in OPER or DIAG.
type run struct {
	asic     *asic
	frame    int64 // Edges since the run's first; negative before it.
	status   lsl.Status
	clocks   [lsl.FramesPerSecond]uint32
	transfer lsl.Status // What the last frame's transfer left to report.
	failed   bool       // Whether it was an HSL error.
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
		r.asic, r.transfer = startASIC(s.build, s.loadRegisters(s.config), in.edge), idleStatus
	}

	a := r.asic
	a.output.beginFrame(words > 0)
	slot := r.frame % lsl.FramesPerSecond
	before := a.frame(in, edge, slot == 0, pulses)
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
	return a.output.packet
}

// interrupt is the 8 Hz task. It reads the frame before, so a second's status is one frame early.
func (s *software) interrupt(slot int64, before frozen) {
	r := s.run
	r.clocks[(slot+lsl.FramesPerSecond-1)%lsl.FramesPerSecond] = uint32(min(before.clocks, 1<<24))
	if slot == 0 && r.frame > 0 {
		second := lsl.Second{NSecFromStart: uint16(r.frame / lsl.FramesPerSecond), Status: r.status | lsl.NormalStatus, Counters: before.counters}
		second.TimeClkMonTF = r.clocks
		s.alterSecond(&second)
		s.second = lsl.Housekeeping{Config: r.asic.config, Second: second}
		s.gathered |= second.Status
		r.status = 0
	}
	r.status |= before.status | r.transfer
	if r.failed {
		r.status |= lsl.WarnHslErrTF1 << slot
	}
	if slot < lsl.FramesPerSecond-1 {
		return
	}
	errors := bits.OnesCount8(r.status.HslErrors())
	if errors >= int(s.config.NHslErrThrshold)+s.alertOffset {
		r.status |= lsl.AlrtHslErr
	}
	if s.config.EnHslErrAct && errors >= int(s.config.NHslErrActThrshold) {
		r.status |= lsl.AlrtHslErrAct
		r.asic.reset()
	}
}
