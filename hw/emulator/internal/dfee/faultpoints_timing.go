package dfee

import (
	"maps"
	"time"

	"example.com/egse/lsl"
)

// When the software acts. Times are the box's.

// Start is when the frame begins.
func (in *frameInput) Start() time.Duration {
	return time.Duration(in.inputs.frames+1) * lsl.FramePeriod
}

// At is when the command came.
func (t *transaction) At() time.Duration { return t.at }

// From is the mode in which the command found the unit.
func (t *transaction) From() lsl.Mode { return t.from }

// AsTimePasses acts before each frame and each command.
func (b *build) AsTimePasses(act func(s *Software, now time.Duration)) {
	b.frameIn.add(func(in *frameInput) { act(in.software, in.Start()) })
	b.commandIn.add(func(t *transaction) {
		act(t.software, t.at)
		t.from = t.mode
	})
}

// OnSelfTestBegun acts at power-on and at a restart.
func (b *build) OnSelfTestBegun(alter func(*Software)) { b.selfTestBegun.add(alter) }

// ServeDuringSelfTest lets the LSL answer from the start of the self-test, and tells when that ends.
func (s *software) ServeDuringSelfTest() (ends time.Duration) {
	ends, s.readyAt = s.readyAt, s.testBegan
	return ends
}

// OnModeChanged acts when the unit has entered another mode.
func (b *build) OnModeChanged(alter func(*Software)) { b.modeChanged.add(alter) }

// EdgeSeen tells whether an 8 Hz edge has come since the last change of mode.
func (s *software) EdgeSeen() bool { return s.edgeSeen }

// KeepsSecond is whether a new run starts with the last run's housekeeping.
func (b *build) KeepsSecond() *bool { return &b.keepsSecond }

// Gathered is the status that HK $00 has gathered since it was read.
func (s *software) Gathered() *lsl.Status { return &s.gathered }

// Commands that are carried out later.

// OnCommandDue acts when a command's verdict is final, and it is about to be carried out.
func (b *build) OnCommandDue(alter func(*Transaction)) { b.commandDue.add(alter) }

// Defer has the command acknowledged only, and gives a copy to carry out later.
func (t *transaction) Defer() *Transaction {
	later := *t
	t.Ignore()
	return &later
}

// CarryOut does what a deferred command asks. Its reply goes nowhere.
func (t *transaction) CarryOut(now time.Duration) {
	t.at, t.from = now, t.mode
	t.reply = t.answer(t, now)
	t.replyOut.pass(t)
}

// JudgeAfter checks the command again, against the state that some deferred commands will leave, and gives its mode.
func (t *transaction) JudgeAfter(deferred []*Transaction) lsl.Mode {
	ahead := &software{
		build: &build{Options: t.Options, packetsNeeded: t.packetsNeeded},
		mode:  t.mode, maintenance: t.maintenance, received: maps.Clone(t.received),
	}
	for _, d := range deferred {
		if d.command.Action != lsl.Configure || ahead.mode == lsl.Conf {
			ahead.answer(d, t.at)
		}
	}
	if t.refusal = nil; !ahead.allows(t.command) {
		t.refusal = lsl.ErrMode
	}
	return ahead.mode
}
