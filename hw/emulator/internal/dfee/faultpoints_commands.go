package dfee

import (
	"errors"
	"time"

	"example.com/egse/lsl"
)

// Transaction is one command on its way through the software. It also has the methods of [Software].
type Transaction = transaction

// OnCommandIn acts when a command's bytes have come.
func (b *build) OnCommandIn(alter func(*Transaction)) { b.commandIn.add(alter) }

// OnCommandJudged acts when a command has been parsed and checked, before it is carried out.
func (b *build) OnCommandJudged(alter func(*Transaction)) { b.commandJudged.add(alter) }

// OnReplyOut acts when a command has been carried out or refused.
func (b *build) OnReplyOut(alter func(*Transaction)) { b.replyOut.add(alter) }

// Admit lets some commands through that the mode forbids.
func (b *build) Admit(when func(*Transaction) bool) {
	b.commandJudged.add(func(t *transaction) {
		if errors.Is(t.refusal, lsl.ErrMode) && when(t) {
			t.refusal = nil
		}
	})
}

// After alters the unit or its reply once a command has been carried out.
func (b *build) After(action lsl.Action, alter func(*Transaction)) {
	b.replyOut.add(func(t *transaction) {
		if t.Accepted(action) && len(t.reply) > 0 {
			alter(t)
		}
	})
}

// OnBlock acts on each reply that carries one HK block.
func (b *build) OnBlock(id lsl.BlockID, alter func(*Transaction)) {
	b.After(lsl.Request, func(t *transaction) {
		if t.command.Block == id {
			alter(t)
		}
	})
}

// The command.

// Packet is the command's bytes.
func (t *transaction) Packet() []byte { return t.packet }

// SetPacket replaces the command's bytes.
func (t *transaction) SetPacket(packet []byte) { t.packet = packet }

// Command is the parsed command.
func (t *transaction) Command() *lsl.Command { return &t.command }

// Refusal is why the command is refused, or nil.
func (t *transaction) Refusal() error { return t.refusal }

// SetRefusal refuses the command, or accepts it if the cause is nil.
func (t *transaction) SetRefusal(cause error) { t.refusal = cause }

// Accepted tells whether the command is of one kind, and is not refused.
func (t *transaction) Accepted(action lsl.Action) bool {
	return t.refusal == nil && t.command.Action == action
}

// Ignore has the command acknowledged, but not carried out.
func (t *transaction) Ignore() { t.command = lsl.Command{} }

// StartedRun tells whether the command took the unit into OPER or DIAG.
func (t *transaction) StartedRun() bool { return t.run != nil && t.from != t.mode }

// The reply.

// Reply is the reply's bytes.
func (t *transaction) Reply() []byte { return t.reply }

// SetReply replaces the reply. With nil, the unit is silent.
func (t *transaction) SetReply(reply []byte) { t.reply = reply }

// DelayReplyTo makes the exchange take at least so long.
func (t *transaction) DelayReplyTo(latency time.Duration) { t.latency = max(t.latency, latency) }

// AlterData changes the bytes between the reply's id and its checksum, and keeps the checksum right.
func (t *transaction) AlterData(alter func(data []byte)) {
	data := t.reply[2 : len(t.reply)-1]
	alter(data)
	t.reply = lsl.EncodeReply(t.reply[0], t.reply[1], data)
}

// AlterBlock decodes the block in the reply, and sends it again as altered.
func (t *transaction) AlterBlock(alter func(*lsl.Housekeeping)) {
	if block, err := t.Profile.ParseBlock(t.reply); err == nil {
		var h lsl.Housekeeping
		h.Read(block)
		alter(&h)
		t.reply = t.Profile.EncodeBlock(block.ID(), &h)
	}
}
