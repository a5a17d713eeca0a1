package procedures

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/ginkgo/v2"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// DFEE is a spec's hold on the unit. The unit starts in STDBY, with the 8 Hz clock running if the bench has one.
type DFEE struct {
	ctx     context.Context
	session *campaign.Session
	dpe     *egse.DPE
	watch   watch
	held    heldConfig
	replies replyTimes
}

// must ends the spec on an error, which the session classes as the unit's, the bench's or neither.
func (d *DFEE) must(err error) {
	if err == nil {
		return
	}
	d.session.Halt(err)
	if _, unavailable := errors.AsType[*egse.Unavailable](err); unavailable {
		ginkgo.Skip(err.Error(), 2)
	}
	ginkgo.Fail(err.Error(), 2)
}

// CannotJudge ends the spec with neither a pass nor a failure, for a cause outside the unit.
func (d *DFEE) CannotJudge(format string, args ...any) {
	d.must(&egse.Unavailable{Reason: fmt.Sprintf(format, args...)})
}

// Confirmed ends the spec as not run unless the profile confirms these entries. Call it first
// in a spec that sends their commands; "refusal" stands for commands that are wrong on purpose.
func (d *DFEE) Confirmed(entries ...string) {
	for _, entry := range entries {
		d.must(d.dpe.Allow(entry))
	}
}

// Step says what the procedure does next, in words that follow "while". It is Ginkgo's By, with the frame recorded.
func (d *DFEE) Step(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	ginkgo.By(text)
	d.session.Step(text)
}

// Assuming makes the rest of this step rest on assumptions: its measurements, and the rules that all acquisitions
// must satisfy. Use it where the stimulus itself relies on a guess, and [Measurement.Assuming] where only a limit does.
func (d *DFEE) Assuming(assumptions ...string) { d.session.AssumeInStep(assumptions...) }

// Profile is the interface profile in force.
func (d *DFEE) Profile() *lsl.Profile { return d.dpe.Profile() }

// Box describes the bench's boxes, as one.
func (d *DFEE) Box() hw.Info { return d.dpe.Info() }

// Base is the bench's base configuration.
func (d *DFEE) Base() lsl.Config { return d.session.Setup.BaseConfig.Config() }

// Limits are the bench's limits.
func (d *DFEE) Limits() Limits { return d.session.Setup.Limits }

// Seed is the run's seed. A procedure must draw on nothing else that varies, or it cannot be replayed.
func (d *DFEE) Seed() uint64 { return d.session.Setup.Seed }

// SoakSeconds is how long the user asked a soak to last.
func (d *DFEE) SoakSeconds() int { return max(d.session.Setup.SoakSeconds, 1) }

// Wait lets bench time pass, in whole frames.
func (d *DFEE) Wait(t time.Duration) { d.must(d.dpe.Wait(d.ctx, int(t/lsl.FramePeriod))) }

// SetClock starts or stops the 8 Hz edges.
func (d *DFEE) SetClock(on bool) { d.must(d.dpe.SetClock(d.ctx, on)) }

// Command sends a command that the unit must accept.
func (d *DFEE) Command(c lsl.Command) egse.Reply {
	reply, err := d.dpe.Command(d.ctx, c)
	d.must(err)
	d.noteAccepted(c, reply)
	if c.Action == lsl.Request {
		d.replies.note(reply.Latency)
	}
	return reply
}

func (d *DFEE) noteAccepted(c lsl.Command, reply egse.Reply) {
	if entry, guarded := guardedEntries[c.Action]; guarded && d.session.Setup.Commissioning {
		d.session.Find(evidence.Finding{
			Assumption: entry, Standing: evidence.Confirmed, Seen: fmt.Sprint("the unit acknowledged the command: ", c),
			Frames: evidence.Span{First: reply.Frame, Last: d.dpe.Frame()},
		})
	}
}

// guardedEntries are the profile's tables for the commands that only a user's word lets out.
var guardedEntries = map[lsl.Action]string{
	lsl.Restart: "restart", lsl.StartMaintenance: "maintenance", lsl.Load: "load", lsl.Dump: "dump",
}

// Enter commands a mode.
func (d *DFEE) Enter(mode lsl.Mode) { d.Command(lsl.Command{Action: lsl.ChangeMode, Mode: mode}) }

// Configure enters CONF and sends the three Cfg packets.
func (d *DFEE) Configure(config lsl.Config) {
	d.must(d.dpe.Configure(d.ctx, config))
	d.session.Used(config)
}

// Provoke sends bytes that the unit should refuse, and returns nil if it accepted them,
// an [*lsl.Refusal] if it refused, and another error for silence or a damaged reply.
func (d *DFEE) Provoke(packet []byte) error {
	reply := d.Offer(packet)
	answer := d.Profile().CheckReplyTo(nil, reply, len(reply))
	if _, refused := errors.AsType[*lsl.Refusal](answer); answer != nil && !refused && d.Box().Bare {
		const cause = "the converter, its cables or the unit failed, and a bare link cannot tell which"
		d.must(fmt.Errorf("%s: %w", cause, answer))
	}
	return answer
}

// Offer sends bytes that the unit should refuse, and returns its reply unjudged.
func (d *DFEE) Offer(packet []byte) []byte {
	d.Confirmed("refusal")
	reply, err := d.dpe.Raw(d.ctx, packet)
	d.must(err)
	return reply.Bytes
}

// Overhear sends a command once, and returns whatever comes, up to a byte more than the reply should have.
func (d *DFEE) Overhear(c lsl.Command) []byte {
	reply, err := d.dpe.Overhear(d.ctx, c)
	d.must(err)
	return reply.Bytes
}

// Encode gives a command's bytes.
func (d *DFEE) Encode(c lsl.Command) []byte {
	packet, err := d.Profile().Encode(c)
	if err != nil {
		panic(err) // The spec is broken.
	}
	return packet
}

// Refuses requests a housekeeping block, and tells whether the unit refused it, which is then no link error.
func (d *DFEE) Refuses(id lsl.BlockID) bool {
	reply, err := d.dpe.Raw(d.ctx, d.Encode(lsl.Command{Action: lsl.Request, Block: id}))
	d.must(err)
	_, refused := errors.AsType[*lsl.Refusal](d.Profile().CheckReplyTo(nil, reply.Bytes, len(reply.Bytes)))
	return refused
}

// Read requests a housekeeping block.
func (d *DFEE) Read(id lsl.BlockID) lsl.Block {
	return d.Command(lsl.Command{Action: lsl.Request, Block: id}).Bytes
}

// Summary reads HK $00, which clears its notes, warnings and alerts.
func (d *DFEE) Summary() lsl.Summary {
	var h lsl.Housekeeping
	h.Read(d.Read(lsl.SummaryBlock))
	return h.Summary
}

// ReadBack reads the configuration from HK $01 to $03.
func (d *DFEE) ReadBack() lsl.Config {
	var h lsl.Housekeeping
	for _, id := range lsl.ConfigBlocks() {
		h.Read(d.Read(id))
	}
	return h.Config
}

// Differences starts a measurement of how many parameters are not as they were sent.
func Differences(name string, sent, seen lsl.Config) Measurement {
	wrong := parameterDifferences(sent, seen)
	return wrong.Measure(name).In("parameters")
}

func parameterDifferences(sent, seen lsl.Config) (wrong Tally) {
	for _, p := range lsl.Parameters() {
		was, reads := p.Get(&sent), p.Get(&seen)
		wrong.Unless(was == reads, "%v was sent as %d and reads %d", p, was, reads)
	}
	return wrong
}
