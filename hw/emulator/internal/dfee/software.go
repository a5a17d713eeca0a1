package dfee

import (
	"slices"
	"time"

	"example.com/egse/lsl"
)

// bootTime is the part of the self-test that cannot be inhibited.
const bootTime = 250 * time.Millisecond

// testSection is a part of the self-test, with the status that it leaves.
type testSection struct {
	time   time.Duration
	result lsl.Status
}

// software is the micro-controller: its commands here, its 8 Hz task in run.go.
type software struct {
	*build
	testBegan   time.Duration
	readyAt     time.Duration
	mode        lsl.Mode
	maintenance bool
	received    map[lsl.BlockID]bool // Since STDBY.
	config      lsl.Config
	memory      [1 << 16]byte

	remnant  lsl.Status // The self-test's result.
	gathered lsl.Status // Since HK $00 was read.
	edgeSeen bool       // Since the last change of mode.
	second   lsl.Housekeeping
	run      *run
}

func powerOn(b *build, now time.Duration) *software {
	s := &software{build: b, config: b.powerOnConfig, received: map[lsl.BlockID]bool{}}
	s.selfTest(now, true)
	return s
}

func (s *software) selfTest(now time.Duration, testRAM bool) {
	s.readyAt = now + bootTime
	s.remnant &= s.ramTest.result // A restart does not test the RAM again, so that result stands.
	for _, section := range []struct {
		runs bool
		testSection
	}{
		{testRAM && !s.config.InhibAutotstRAM, s.ramTest},
		{!s.config.InhibAutotstCODE, s.codeTest},
		{!s.config.InhibAutotstASIC, s.asicTest},
	} {
		if section.runs {
			s.readyAt += section.time
			s.remnant |= section.result
		}
	}
	s.testBegan = now
	s.selfTestBegun.pass(s)
}

// transaction is one command on its way through the software.
type transaction struct {
	*software
	at      time.Duration
	packet  []byte
	from    lsl.Mode // In which the command found the unit.
	command lsl.Command
	refusal error
	reply   []byte
	latency time.Duration
}

func (s *software) exchange(packet []byte, now time.Duration) (reply []byte, latency time.Duration) {
	if now < s.readyAt || len(packet) == 0 {
		return nil, 0
	}
	t := &transaction{software: s, packet: packet, from: s.mode, latency: s.ReplyTime}
	t.at = now
	s.commandIn.pass(t)
	t.command, t.refusal = s.Profile.ParseCommand(t.packet)
	if t.refusal == nil && !s.allows(t.command) {
		t.refusal = lsl.ErrMode
	}
	s.commandJudged.pass(t)
	s.commandDue.pass(t)
	t.reply = s.answer(t, now)
	s.replyOut.pass(t)
	return t.reply, t.latency
}

// answer carries the command out, unless it was refused.
func (s *software) answer(t *transaction, now time.Duration) []byte {
	var id byte
	if len(t.packet) > 1 {
		id = t.packet[1]
	}
	if t.refusal != nil {
		return lsl.EncodeReply(s.Profile.RefusalCode(t.refusal), id, nil)
	}

	var data []byte
	switch command := t.command; command.Action {
	case lsl.Request:
		return s.block(command.Block)
	case lsl.Configure:
		_ = s.config.Unpack(t.packet) // ParseCommand has done it once.
		s.received[command.Block] = true
	case lsl.ChangeMode:
		s.changeMode(command.Mode)
	case lsl.Restart:
		s.changeMode(lsl.Standby)
		s.gathered, s.second = 0, lsl.Housekeeping{}
		s.selfTest(now, false)
	case lsl.StartMaintenance, lsl.StopMaintenance:
		s.maintenance = command.Action == lsl.StartMaintenance
	case lsl.Load:
		for i, b := range command.Data {
			s.memory[(command.Address+lsl.Address(i))&s.addressLines] = b
		}
	case lsl.Dump:
		for i := range lsl.Address(command.Count) {
			data = append(data, s.memory[(command.Address+i)&s.addressLines])
		}
	}
	return lsl.EncodeReply(s.Profile.Reply.Acknowledge, id, data)
}

func (s *software) allows(c lsl.Command) bool {
	switch c.Action {
	case lsl.Configure:
		return s.mode == lsl.Conf
	case lsl.ChangeMode:
		return !c.Mode.Running() || c.Mode == s.mode ||
			s.mode == lsl.Conf && !s.maintenance && len(s.received) >= s.packetsNeeded
	case lsl.StartMaintenance:
		return !s.mode.Running()
	case lsl.Load, lsl.Dump:
		return s.maintenance
	default:
		return true
	}
}

func (s *software) changeMode(mode lsl.Mode) {
	if mode == lsl.Standby {
		s.maintenance = false
		clear(s.received)
	}
	if mode == s.mode {
		return
	}
	s.mode, s.edgeSeen, s.run = mode, false, nil
	if mode.Running() {
		if !s.keepsSecond {
			s.second = lsl.Housekeeping{}
		}
		s.run = &run{frame: -int64(s.Profile.Mode.StartFrames)}
	}
	s.modeChanged.pass(s)
}

func (s *software) block(id lsl.BlockID) []byte {
	switch {
	case id == lsl.SummaryBlock:
		summary := lsl.Summary{Mode: s.mode, Status: s.remnant | s.gathered}
		if s.mode != lsl.Standby && !s.edgeSeen {
			summary.Status |= lsl.Warn8HzAbsnt
		}
		s.gathered &= s.survivesReading
		return s.Profile.EncodeBlock(id, &lsl.Housekeeping{Summary: summary})
	case slices.Contains(lsl.ConfigBlocks(), id):
		return s.Profile.EncodeBlock(id, &lsl.Housekeeping{Config: s.config})
	}
	return s.Profile.EncodeBlock(id, &s.second)
}
