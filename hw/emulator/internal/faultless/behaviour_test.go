package faultless_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// behaviour is something seen over the links, as printed, of the base unit and of a variant.
type behaviour struct {
	base, variant string
	see           func(*rig) string
}

func sees[T any](base, variant T, see func(*rig) T) behaviour {
	return behaviour{fmt.Sprint(base), fmt.Sprint(variant), func(r *rig) string { return fmt.Sprint(see(r)) }}
}

// answersAt tells whether the unit answers at each of some times after a power-on.
func answersAt(times ...time.Duration) func(*rig) []bool {
	return func(r *rig) (answers []bool) {
		for _, after := range times {
			r.send(hw.Power{})
			r.send(hw.Power{On: true})
			r.wait(int(after / lsl.FramePeriod))
			answers = append(answers, r.accepts(summary))
		}
		return answers
	}
}

func tagsOfWidth(clocks time.Duration) func(*rig) uint32 {
	return func(r *rig) uint32 { return r.run(at(100, tag(1).Lasting(clocks*clock))).CntAfeeTT[1] }
}

func singlesKept(r *rig) int {
	return len(r.events(train(120, 100, 20, tag(1).WithoutWord())...).Singles)
}

// lateSwap gives the transfer that comes while a frame's last tag waits for its energy, and the HSL errors.
func lateSwap(r *rig) string {
	r.config.ToutValMissNrj = 31
	s := r.run(train(8, lsl.ClocksPerFrame-1000, 100, tag(1).WithoutWord())...)
	return fmt.Sprintf("%s %08b", r.line(1), s.Status.HslErrors())
}

// afterCutTransfer cuts the transfer of frame 1, and gives the HSL errors and the energies of frame 3.
func afterCutTransfer(r *rig) string {
	r.start().play(at(100, tag(1)))
	r.clockWords(10)
	r.play()
	r.clockWords(int(r.config.HslXferLength))
	failed := r.second(1).Status.HslErrors()
	if r.line(2) == "idle" {
		return fmt.Sprintf("%04b, then idle", failed)
	}
	return fmt.Sprintf("%04b, then %d energies", failed, len(r.energies(2)))
}

func elements(p *hsl.Packet) (all []string) {
	for _, e := range p.Multiples[0].Elements {
		all = append(all, fmt.Sprintf("%d+%d", e.Detector, e.DT))
	}
	return all
}

// cutPacket gives the blocks and the EOT of a packet that is too short for some singles and a PSD event.
func cutPacket(length uint16, singles int) func(*rig) string {
	return func(r *rig) (blocks string) {
		r.config.HslXferLength = length
		p := r.events(append(train(singles, 1000, 1000, tag(1)), at(100, tag(1)), at(100, psd()))...)
		for _, b := range p.Blocks {
			blocks += fmt.Sprintf("%v %d %t, ", b.Kind, b.Words, b.Partial)
		}
		return fmt.Sprint(blocks, p.Used)
	}
}

// oldestAfterOverflow numbers 8 energies more than a spectrum buffer holds, and gives the first that is sent.
func oldestAfterOverflow(r *rig) hsl.Word {
	r.config.EvtKeepSE = false
	pulses := train(hsl.MaxBlock+8, 100, 100, tag(1))
	for i := range pulses {
		pulses[i].Word = hsl.Word(i + 1)
	}
	r.run(pulses...)
	return r.energies(1)[0]
}

var summary, status = request(lsl.SummaryBlock), request(lsl.StatusBlock)

