package egse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Periods of the manual's table 52, in seconds.
const (
	summaryPeriod    = 8
	diagnosticPeriod = 2
	readBackPeriod   = 3840
)

const (
	settlingFrames = lsl.SettlingSeconds * lsl.FramesPerSecond
	// pollFrame is when in a second the one before is read: its blocks appear just after the edge.
	pollFrame = 1
	// errorFilter is the failed cyclical requests in a row at which the flight software gives up.
	errorFilter = 3
	// longestDrain bounds the wait for spectra that a very short packet lets out a few words at a time.
	longestDrain = 600 * lsl.FramesPerSecond
)

// Acquire carries out a plan, and leaves the unit in CONF. After an error, call [DPE.Safe].
func (d *DPE) Acquire(ctx context.Context, plan Plan) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	if err := errors.Join(d.Require(needs(plan.Stimulus)), plan.Config.Operable()); err != nil {
		return err
	}
	if !plan.Configured {
		if err := d.configure(ctx, plan.Config); err != nil {
			return err
		}
	}
	a := &acquisition{DPE: d, Plan: plan, decoder: hsl.NewDecoder(d.profile), polls: map[hw.Tag]poll{}}
	if err := a.start(ctx); err != nil {
		return err
	}
	for !a.finished() {
		if err := a.step(ctx); err != nil {
			return err
		}
	}
	if err := d.send(ctx, hw.Halt{}); err != nil {
		return err
	}
	_, err := d.command(ctx, lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf})
	return err
}

type acquisition struct {
	*DPE
	Plan
	decoder   *hsl.Decoder
	origin    hw.Frame // Of acquired frame 0.
	scheduled int      // The first frame not yet handed to the box.
	pulses    []stimulus.Pulse
	polls     map[hw.Tag]poll

	firstTransfer int // Those before it may come or not.
	nextTransfer  int
	drainedRun    int // Complete SP blocks in a row since the stimulus ended.
	second        Second
	failures      int
}

func (a *acquisition) start(ctx context.Context) error {
	mode := lsl.Oper
	if a.Diagnostic {
		mode = lsl.Diag
	}
	reply, err := a.command(ctx, lsl.Command{Action: lsl.ChangeMode, Mode: mode})
	if err != nil {
		return err
	}
	a.runBegins = reply.Frame + hw.Frame(cmp.Or(a.StartFrames, int(a.profile.Mode.StartFrames)))
	a.origin = a.runBegins + settlingFrames
	a.scheduled, a.nextTransfer, a.second.Index = -Lead, -Lead, -lsl.SettlingSeconds
	if a.brief() {
		a.origin, a.nextTransfer = a.runBegins+Lead, 0
	}
	a.firstTransfer = a.nextTransfer
	return a.capture(ctx, int(a.Config.HslXferLength))
}

func (a *acquisition) now() int                    { return a.index(a.Frame()) }
func (a *acquisition) index(frame hw.Frame) int    { return int(frame) - int(a.origin) }
func (a *acquisition) boxFrame(index int) hw.Frame { return hw.Frame(int(a.origin) + index) }
func (a *acquisition) brief() bool                 { return a.Frames > 0 }
func (a *acquisition) acquired() int               { return cmp.Or(a.Frames, a.Seconds*lsl.FramesPerSecond) }

// lastPoll is the last frame for which the box is given work.
func (a *acquisition) lastPoll() int {
	if a.brief() {
		return a.Frames
	}
	return (a.Seconds+1)*lsl.FramesPerSecond + pollFrame
}

func (a *acquisition) words(frame int) int {
	if words, altered := a.Transfers[frame]; altered {
		return words
	}
	return int(a.Config.HslXferLength)
}

func (a *acquisition) finished() bool {
	return a.scheduled > a.lastPoll() && len(a.polls) == 0 && (a.drainedRun >= lsl.Detectors || a.now() > a.lastPoll()+longestDrain)
}

func (a *acquisition) step(ctx context.Context) error {
	for ; a.scheduled <= min(a.now()+Lead, a.lastPoll()); a.scheduled++ {
		if err := a.schedule(ctx, a.scheduled); err != nil {
			return err
		}
	}
	report, err := a.next(ctx)
	switch r := report.(type) {
	case hw.Tick:
		return a.checkProgress()
	case hw.Packet:
		return a.receivePacket(r)
	case hw.Reply:
		return a.receiveReply(r)
	}
	return err
}

func (a *acquisition) schedule(ctx context.Context, frame int) (err error) {
	at := a.boxFrame(frame)
	if a.words(frame) != a.words(frame-1) {
		if err := a.send(ctx, hw.Capture{At: at, Words: a.words(frame)}); err != nil {
			return err
		}
	}
	if a.Stimulus != nil && frame >= 0 && frame < a.acquired() {
		if a.pulses, err = a.play(ctx, at, a.Stimulus, a.pulses); err != nil {
			return err
		}
		if a.OnPlay != nil && len(a.pulses) > 0 {
			if err := a.OnPlay(Played{Frame: frame, Pulses: a.pulses, Crowded: a.pacer.crowded}); err != nil {
				return err
			}
		}
	}
	science, others := a.cyclicalBlocks(frame)
	for i, id := range slices.Concat(science, others, a.Polls[frame]) {
		if err := a.poll(ctx, at, id, poll{frame: frame, science: i < len(science)}, a.polls); err != nil {
			return err
		}
	}
	return nil
}

