package egse

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Reply is a unit's answer.
type Reply struct {
	Bytes   []byte
	Frame   hw.Frame // In which the command went out.
	Latency time.Duration
}

// replyPatience is the frames after which a box that has not ended an exchange has lost it.
const replyPatience = 8 * lsl.FramesPerSecond

// Command sends an aperiodic command, at most one a frame, and repeats it once if it fails.
func (d *DPE) Command(ctx context.Context, c lsl.Command) (Reply, error) {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.command(ctx, c)
}

func (d *DPE) command(ctx context.Context, c lsl.Command) (reply Reply, err error) {
	for try := range 2 {
		reply, err = d.try(ctx, c)
		failure, ok := errors.AsType[*UnitError](err)
		switch {
		case !ok:
			return reply, err
		case !d.couldBeNoise(failure.Cause):
			d.linkError(failure)
		case try > 0:
			return reply, fmt.Errorf("the converter, its cables or the unit failed twice, and a bare link cannot tell which: %s", failure.Error())
		case d.OnRecovery != nil:
			d.OnRecovery(hw.Recovered{What: "a command was repeated after " + failure.Error()})
		}
	}
	return reply, err
}

// couldBeNoise tells whether a link with no check of its own could have caused a failure.
func (d *DPE) couldBeNoise(cause error) bool {
	_, refused := errors.AsType[*lsl.Refusal](cause)
	return d.info.Bare && (!refused || errors.Is(cause, lsl.ErrChecksum) || errors.Is(cause, lsl.ErrLength))
}

func (d *DPE) linkError(e *UnitError) {
	if d.OnLinkError != nil {
		d.OnLinkError(e)
	}
	if d.cycle != nil {
		d.cycle.OnFailure(e)
	}
}

func (d *DPE) once(ctx context.Context, c lsl.Command) (Reply, error) {
	packet, err := d.encode(c)
	if err != nil {
		return Reply{}, err
	}
	reply, err := d.exchange(ctx, packet, c.ReplyLength())
	if err != nil {
		return reply, err
	}
	if failure := d.judge(c, packet, reply); failure != nil {
		return reply, failure
	}
	d.noteAccepted(c, reply.Frame)
	return reply, nil
}

// Raw sends any bytes, once, and returns what comes back. On hardware it needs the profile's refusals
// confirmed, and the bytes may not spell a command that is not allowed.
func (d *DPE) Raw(ctx context.Context, packet []byte) (Reply, error) {
	d.turn.Lock()
	defer d.turn.Unlock()
	length := lsl.BlockID(0xC).Length() // No reply is longer.
	if c, err := d.profile.ParseCommand(packet); err == nil {
		if err := d.permit(c); err != nil {
			return Reply{}, err
		}
		length = c.ReplyLength()
	} else if err := d.Allow("refusal"); err != nil {
		return Reply{}, err
	}
	return d.exchange(ctx, packet, length)
}

// Overhear sends a command once, and listens for a byte more than its reply should have. It does not judge the reply.
func (d *DPE) Overhear(ctx context.Context, c lsl.Command) (Reply, error) {
	d.turn.Lock()
	defer d.turn.Unlock()
	packet, err := d.encode(c)
	if err != nil {
		return Reply{}, err
	}
	return d.exchange(ctx, packet, c.ReplyLength()+1)
}

// Allow returns an [*Unavailable] unless the profile confirms the entry, so that its commands may be sent.
func (d *DPE) Allow(entry string) error {
	switch {
	case entry == "mode" && d.Consent:
		return nil
	case !d.profile.Confirmed(entry):
		return &Unavailable{fmt.Sprintf("[%s] is not confirmed in the interface profile, and a guessed command could do harm", entry)}
	case entry == "load" && d.profile.Load.ScratchAddress == nil:
		return &Unavailable{"[load] has no scratch_address in the interface profile"}
	}
	return nil
}

// entries are the profile's entries that spell each assumed command.
var entries = map[lsl.Action]string{
	lsl.ChangeMode: "mode", lsl.Restart: "restart", lsl.StartMaintenance: "maintenance", lsl.StopMaintenance: "maintenance",
	lsl.Load: "load", lsl.Dump: "dump",
}