var behaviours = map[string]behaviour{
	"selftest-mute": sees([]bool{false, false}, []bool{false, true},
		answersAt(3900*time.Millisecond, 4*time.Second)),
	"self-test-slow": sees([]bool{true, true}, []bool{false, true},
		answersAt(8*time.Second, 8500*time.Millisecond)),
	"lsl-answers-in-self-test": sees([]bool{false}, []bool{true}, answersAt(0)),
	"ninit-until-first-command": sees([]lsl.Status{0, 0}, []lsl.Status{lsl.ExecTcNinit, 0}, func(r *rig) []lsl.Status {
		return []lsl.Status{r.after(summary, summary).Summary.Status, r.after(enter(lsl.Standby), summary).Summary.Status}
	}),
	"mode-change-deferred": sees("CONF true CONF", "STDBY true CONF", func(r *rig) string {
		return fmt.Sprint(r.after(enter(lsl.Conf), summary).Summary.Mode, r.accepts(r.cfg(1)), r.after(summary).Summary.Mode)
	}),
	"cfg-deferred-four-deep": sees(true, false, func(r *rig) bool {
		return r.accepts(enter(lsl.Conf), r.cfg(1), r.cfg(2), r.cfg(3), enter(lsl.Oper), enter(lsl.Conf))
	}),
	"malformed-frame-no-reply": sees([]int{3, 3, 3}, []int{0, 0, 3}, func(r *rig) (lengths []int) {
		forbidden, _ := profile.Encode(enter(lsl.Oper))
		for _, reply := range r.exchange(forbidden[:2], profile.Seal([]byte{'?', 0, 0}), forbidden) {
			lengths = append(lengths, len(reply))
		}
		return lengths
	}),
	"strict-mode-matrix": sees(true, false, func(r *rig) bool { return r.accepts(enter(lsl.Conf), enter(lsl.Conf)) }),
	"cfg-stored-in-standby": sees([]bool{false, false}, []bool{true, false}, func(r *rig) []bool {
		return []bool{r.accepts(r.cfg(1), r.cfg(2), r.cfg(3)), r.accepts(enter(lsl.Conf), enter(lsl.Oper))}
	}),
	"rom-default-config": sees([]uint16{0, 500}, []uint16{3072, 3072}, func(r *rig) []uint16 {
		r.config.HslXferLength = 500
		return []uint16{
			r.after(request(2)).Config.HslXferLength,
			r.after(enter(lsl.Conf), r.cfg(2), enter(lsl.Standby), request(2)).Config.HslXferLength,
		}
	}),
	"science-hk-refused-outside-run": sees([]bool{true, true, true}, []bool{false, true, true}, func(r *rig) []bool {
		return []bool{r.accepts(status), r.accepts(request(0xC)), r.start().accepts(status)}
	}),
	"oper-diag-switch-restarts-run": sees("OPER 3", "DIAG 1", func(r *rig) string {
		r.start().second(2)
		r.command(enter(lsl.Diag))
		r.wait(lsl.FramesPerSecond + 1)
		h := r.after(summary, status)
		return fmt.Sprint(h.Summary.Mode, h.Second.NSecFromStart)
	}),

	"hk-swap-late": sees([]uint16{2, 2}, []uint16{1, 2}, func(r *rig) []uint16 {
		r.start().wait(2 * lsl.FramesPerSecond)
		return []uint16{r.after(status).Second.NSecFromStart, r.after(status).Second.NSecFromStart}
	}),
	"hk-stale-across-runs": sees(0, 2, func(r *rig) uint16 {
		r.start().second(2)
		return r.start().after(status).Second.NSecFromStart
	}),
	"conf-status-carries-over": sees([]bool{false, false}, []bool{true, false}, func(r *rig) []bool {
		return []bool{r.run().Status&lsl.AlrtTimeBase != 0, r.second(2).Status&lsl.AlrtTimeBase != 0}
	}),
	"absent-8hz-latched-on-entry": sees([]bool{false, false}, []bool{true, false}, func(r *rig) []bool {
		r.command(enter(lsl.Conf))
		absent := func() bool { return r.after(summary).Summary.Status&lsl.Warn8HzAbsnt != 0 }
		return []bool{absent(), absent()}
	}),
	"diag-excess-bits-ones": sees("000000 00", "2625A0 03", func(r *rig) string {
		r.run()
		block, ar30 := r.command(request(0xC))[0], lsl.Layout(0xC)[1]
		return fmt.Sprintf("%X %02X", block[ar30.At.Byte-1:][:3], block[ar30.At.Byte-1+ar30.Bits/8])
	}),
	"hsl-enabled-latches": sees(lsl.WarnHslClkOp, 0, func(r *rig) lsl.Status {
		r.start().wait(2)
		r.clockWords(0)
		return r.second(2).Status & lsl.WarnHslClkOp
	}),
	"note-drop-always": sees(0, lsl.NoteDrop, func(r *rig) lsl.Status { return r.run().Status & lsl.NoteDrop }),
	"front-reset-raises-smnrun": sees(0, lsl.AlrtSmNRun, func(r *rig) lsl.Status {
		r.config.RstFrontAfee[4] = true
		return r.start().second(3).Status & lsl.AlrtSmNRun
	}),
	"rstcnt-freezes-last-values": sees([]uint32{0, 0}, []uint32{3, 0}, func(r *rig) []uint32 {
		r.run(append(train(3, 100, 1000, tag(1)), at(9000, tag(2)))...)
		r.config.RstCountAfee[1], r.config.RstCountAfee[2], r.config.RstFrontAfee[2] = true, true, true
		s := r.run(at(100, tag(1)))
		return s.CntAfeeTT[1:3]
	}),
	"ar3-holds-low-channels": sees("F0 70", "B0 F0", func(r *rig) string {
		r.config.DelayAfeeSat = [lsl.Detectors]uint8{}
		r.config.DelayAfeeTT[18], r.config.DelayAfeeTT[11], r.config.DelayAfeeTT[6] = 0xF, 0xB, 0x7
		r.run()
		blocks := r.command(request(0x10), request(0x11))
		return fmt.Sprintf("%02X %02X", blocks[0][4], blocks[1][4])
	}),
	"hk-buffers-hold-ram-pattern": sees([]uint16{0, 1, 0}, []uint16{0x5555, 1, 0}, func(r *rig) []uint16 {
		number := func() uint16 { return r.start().after(status).Second.NSecFromStart }
		return []uint16{number(), r.second(1).NSecFromStart, number()}
	}),

	"sp-read-live": sees([]int{0, 2}, []int{1, 1}, func(r *rig) []int {
		r.run(at(100, tag(1)), at(100_000, tag(1)))
		return []int{len(r.energies(0)), len(r.energies(1))}
	}),
	"sp-needs-room-for-one-word": sees(1, 0, func(r *rig) int {
		r.config.HslXferLength = hsl.MinLength + 3*hsl.BlockOverhead
		return len(r.events().Spectra)
	}),
	"demoted-pe-not-in-se-spectra": sees(2, 1, func(r *rig) int {
		r.config.SpeStorageMode = lsl.SpeSENonVetoedOnly
		r.run(at(100, tag(1)), at(9000, tag(1)), at(9000, stimulus.PSDTag(hsl.ID(false, 1, 1))))
		return len(r.energies(1))
	}),
	"sp-overflow-drops-oldest": sees(1, 9, oldestAfterOverflow),
	"sp-overflow-wraps":        sees(1, hsl.MaxBlock+1, oldestAfterOverflow),
	"omitted-block-notes-partial": sees([]bool{false, false}, []bool{true, false}, func(r *rig) (noted []bool) {
		for _, r.config.HslXferLength = range []uint16{134, 135} {
			noted = append(noted, r.run().Status&lsl.NoteDialPrtl != 0)
		}
		return noted
	}),
	"sp-survives-stop": sees(0, 1, func(r *rig) int {
		r.start().clockWords(0)
		r.play(at(100, tag(1)))
		r.run()
		return len(r.energies(0))
	}),

	"first-packet-idle": sees("empty events 0", "idle events 0", func(r *rig) string {
		s := r.run(at(100, tag(1)))
		return fmt.Sprintf("%s %s %d", r.line(0), r.line(1), s.Status.HslErrors())
	}),
	"fill-repeats-last-word": sees(profile.HSL.Fill, 1, func(r *rig) uint16 {
		used := r.events(at(100, tag(18))).Used
		return binary.BigEndian.Uint16(r.packets[1][2*used+20:])
	}),
	"se-cut-on-whole-event":            sees("SE 11 true, 17", "SE 10 true, 16", cutPacket(20, 6)),
	"cut-leaves-room-for-empty-blocks": sees("SE 21 true, 27", "SE 9 true, ME 0 false, PE 0 true, 27", cutPacket(30, 11)),
	"run-drains-after-stop": sees("idle idle", "events idle", func(r *rig) string {
		r.start().send(hw.Exchange{Command: r.encode(enter(lsl.Conf)), ReplyLength: 64})
		r.play(at(100, tag(1)))
		r.wait(2)
		return r.line(1) + " " + r.line(2)
	}),
	"transfer-before-swap-empty": sees("events 00000000", "empty 00000100", lateSwap),
	"transfer-starts-early":      sees("events 00000000", "idle 00000100", lateSwap),
	"withheld-transfer-no-error": sees("0100, then 0 energies", "0000, then 1 energies", afterCutTransfer),
	"cut-transfer-spoils-next":   sees("0100, then 0 energies", "1100, then idle", afterCutTransfer),
	"stall-line-low-with-flags": sees("idle 0800", "low 2000", func(r *rig) string {
		s := r.run(stall()...)
		return fmt.Sprintf("%s %04X", r.line(2), uint64(s.Status&(lsl.WarnSpvWound|lsl.WarnStsSerHsl)))
	}),
	"threshold-8-disables": sees(lsl.AlrtHslErr, 0, func(r *rig) lsl.Status {
		r.config.NHslErrThrshold = 8
		r.run(stall()...)
		r.second(2)
		return r.after(summary).Summary.Status & lsl.AlrtHslErr
	}),
	"hsl-alert-posted-before-boundary": sees([]bool{false, false, true}, []bool{false, true, true}, func(r *rig) []bool {
		r.config.NHslErrThrshold = 0
		alert := func(h lsl.Housekeeping) bool { return h.Summary.Status&lsl.AlrtHslErr != 0 }
		r.start().wait(lsl.FramesPerSecond - 2)
		before := alert(r.after(summary))
		late := append(slices.Repeat([]lsl.Command{status}, 20), summary)
		return []bool{before, alert(r.after(late...)), alert(r.after(summary))}
	}),
	"startup-slot-counts-as-hsl-error": sees([]uint8{0, 0}, []uint8{1, 0}, func(r *rig) []uint8 {
		return []uint8{r.run().Status.HslErrors(), r.second(2).Status.HslErrors()}
	}),
	"auto-reset-raises-smnrun": sees([]bool{false, false}, []bool{true, false}, func(r *rig) []bool {
		r.config.EnHslErrAct, r.config.NHslErrActThrshold = true, 4
		r.run(stall()...)
		return []bool{r.second(2).Status&lsl.AlrtSmNRun != 0, r.second(3).Status&lsl.AlrtSmNRun != 0}
	}),

	"deglitch-wide": sees([]uint32{1, 2}, []uint32{0, 1}, func(r *rig) []uint32 {
		r.config.XtndGateBelow = 1
		s := r.run(append(train(2, 500, 6, stimulus.Shield(3*clock)), at(100, tag(1).Lasting(3*clock)))...)
		return []uint32{s.CntAfeeTT[1], s.CntVetoGate}
	}),
	"deglitch-narrow": sees(0, 1, tagsOfWidth(2)),
	"frame-edge-delayed": sees([]int{0, 2}, []int{1, 1}, func(r *rig) []int {
		r.config.AssoMultWinSize = 3
		r.start().play()
		r.play(at(7, tag(1)), at(11, tag(2)))
		r.wait(1)
		return []int{len(r.packet(1).Singles), len(r.packet(2).Singles)}
	}),
	"dead-time-sampled-every-other-clock": sees([]uint32{1050, 2100}, []uint32{1100, 2100}, func(r *rig) []uint32 {
		r.config.XtndGateBelow, r.config.DelayVetoFrst, r.config.DelayVetoScnd = 1, 0, 0
		s := r.run(slices.Concat(
			train(100, 101, 1000, stimulus.Shield(21*clock)), train(100, 500, 1000, tag(1).Lasting(21*clock)))...)
		return []uint32{s.CntVetoGateDTime, s.CntAfeeDTime[1]}
	}),
	"gate-extension-zero-wraps": sees(11/2, (11+255)/2, func(r *rig) uint32 {
		r.config.XtndGateBelow = 0
		return r.run(at(100, stimulus.Shield(11*clock))).CntVetoGateDTime
	}),
	"veto-class-counted-at-pulse-end": sees([]uint32{1, 1}, []uint32{2, 1}, func(r *rig) []uint32 {
		s := r.run(train(2, 100, 15, stimulus.Shield(10*clock))...)
		return []uint32{s.CntVetoGateBelow, s.CntVetoGate}
	}),

	"event-time-rounded": sees(0, 1, func(r *rig) hsl.Time { return r.events(at(1023, tag(1))).Singles[0].Time }),
	"ppa-anywhere-in-object": sees("empty", "idle", func(r *rig) string {
		r.run(append(stall(), at(96, tag(2)))...)
		return r.line(2)
	}),
	"long-cascade-cut-by-pattern": sees(31, 19, func(r *rig) int {
		r.config.AssoMultWinSize = 30
		pulses := []stimulus.Pulse{at(140, tag(0))}
		for d := range lsl.Detector(lsl.Detectors) {
			pulses = append(pulses, train(2, 100, 20, tag(d))...)
		}
		return len(elements(r.events(pulses...)))
	}),
	"simultaneous-falling-order": sees("[1+0 2+0 19+0]", "[19+0 2+0 1+0]", func(r *rig) string {
		return fmt.Sprint(elements(r.events(at(100, tag(1)), at(100, tag(2)), at(100, psd()))))
	}),
	"one-clock-pairs-merged": sees("[1+0 5+4 3+1 7+4]", "[1+0 3+4 5+0 7+5]", func(r *rig) string {
		return fmt.Sprint(elements(r.events(at(100, tag(1)), at(104, tag(5)), at(105, tag(3)), at(109, tag(7)))))
	}),
	"one-clock-follower-stored-late": sees("[1+3 2+1 3+5 4+1 5+1]", "[1+3 2+2 3+4 4+2 5+0]", func(r *rig) string {
		p := r.events(at(100, tag(1)), at(101, tag(2)), at(106, tag(3)), at(107, tag(4)), at(108, tag(5)))
		return fmt.Sprint(elements(p))
	}),
	"lowres-free-running-divider": sees(0, 1, func(r *rig) int {
		r.config.LowResMode = true
		return len(r.events(at(100, tag(1)), at(115, tag(2)), at(9001, tag(1)), at(9016, tag(2))).Multiples)
	}),
	"coher-check-on-every-pe-object": sees(0, lsl.WarnCoherPeAddr, func(r *rig) lsl.Status {
		return r.run(at(100, tag(1)), at(100, psd().WithoutWord())).Status & lsl.WarnCoherPeAddr
	}),
	"timed-out-id-not-counted-dropped": sees(2, 1, func(r *rig) uint32 {
		rejected := stimulus.PSDTag(hsl.ID(false, 1, 1))
		return r.run(at(100, tag(1)), at(100, psd().WithoutWord()), at(90_000, tag(1)), at(90_000, rejected)).CntPsdDropped
	}),
	"fake-psd-tags-bypass-enable": sees(0, 1, func(r *rig) int {
		r.config.RouteMode, r.config.AssoEnablePsd = lsl.RouteAcLeft, false
		r.config.EvtKeepPP, r.config.EvtForceNVeto = true, true
		return len(r.events(at(100, stimulus.Shield(10*clock))).Multiples)
	}),

	// Two objects leave the queue while the train lasts.
	"queue-64-words-loses-boundary": sees(64+2, 32+2, singlesKept),
	"queue-deep":                    sees(64+2, 100+2, singlesKept),
	"backlog-idles-line": sees("empty 00000000", "idle 00000100", func(r *rig) string {
		r.config.ToutValMissNrj = 31
		s := r.run(backlog(25)...)
		return fmt.Sprintf("%s %08b", r.line(1), s.Status.HslErrors())
	}),
	"one-word-energy-register": sees("256 256 false", "256 0 false", func(r *rig) string {
		s := r.run(append(train(2, 130, 30, tag(1)), at(100, tag(2).WithoutWord()))...)
		singles := r.packet(1).Singles
		return fmt.Sprintf("%d %d %t", singles[1].Energy, singles[2].Energy, s.Status&lsl.NoteDrop != 0)
	}),
	"acquisition-150-clocks-per-object": sees([]bool{false, false}, []bool{false, true}, func(r *rig) (lost []bool) {
		for _, period := range []lsl.Clocks{150, 140} {
			lost = append(lost, r.run(train(2000, 100, period, tag(1))...).Status&lsl.NotePobjOvf != 0)
		}
		return lost
	}),
	"drop-on-third-tick": sees(hsl.TimedOut, 0x100, func(r *rig) hsl.Word {
		r.config.ToutScaleDropNrj = 2
		tdrop, _ := r.config.Tdrop()
		r.start()
		afterTick := 10 + tdrop - lsl.Clocks(r.frame)*lsl.ClocksPerFrame%tdrop
		r.play(at(afterTick, tag(1).Lasting(time.Nanosecond)), at(afterTick+tdrop*5/2, tag(1).WithoutWord()))
		r.play()
		return r.packet(1).Singles[0].Energy
	}),
}