func (a *acquisition) cyclicalBlocks(frame int) (science, others []lsl.BlockID) {
	if a.brief() || (frame+settlingFrames)%lsl.FramesPerSecond != pollFrame {
		return nil, nil
	}
	elapsed := (frame - pollFrame) / lsl.FramesPerSecond
	period := a.SummaryPeriod
	if period <= 0 {
		period = summaryPeriod
	}
	if elapsed >= 0 && elapsed%period == 0 || frame == a.lastPoll() {
		others = append(others, lsl.SummaryBlock)
	}
	if elapsed%readBackPeriod == 0 {
		others = append(others, lsl.ConfigBlocks()...)
	}
	if a.Diagnostic && elapsed%diagnosticPeriod != 0 {
		others = append(others, lsl.DiagnosticBlocks()...)
	}
	return lsl.ScienceBlocks(), others
}

// checkProgress notices what the box has lost.
func (a *acquisition) checkProgress() error {
	a.skipWithheld()
	if a.now() >= a.nextTransfer+2 {
		return fmt.Errorf("the box did not report the HSL transfer of frame %d", a.boxFrame(a.nextTransfer))
	}
	for _, p := range a.polls {
		if a.now() > p.frame+replyPatience {
			return fmt.Errorf("the box did not end an LSL exchange within %d frames", replyPatience)
		}
	}
	return nil
}

func (a *acquisition) skipWithheld() {
	for a.words(a.nextTransfer) == 0 && a.nextTransfer <= a.lastPoll() {
		a.nextTransfer++
	}
}

func (a *acquisition) receivePacket(r hw.Packet) error {
	t := Transfer{Frame: a.index(r.Frame), BoxFrame: r.Frame, Bytes: r.Bytes}
	if t.Frame < a.firstTransfer {
		return nil
	}
	a.skipWithheld()
	if t.Frame != a.nextTransfer || len(r.Bytes) != 2*a.words(t.Frame) {
		return fmt.Errorf("the box reported %d HSL bytes in frame %d; %d were due in frame %d",
			len(r.Bytes), r.Frame, 2*a.words(a.nextTransfer), a.boxFrame(a.nextTransfer))
	}
	a.nextTransfer++
	t.Packet, t.Damage = a.decoder.Decode(r.Bytes)
	if t.Frame > a.acquired() || a.brief() && t.Frame == a.acquired() {
		a.watchDrain(t.Packet)
	}
	if a.OnTransfer == nil {
		return nil
	}
	return a.OnTransfer(t)
}

func (a *acquisition) watchDrain(p *hsl.Packet) {
	if p == nil || len(p.Spectra) == 0 || len(p.Spectra) == 1 && len(p.Spectra[0].Energies) == 0 && p.Blocks[len(p.Blocks)-1].Partial {
		a.drainedRun = lsl.Detectors // No spectrum can get out.
		return
	}
	for _, b := range p.Blocks {
		if b.Kind == hsl.SP && !b.Partial {
			a.drainedRun++
		}
	}
}

func (a *acquisition) receiveReply(r hw.Reply) error {
	p, ours := a.polls[r.Tag]
	if !ours {
		return nil
	}
	delete(a.polls, r.Tag)
	failure := a.judge(p.command, p.packet, Reply{r.Bytes, r.Sent, r.Latency})
	if failure == nil && p.science && a.index(r.Sent) >= p.frame-pollFrame+lsl.FramesPerSecond {
		failure = &UnitError{Frame: r.Sent, Command: p.command.String(), Sent: p.packet,
			Cause: errors.New("earlier replies were so slow that the block's second had been replaced")}
	}
	if failure != nil {
		a.linkError(failure)
		if a.failures++; a.failures == errorFilter {
			return failure
		}
	} else {
		a.failures = 0
		if err := a.receiveBlock(p, slices.Clone(r.Bytes)); err != nil {
			return err
		}
	}
	if !p.science || p.command.Block != lsl.ClockBlock {
		return nil
	}
	return a.finishSecond()
}

func (a *acquisition) receiveBlock(p poll, b lsl.Block) error {
	if p.science {
		a.second.Blocks = append(a.second.Blocks, b)
	} else if a.OnBlock != nil {
		return a.OnBlock(p.frame, b)
	}
	return nil
}

func (a *acquisition) finishSecond() error {
	second := a.second
	a.second = Second{Index: second.Index + 1}
	h := lsl.Housekeeping{Second: lsl.Second{Status: lsl.NormalStatus}}
	for _, b := range second.Blocks {
		h.Read(b)
	}
	if second.Second = h.Second; a.OnSecond == nil {
		return nil
	}
	return a.OnSecond(second)
}
