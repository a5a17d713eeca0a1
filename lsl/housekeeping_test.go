package lsl_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

// flightSecond is the real second of the vectors.
func flightSecond(t *testing.T) (h lsl.Housekeeping) {
	t.Helper()
	g, profile := NewWithT(t), lsl.DefaultProfile()
	for line := range bytes.Lines(testkit.Read(t, testkit.Vector("hk-fields.jsonl"))) {
		var vector struct {
			Reply  string
			Fields map[string]uint32
		}
		g.Expect(json.Unmarshal(line, &vector)).To(Succeed())
		reply, _ := hex.DecodeString(vector.Reply)
		block, err := profile.ParseBlock(reply)
		g.Expect(err).NotTo(HaveOccurred())
		fields := map[string]uint32{}
		for _, f := range lsl.Layout(block.ID()) {
			fields[f.Name] = block.Value(f)
		}
		g.Expect(fields).To(Equal(vector.Fields))
		h.Read(block)
		g.Expect(profile.EncodeBlock(block.ID(), &h)).To(Equal(block))
	}
	return h
}

func TestHousekeepingVectors(t *testing.T) {
	g, s := NewWithT(t), flightSecond(t).Second
	g.Expect(s.Abnormal()).To(Equal(lsl.NoteDrop))
	g.Expect(s.CntAfeeTTSat[18]).To(BeEquivalentTo(277))
	g.Expect(lsl.DriftPPM(s.Clocks(), 8)).To(BeNumerically("~", 209.4, 0.01))
}

// The names are typed from the manual's tables 68 and 70, bit 0 first.
func TestStatusBitsAreWhereTheManualPutsThem(t *testing.T) {
	const notes = "NoteTimeOut NoteDrop NoteItemOvf NotePobjOvf NoteDialPrtl Note8HzProgr Warn8HzAbsnt WarnDialPrty"
	const alerts = "WarnRunProgr WarnHslClkOp AlrtCoherTst AlrtCoherCfg AlrtPobjPrtcl AlrtSmNRun AlrtTimeBase"
	for id, rows := range map[lsl.BlockID]map[int]string{
		0: {3: "none none none none none AutoTstNok AutoTstAsicNok ExecTcNinit", 4: alerts + " AlrtHslErr", 5: notes},
		4: {
			5: "WarnHslErrTF8 WarnHslErrTF7 WarnHslErrTF6 WarnHslErrTF5 WarnHslErrTF4 WarnHslErrTF3 WarnHslErrTF2 WarnHslErrTF1", 6: alerts + " AlrtHslErrAct",
			7: "WarnSpvWound WarnSpvWound WarnSpvWound WarnStsSerHsl WarnStsSerHsl WarnStsSerHsl WarnCoherPeAddr WarnPobjPrtclWr", 8: notes,
		},
	} {
		for number, names := range rows {
			for bit, name := range strings.Fields(names) {
				block := make(lsl.Block, id.Length())
				block[1], block[number-1] = byte(id), 0x80>>bit
				var h lsl.Housekeeping
				h.Read(block)
				NewWithT(t).Expect((h.Summary.Status | h.Second.Status).String()).To(Equal(name), "HK %v byte %d bit %d", id, number, bit)
			}
		}
	}
}

func TestLayoutsEndWhereTheManualEndsThem(t *testing.T) {
	for id, lastByte := range map[lsl.BlockID]int{0: 5, 4: 27, 5: 29, 0xA: 29, 0xB: 32, 0xC: 34, 0xF: 34, 0x10: 24, 0x11: 24, 0x12: 24} {
		fields := lsl.Layout(id)
		last := fields[len(fields)-1]
		NewWithT(t).Expect(last.At.Byte+(last.At.Bit+last.Bits-1)/8).To(Equal(lastByte), "HK %v", id)
	}
}