func (d *DPE) permit(c lsl.Command) error {
	entry, assumed := entries[c.Action]
	if !assumed {
		return nil
	}
	if err := d.Allow(entry); err != nil {
		return err
	}
	if scratch := d.profile.Load.ScratchAddress; c.Action == lsl.Load && !d.info.Emulated &&
		(c.Address < *scratch || int(c.Address)+len(c.Data) > int(*scratch)+lsl.ScratchSize) {
		return &Unavailable{fmt.Sprintf("a %v is outside the profile's scratch memory", c)}
	}
	return nil
}

func (d *DPE) encode(c lsl.Command) ([]byte, error) {
	if err := d.permit(c); err != nil {
		return nil, err
	}
	return d.profile.Encode(c)
}

func (d *DPE) judge(c lsl.Command, packet []byte, reply Reply) *UnitError {
	cause := d.profile.CheckReplyTo(packet, reply.Bytes, c.ReplyLength())
	if cause == nil {
		return nil
	}
	failure := &UnitError{Frame: reply.Frame, Command: c.String(), Sent: packet, Reply: slices.Clone(reply.Bytes), Cause: cause}
	suspects := []string{entries[c.Action], "checksum", "reply"}
	if errors.Is(cause, lsl.ErrChecksum) {
		suspects[0], suspects[1] = suspects[1], suspects[0]
	}
	// The manual gives the way through the modes and Cfg packets, but not which mode accepts the other commands.
	documented := c.Action == lsl.Request || c.Action == lsl.Configure || c.Action == lsl.ChangeMode
	if !documented && (errors.Is(cause, lsl.ErrMode) || !d.profile.Confirmed("refusal")) {
		suspects = append(suspects, "mode-matrix")
	}
	if _, refused := errors.AsType[*lsl.Refusal](cause); !refused && !errors.Is(cause, lsl.ErrNoReply) {
		suspects = []string{"reply"} // The unit understood the command.
		if c.Action == lsl.Request {
			suspects = nil // The form of housekeeping replies is observed.
		}
	}
	if i := slices.IndexFunc(suspects, d.inDoubt); i >= 0 {
		failure.Assumption = suspects[i]
	}
	return failure
}

func (d *DPE) inDoubt(assumption string) bool {
	return assumption != "" && !d.profile.Confirmed(assumption) && (d.Settled == nil || !d.Settled(assumption))
}

func (d *DPE) post(ctx context.Context, at hw.Frame, packet []byte, replyLength int) (hw.Tag, error) {
	d.tag++
	return d.tag, d.send(ctx, hw.Exchange{At: at, Tag: d.tag, Command: packet, ReplyLength: replyLength})
}

func (d *DPE) exchange(ctx context.Context, packet []byte, replyLength int) (Reply, error) {
	tag, err := d.post(ctx, hw.Soon, packet, replyLength)
	if err != nil {
		return Reply{}, err
	}
	return d.await(ctx, tag)
}

func (d *DPE) await(ctx context.Context, tag hw.Tag) (_ Reply, err error) {
	for until := d.Frame() + replyPatience; err == nil && d.Frame() < until; {
		var report hw.Report
		report, err = d.next(ctx)
		if r, ok := report.(hw.Reply); ok && r.Tag == tag {
			return Reply{slices.Clone(r.Bytes), r.Sent, r.Latency}, nil
		}
	}
	if err == nil {
		err = fmt.Errorf("the box did not end an LSL exchange within %d frames", replyPatience)
	}
	return Reply{}, err
}

// Read requests a housekeeping block, as an aperiodic command.
func (d *DPE) Read(ctx context.Context, id lsl.BlockID) (lsl.Block, error) {
	reply, err := d.Command(ctx, lsl.Command{Action: lsl.Request, Block: id})
	if err != nil {
		return nil, err
	}
	return reply.Bytes, nil
}

// Configure enters CONF and sends the three Cfg packets.
func (d *DPE) Configure(ctx context.Context, config lsl.Config) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.configure(ctx, config)
}

func (d *DPE) configure(ctx context.Context, config lsl.Config) error {
	if err := config.Validate(); err != nil {
		return err
	}
	_, err := d.command(ctx, lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf})
	for _, id := range lsl.ConfigBlocks() {
		if err == nil {
			_, err = d.command(ctx, lsl.Command{Action: lsl.Configure, Block: id, Config: config})
		}
	}
	return err
}
