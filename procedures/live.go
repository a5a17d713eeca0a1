package procedures

import (
	"cmp"
	"slices"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Stint is pulses and HSL transfers that go on while a spec sends commands. Unlike a [Run], it is seen from its
// very first frame, it can be cut short in any state, and no standing rule is applied to it.
type Stint struct {
	// Mode, if it is OPER or DIAG, is commanded, and frames count from the run's first. Otherwise they count from now.
	Mode lsl.Mode
	// Words is the length of each transfer.
	Words int
	// Pulses, if set, gives a frame's script, or nil. Its times count from that frame's start. Polls are the blocks
	// to read in some frames. The box is handed both ahead of time, so neither takes effect before frame 9.
	Pulses func(frame int) *stimulus.Script
	Polls  map[int][]lsl.BlockID
}

// Live carries out stints, one at a time, and holds what the latest has given so far.
type Live struct {
	// Transfers are in order. The first few are missing if the host was slow to start the HSL clock.
	Transfers []egse.Transfer
	// Polled is by the frame of the requests. A frame is left out if one of its requests failed.
	Polled map[int]lsl.Housekeeping

	dfee        *DFEE
	startFrames int
	advance     [stimulus.Lines]time.Duration
	origin      hw.Frame
	unanswered  int // Polls in frames that have begun.
}

// Live prepares for stints. That may take runs of its own, so call it before putting the unit in any state.
func (d *DFEE) Live() *Live {
	l := &Live{dfee: d, startFrames: cmp.Or(d.startFrames(), int(d.Profile().Mode.StartFrames))}
	if d.Box().Functions.Has(Pulsing) {
		l.advance = d.cables().advance()
	}
	return l
}

// Start begins a stint, which goes on until [Live.Stop] or the end of the spec.
func (l *Live) Start(s Stint) {
	d := l.dfee
	l.Transfers, l.Polled, l.unanswered, l.origin = nil, map[int]lsl.Housekeeping{}, 0, d.dpe.Frame()+1
	if s.Mode.Running() {
		l.origin = d.Command(lsl.Command{Action: lsl.ChangeMode, Mode: s.Mode}).Frame + hw.Frame(l.startFrames)
	}
	d.must(d.dpe.Begin(l.cycle(s)))
	l.Await(-1)
	l.Clock(s.Words)
}

func (l *Live) cycle(s Stint) egse.Cycle {
	decoder, source := hsl.NewDecoder(l.dfee.Profile()), &scriptsByFrame{of: s.Pulses, advance: l.advance}
	answers, gathered := map[int]int{}, map[int]lsl.Housekeeping{}
	cycle := egse.Cycle{
		OnFailure: func(*egse.UnitError) {}, // The session has recorded it.
		OnFrame: func(now hw.Frame) ([]lsl.BlockID, error) {
			l.unanswered += len(s.Polls[l.index(now)])
			source.frame = l.index(now + egse.Lead)
			return s.Polls[source.frame], nil
		},
		OnPoll: func(at hw.Frame, _ lsl.BlockID, b lsl.Block) error {
			l.unanswered--
			if frame := l.index(at); b != nil {
				h := gathered[frame]
				h.Read(b)
				gathered[frame] = h
				if answers[frame]++; answers[frame] == len(s.Polls[frame]) {
					l.Polled[frame] = h
				}
			}
			return nil
		},
		OnPacket: func(p hw.Packet) error {
			t := egse.Transfer{Frame: l.index(p.Frame), BoxFrame: p.Frame, Bytes: slices.Clone(p.Bytes)}
			if t.Packet, t.Damage = decoder.Decode(p.Bytes); t.Packet != nil {
				t.Packet = t.Packet.Clone()
			}
			if t.Frame >= 0 {
				l.Transfers = append(l.Transfers, t)
			}
			return nil
		},
	}
	if s.Pulses != nil {
		cycle.Stimulus = source
	}
	return cycle
}

func (l *Live) index(frame hw.Frame) int { return int(frame) - int(l.origin) }

// Frame is the stint's present frame.
func (l *Live) Frame() int { return l.index(l.dfee.dpe.Frame()) }

// Await waits until a frame has begun, and for up to two seconds more until the polls so far have been answered.
func (l *Live) Await(frame int) {
	for l.Frame() < frame || l.unanswered > 0 && l.Frame() < frame+2*egse.Lead {
		l.dfee.Wait(lsl.FramePeriod)
	}
}

// Clock changes the length of the transfers from the next frame on. 0 stops the HSL clock.
func (l *Live) Clock(words int) { l.dfee.must(l.dfee.dpe.Capture(l.dfee.ctx, words)) }

// Stop ends the pulses, the polls and the transfers. It leaves the unit in the mode that it is in.
func (l *Live) Stop() {
	l.dfee.must(l.dfee.dpe.End(l.dfee.ctx))
	l.dfee.Wait(lsl.FramePeriod)
}

// scriptsByFrame is a stint's source of pulses. A script that comes again in the next frame is not sorted again.
type scriptsByFrame struct {
	of      func(frame int) *stimulus.Script
	advance [stimulus.Lines]time.Duration
	frame   int
	script  *stimulus.Script
	pulses  []stimulus.Pulse
}

func (s *scriptsByFrame) Next(dst []stimulus.Pulse) (_ []stimulus.Pulse, err error) {
	script := s.of(s.frame)
	if script == nil {
		return dst, nil
	}
	if script != s.script {
		s.script = script
		s.pulses, err = script.Play(s.advance).Next(s.pulses[:0])
	}
	return append(dst, s.pulses...), err
}