func TestHealthRules(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*lsl.Housekeeping)
		fails  string
	}{
		"the flight unit":         {func(*lsl.Housekeeping) {}, ""},
		"input-caused conditions": {func(h *lsl.Housekeeping) { h.Second.Status |= lsl.WarnCoherPeAddr | lsl.NoteTimeOut | lsl.NotePobjOvf }, ""},
		"an alert":                {func(h *lsl.Housekeeping) { h.Second.Status |= lsl.AlrtCoherCfg }, "AlrtCoherCfg"},
		"no 8 Hz":                 {func(h *lsl.Housekeeping) { h.Second.Status |= lsl.Warn8HzAbsnt }, "Warn8HzAbsnt"},
		"an alert while settling": {func(h *lsl.Housekeeping) { h.Second.Status |= lsl.AlrtSmNRun; h.Second.NSecFromStart = 2 }, ""},
		"an alert in second 3":    {func(h *lsl.Housekeeping) { h.Second.Status |= lsl.AlrtSmNRun; h.Second.NSecFromStart = 3 }, "AlrtSmNRun"},
		"a stopped serialiser":    {func(h *lsl.Housekeeping) { h.Second.Status &^= lsl.WarnStsSerHsl }, "WarnStsSerHsl"},
		"too many non-vetoed":     {func(h *lsl.Housekeeping) { h.Second.CntAfeeNVeto[18]++ }, "CntAfeeNVeto_18"},
		"dead for over a second":  {func(h *lsl.Housekeeping) { h.Second.CntAfeeDTime[0] = 10_100_000 }, "CntAfeeDTime_0"},
		"too many demoted":        {func(h *lsl.Housekeeping) { h.Second.CntPsdDropped = h.Second.CntPsdTT + 1 }, "CntPsdDropped"},
		"gates of no length":      {func(h *lsl.Housekeeping) { h.Second.CntVetoGate = 100 }, "CntVetoGate"},
		"a slow clock":            {func(h *lsl.Housekeeping) { h.Second.TimeClkMonTF[7] = 2_498_000 }, "TimeClkMonTF_8"},
		"an idle ASIC in CONF":    {func(h *lsl.Housekeeping) { h.Summary = lsl.Summary{Mode: lsl.Conf, Status: lsl.AlrtSmNRun} }, ""},
		"an idle ASIC in OPER":    {func(h *lsl.Housekeeping) { h.Summary = lsl.Summary{Mode: lsl.Oper, Status: lsl.AlrtSmNRun} }, "AlrtSmNRun"},
		"a failed self-test":      {func(h *lsl.Housekeeping) { h.Summary.Status = lsl.AutoTstNok; h.Second.NSecFromStart = 1 }, "AutoTstNok"},
	} {
		h := flightSecond(t)
		c.change(&h)
		var health lsl.Health
		var failing []string
		for _, id := range append(lsl.ScienceBlocks(), lsl.SummaryBlock) {
			for _, f := range health.Check(lsl.DefaultProfile().EncodeBlock(id, &h)) {
				if f.Fails {
					failing = append(failing, f.Name)
				}
			}
		}
		NewWithT(t).Expect(strings.Join(failing, " ")).To(Equal(c.fails), name)
	}
}

func TestAnAlertAfterTheWrapIsJudged(t *testing.T) {
	var health lsl.Health
	for _, number := range []uint16{65535, 0, 1, 2} {
		h := lsl.Housekeeping{Second: lsl.Second{NSecFromStart: number, Status: lsl.NormalStatus | lsl.AlrtTimeBase}}
		NewWithT(t).Expect(health.Check(lsl.DefaultProfile().EncodeBlock(lsl.StatusBlock, &h))).To(ConsistOf(HaveField("Fails", true)))
	}
}

