package egse_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func Example() {
	ctx := context.Background()
	box, _ := emulator.New(emulator.Options{})
	dpe := egse.New(box, lsl.DefaultProfile())
	defer dpe.Safe(ctx) //nolint:errcheck // A real program must say loudly when this fails.
	_ = dpe.Start(ctx, true)
	_ = dpe.Acquire(ctx, egse.Plan{Config: lsl.DefaultConfig(), Seconds: 1, OnSecond: func(s egse.Second) error {
		fmt.Print(s.NSecFromStart, " ")
		return nil
	}})
	// Output: 1 2 3 4
}

// tapped is an emulator whose exchanges are logged and whose reports can be spoilt.
type tapped struct {
	hw.Box
	hardware bool
	sent     []hw.Exchange
	spoil    func(hw.Report) hw.Report // Nil drops the report.
}

func (b *tapped) Info() hw.Info {
	info := b.Box.Info()
	info.Emulated = !b.hardware
	return info
}

func (b *tapped) Send(r hw.Request) error {
	if e, ok := r.(hw.Exchange); ok {
		b.sent = append(b.sent, e)
	}
	return b.Box.Send(r)
}

func (b *tapped) Next(ctx context.Context) (hw.Report, error) {
	for {
		r, err := b.Box.Next(ctx)
		if err != nil || b.spoil == nil {
			return r, err
		}
		if r = b.spoil(r); r != nil {
			return r, nil
		}
	}
}

func started(t *testing.T, hardware bool) (*egse.DPE, *tapped) {
	t.Helper()
	box, _ := emulator.New(emulator.Options{Powered: true})
	tap := &tapped{Box: box, hardware: hardware}
	dpe := egse.New(tap, lsl.DefaultProfile())
	dpe.Consent = true
	NewWithT(t).Expect(dpe.Start(t.Context(), false)).To(Succeed())
	tap.sent = nil
	return dpe, tap
}

func silence(count int) func(hw.Report) hw.Report {
	return func(r hw.Report) hw.Report {
		if reply, ok := r.(hw.Reply); ok && count > 0 {
			count--
			reply.Bytes = nil
			return reply
		}
		return r
	}
}

func TestACommandIsRepeatedOnceInALaterFrame(t *testing.T) {
	for failures, succeeds := range map[int]bool{1: true, 2: false} {
		g := NewWithT(t)
		dpe, tap := started(t, false)
		var frames []hw.Frame
		dpe.OnLinkError = func(e *egse.UnitError) { frames = append(frames, e.Frame) }
		tap.spoil = silence(failures)
		reply, err := dpe.Command(t.Context(), lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf})
		g.Expect(err == nil).To(Equal(succeeds))
		g.Expect(tap.sent).To(HaveLen(2))
		g.Expect(frames).To(HaveLen(failures))
		g.Expect(reply.Frame).To(Equal(frames[0] + 1))
	}
}

func TestHousekeepingComesAtTheManualsPeriods(t *testing.T) {
	g := NewWithT(t)
	dpe, tap := started(t, false)
	g.Expect(dpe.Acquire(t.Context(), egse.Plan{Config: lsl.DefaultConfig(), Seconds: 3841, Diagnostic: true})).To(Succeed())
	requests := map[byte][]hw.Frame{}
	for _, e := range tap.sent {
		if e.At != hw.Soon {
			requests[e.Command[1]] = append(requests[e.Command[1]], e.At)
		}
	}
	for id, seconds := range map[byte]hw.Frame{0: 8, 1: 3840, 3: 3840, 4: 1, 0xB: 1, 0xC: 2, 0x12: 2} {
		g.Expect(requests[id][1]-requests[id][0]).To(Equal(8*seconds), "HK %d", id)
	}
}

func TestWhatTheBoxLosesIsNotTheUnitsFault(t *testing.T) {
	for name, lose := range map[string]func(hw.Report) bool{
		"a tick":   func(r hw.Report) bool { tick, ok := r.(hw.Tick); return ok && tick.Frame == 30 },
		"a packet": func(r hw.Report) bool { p, ok := r.(hw.Packet); return ok && p.Frame == 30 },
		"a reply":  func(r hw.Report) bool { reply, ok := r.(hw.Reply); return ok && reply.Tag == 20 },
	} {
		dpe, tap := started(t, false)
		tap.spoil = func(r hw.Report) hw.Report { return map[bool]hw.Report{false: r}[lose(r)] }
		err := dpe.Acquire(t.Context(), egse.Plan{Config: lsl.DefaultConfig(), Seconds: 2})
		_, blamed := errors.AsType[*egse.UnitError](err)
		NewWithT(t).Expect(err != nil && !blamed).To(BeTrue(), "%s: %v", name, err)
	}
}

func TestSafingGoesOnAfterCancellationAndSilence(t *testing.T) {
	g := NewWithT(t)
	dpe, tap := started(t, false)
	ctx, cancel := context.WithCancel(t.Context())
	plan := egse.Plan{Config: lsl.DefaultConfig(), Seconds: 9, Stimulus: stimulus.Flight(1), OnSecond: func(egse.Second) error { cancel(); return nil }}
	g.Expect(dpe.Acquire(ctx, plan)).To(MatchError(context.Canceled))
	tap.spoil = silence(12)
	g.Expect(dpe.Safe(ctx)).To(Succeed())
	g.Expect(dpe.Read(t.Context(), lsl.SummaryBlock)).To(WithTransform(func(b lsl.Block) byte { return b[2] >> 5 }, BeEquivalentTo(lsl.Standby)))
	tap.spoil = silence(1000)
	g.Expect(dpe.Safe(ctx)).To(MatchError(lsl.ErrNoReply))
}

func TestNoGuessedCommandReachesHardware(t *testing.T) {
	g := NewWithT(t)
	dpe, tap := started(t, true)
	dpe.Consent = false
	unavailable := BeAssignableToTypeOf(&egse.Unavailable{})
	for _, c := range []lsl.Command{
		{Action: lsl.ChangeMode}, {Action: lsl.Restart}, {Action: lsl.StartMaintenance}, {Action: lsl.Load, Data: []byte{1}}, {Action: lsl.Dump, Count: 1},
	} {
		g.Expect(dpe.Command(t.Context(), c)).Error().To(unavailable)
		packet, _ := dpe.Profile().Encode(c)
		g.Expect(dpe.Raw(t.Context(), packet)).Error().To(unavailable)
	}
	g.Expect(dpe.Raw(t.Context(), []byte{1, 2, 3})).Error().To(unavailable)
	dpe.Profile().Load.Confirmed, dpe.Profile().Load.ScratchAddress = true, new(lsl.Address(0x100))
	g.Expect(dpe.Command(t.Context(), lsl.Command{Action: lsl.Load, Address: 0x13F, Data: []byte{1, 2}})).Error().To(unavailable)
	g.Expect(tap.sent).To(BeEmpty())
}