func TestAUnitStuckInItsFirstSecondIsJudged(t *testing.T) {
	var health lsl.Health
	var last []lsl.Finding
	for range 17 {
		h := lsl.Housekeeping{Second: lsl.Second{NSecFromStart: 1, Status: lsl.NormalStatus | lsl.AlrtTimeBase}}
		last = health.Check(lsl.DefaultProfile().EncodeBlock(lsl.StatusBlock, &h))
	}
	NewWithT(t).Expect(last).To(ConsistOf(HaveField("Fails", true)))
}

func TestATagCanBeDemotedInTheNextSecond(t *testing.T) {
	var health lsl.Health
	for i, counters := range []lsl.Counters{{CntPsdTT: 1}, {CntPsdDropped: 1}, {CntPsdDropped: 1}} {
		h := lsl.Housekeeping{Second: lsl.Second{NSecFromStart: uint16(9 + i), Status: lsl.NormalStatus, Counters: counters}}
		NewWithT(t).Expect(health.Check(lsl.DefaultProfile().EncodeBlock(lsl.StatusBlock, &h))).To(HaveLen(i / 2))
	}
}

func TestCommandsFollowTheProfile(t *testing.T) {
	g := NewWithT(t)
	profile, err := lsl.ReadProfile("p", strings.NewReader("[checksum]\ncommand = 'sum'\n[mode]\ncode = 0x11\noper = 0xF0\n[refusal]\nmode = 7"))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(profile.Encode(lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Oper})).To(Equal([]byte{0x11, 0xF0, 0, 0x01}))
	g.Expect(lsl.DefaultProfile().Encode(lsl.Command{Action: lsl.Request, Block: 4})).To(Equal([]byte{'K', 4, 0, 'K' ^ 4}))
	g.Expect(profile.CheckReply([]byte{7, 1, 6}, 1, 3)).To(MatchError(lsl.ErrMode))
	g.Expect(profile.CheckReply(nil, 1, 3)).To(MatchError(lsl.ErrNoReply))
	g.Expect(profile.Confirmed("mode")).To(BeFalse())
	g.Expect(profile.ForEmulator().Confirmed("p-pa")).To(BeTrue())
	for text, message := range map[string]string{
		"[hsl]\nsp = 0xA000":               "p:2: the SOB words",
		"[mode]\n\ncode = 300":             "p:3: ",
		"[mode]\nconfirmd = true":          "p:2: unknown key \"mode.confirmd\"; did you mean confirmed?",
		"[behaviour]\nconfirmed = ['ppa']": "did you mean p-pa?",
	} {
		g.Expect(lsl.ReadProfile("p", strings.NewReader(text))).Error().To(MatchError(ContainSubstring(message)))
	}
}

func FuzzPackets(f *testing.F) {
	profile := lsl.DefaultProfile()
	for id := range lsl.LastBlock + 1 {
		block := profile.EncodeBlock(id, new(lsl.Housekeeping))
		f.Add([]byte(block[1 : len(block)-1]))
	}
	f.Add([]byte{profile.Load.Code, 1, 2, 3, 4})
	f.Fuzz(func(t *testing.T, body []byte) {
		if block, err := profile.ParseBlock(profile.Seal(append([]byte{profile.Reply.Acknowledge}, body...))); err == nil {
			new(lsl.Health).Check(block)
		}
		_, err := profile.ParseCommand(profile.Seal(body))
		if causes := []error{nil, lsl.ErrLength, lsl.ErrUnknown}; !slices.ContainsFunc(causes, func(cause error) bool { return errors.Is(err, cause) }) {
			t.Fatal(err)
		}
	})
}

func FuzzReadProfile(f *testing.F) {
	f.Add("[load]\nscratch_address = 0x100\ncode = 9\n[hsl]\nbyte_order = 'little'")
	f.Fuzz(func(t *testing.T, text string) {
		if profile, err := lsl.ReadProfile("p", strings.NewReader(text)); err == nil {
			packet, _ := profile.Encode(lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Diag})
			if c, err := profile.ParseCommand(packet); err != nil || c.Mode != lsl.Diag {
				t.Fatal(c, err)
			}
		}
	})
}
